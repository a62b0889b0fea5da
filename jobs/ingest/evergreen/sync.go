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
	"laurel/jobs/connection"
)

// source is the source of all that a sync brings, except records that name their own.
const source = "Evergreen"

// syncTimeout is how long Evergreen may be silent, as it is while it digests a large table.
const syncTimeout = time.Hour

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
	runner := connection.Runner{Store: s.Store, Zone: s.Zone, Now: s.Now}
	return runner.Run(ctx, s.From.Connection(0), connection.Options{DryRun: s.DryRun, Full: s.Full, Unattended: s.Unattended, Progress: s.Progress})
}

// Connection is the sync, to be run at an interval.
func (a Address) Connection(every time.Duration) connection.Connection {
	return connection.Connection{Name: source, Address: a.public(), Source: everything{a}, Every: every}
}

// everything is the source of all that Laurel reads from Evergreen. Its cursor is the
// digests of load.Evergreen, which are too many for the connection's own.
type everything struct{ from Address }

func (e everything) Sync(ctx context.Context, run *connection.Run) error {
	// The snapshot is taken once the import has its turn, so that an older one never overwrites a newer.
	return run.Import(ctx, catalog.ImportSettings{Source: source}, func(im *load.Import) (string, error) {
		im.Step(ctx, "Connecting to Evergreen")
		from, err := e.from.open(ctx, syncTimeout)
		if err != nil {
			return "", err
		}
		defer from.close()
		return "", (&session{Run: run, im: im, state: im.Evergreen(), from: from}).run(ctx)
	})
}

// session is a sync under way.
type session struct {
	*connection.Run
	im    *load.Import
	state load.Evergreen
	from  *snapshot

	flags    map[string]string // Evergreen's global flags that are enabled
	rejected []int64           // records that could not be read
}

func (s *session) run(ctx context.Context) error {
	synced, err := s.state.Synced(ctx)
	if err != nil {
		return err
	}
	// The queries depend on these two.
	if err := cmp.Or(s.noticeMissingGrants(ctx, syncFeatures...), s.readFlags(ctx)); err != nil {
		return err
	}
	steps := []func(context.Context) error{
		s.syncLibraries, s.syncGroups, s.records().sync, s.items().sync, s.syncDueDates, s.syncPeerItems,
		s.loans().sync, s.holds().sync, s.uses().sync,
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
