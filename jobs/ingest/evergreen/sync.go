// Package evergreen keeps Laurel in step with a live Evergreen database. A sync
// is one import, made from one read-only snapshot, of whatever differs from the
// sync before. It reads nothing about a patron.
package evergreen

import (
	"cmp"
	"context"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/load"
)

// source is the source of all that a sync brings, except records that name their own.
const source = "Evergreen"

// Syncer syncs a store from Evergreen.
type Syncer struct {
	Store    *db.Store
	From     Address
	Zone     *time.Location
	Now      func() time.Time
	Progress func(catalog.ImportProgress) // may be nil

	DryRun bool // report, and change nothing
	Full   bool // read every row again, changed or not
	// Unattended holds a sync that would remove over a fifth of a kind, until an administrator confirms it.
	Unattended bool
}

// Sync runs one sync and enters it in the import history. After an error nothing has changed.
func (s Syncer) Sync(ctx context.Context) (catalog.ImportReport, error) {
	options := load.Options{
		ImportSettings: catalog.ImportSettings{Source: source, DryRun: s.DryRun},
		Origin:         catalog.FromSync, Names: []string{source}, Now: s.Now, Progress: s.Progress,
	}
	if s.Unattended {
		_, decision, err := s.Store.HeldImport(ctx, catalog.FromSync, source)
		if err != nil {
			return catalog.ImportReport{}, err
		}
		if decision != catalog.DecisionConfirmed {
			options.Fingerprint, options.MaxRemoval = source, catalog.DefaultMaxRemoval
		}
	}
	// The snapshot is taken once the import has its turn, so that an older one never overwrites a newer.
	report, err := load.Run(ctx, s.Store, options, func(im *load.Import) error {
		im.Step(ctx, "Connecting to Evergreen")
		from, err := s.From.open(ctx)
		if err != nil {
			return err
		}
		defer from.close()
		return (&session{Syncer: s, im: im, state: im.Evergreen(), from: from}).run(ctx)
	})
	if err == nil && !s.DryRun {
		err = s.Store.ForgetHeldImport(ctx, catalog.FromSync)
	}
	return report, err
}

// session is a sync under way.
type session struct {
	Syncer
	im    *load.Import
	state load.Evergreen
	from  *snapshot

	flags    map[string]string // Evergreen's global flags that are enabled
	readable map[*feature]bool
	rejected []int64 // records that could not be read
}

func (s *session) run(ctx context.Context) error {
	synced, err := s.state.Synced(ctx)
	if err != nil {
		return err
	}
	// The queries depend on these two.
	if err := cmp.Or(s.checkGrants(ctx), s.readFlags(ctx)); err != nil {
		return err
	}
	steps := []func(context.Context) error{
		s.syncLibraries, s.syncGroups, s.records().sync, s.items().sync, s.syncPeerItems, s.loans().sync, s.holds().sync, s.uses().sync,
	}
	if !synced {
		steps = append(steps, s.adoptBadges, s.adoptFlags, s.warnOfEarlierUsage)
	}
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) warnOfEarlierUsage(ctx context.Context) error {
	imported, err := s.Store.Freshness(ctx)
	for _, data := range imported {
		if !data.Newest.IsZero() {
			s.im.Notice(data.Kind.Label() + " imported from files still count; if those came from this Evergreen they now count twice: see docs/coming-from-evergreen.md")
		}
	}
	return err
}

func input(table string, kind catalog.DataKind) load.Input {
	return load.Input{Name: table, Format: "Evergreen's " + kind.Label(), Unit: "id", Kind: kind}
}
