// Package evergreen keeps Laurel in step with a live Evergreen database. A sync
// is one import, made from one read-only snapshot, of whatever differs from the
// sync before. It reads nothing about a patron.
package evergreen

import (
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
}

// Sync runs one sync and enters it in the import history. After an error nothing has changed.
func (s Syncer) Sync(ctx context.Context) (catalog.ImportReport, error) {
	options := load.Options{
		ImportSettings: catalog.ImportSettings{Source: source, DryRun: s.DryRun},
		Origin:         catalog.FromSync, Names: []string{source}, Now: s.Now, Progress: s.Progress,
	}
	// The snapshot is taken once the import has its turn, so that an older one never overwrites a newer.
	return load.Run(ctx, s.Store, options, func(im *load.Import) error {
		im.Step(ctx, "Connecting to Evergreen")
		from, err := s.From.open(ctx)
		if err != nil {
			return err
		}
		defer from.close()
		return (&session{Syncer: s, im: im, state: im.Evergreen(), from: from}).run(ctx)
	})
}

// session is a sync under way.
type session struct {
	Syncer
	im    *load.Import
	state load.Evergreen
	from  *snapshot

	flags     map[string]string // Evergreen's global flags that are enabled
	libraries map[string]bool   // the short names, in lower case
	rejected  []int64           // records that could not be read
}

func (s *session) run(ctx context.Context) error {
	synced, err := s.state.Synced(ctx)
	if err != nil {
		return err
	}
	steps := []func(context.Context) error{
		s.readFlags, s.syncLibraries, s.syncGroups,
		s.records().sync, s.items().sync, s.loans().sync, s.holds().sync, s.uses().sync,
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
