package evergreen

import (
	"context"
	"slices"
	"time"

	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/connection"
)

// statusTimeout is how long Evergreen may be silent during a refresh, which keeps imports waiting.
const statusTimeout = 2 * time.Minute

// StatusConnection is the refresh of copy status between syncs, to be run at an interval.
func (a Address) StatusConnection(every time.Duration) connection.Connection {
	return connection.Connection{Name: source + " copy status", Address: a.public(), Source: statusRefresh{a}, Every: every, Frequent: true}
}

// statusRefresh has a time on Evergreen's clock as its cursor.
type statusRefresh struct{ from Address }

// nextCursorQuery goes back far enough for transactions that were still open, and for a replica's lag.
const nextCursorQuery = `
	SELECT least(now(), CASE WHEN pg_is_in_recovery() THEN pg_last_xact_replay_timestamp() END) - interval '5 minutes'`

func (r statusRefresh) Sync(ctx context.Context, run *connection.Run) error {
	return run.Refresh(ctx, catalog.ImportSettings{Source: source}, func(im *load.Import) (string, error) {
		synced, err := im.Evergreen().Synced(ctx)
		if err != nil {
			return "", err
		}
		if !synced {
			return "", connection.ErrNotSynced
		}
		from, err := r.from.open(ctx, statusTimeout)
		if err != nil {
			return "", err
		}
		defer from.close()
		next, err := read[time.Time](ctx, from, nextCursorQuery)
		if err != nil {
			return "", err
		}
		s := &session{Run: run, im: im, state: im.Evergreen(), from: from}
		return next[0].Format(time.RFC3339), s.refreshStatus(ctx)
	})
}

func (s *session) refreshStatus(ctx context.Context) error {
	// The same features as in a sync, so that the items' digests are comparable.
	if _, err := s.from.checkGrants(ctx, syncFeatures...); err != nil {
		return err
	}
	if err := s.noticeMissingGrants(ctx, dueDates, statusTimes); err != nil {
		return err
	}
	changed, err := s.changedItems(ctx)
	if err != nil {
		return err
	}
	return s.im.File(ctx, input("asset.copy", catalog.Items), func(f *load.File) error {
		for ids := range slices.Chunk(changed, rowsAtOnce) {
			items, err := s.from.itemsWithIDs(ctx, ids)
			if err != nil {
				return err
			}
			if err := f.UpdateStatuses(ctx, items); err != nil {
				return err
			}
		}
		// The stored digests no longer describe these items.
		return s.items().forget(ctx, changed)
	})
}

// changedItems goes by the times of changes if it can, and otherwise by digests. A renewal is a new loan, and may change no status.
func (s *session) changedItems(ctx context.Context) ([]int64, error) {
	if s.Cursor == "" || !s.from.readable[statusTimes] {
		return s.items().changedIDs(ctx)
	}
	return read[int64](ctx, s.from, `
		SELECT id FROM asset.copy WHERE status_changed_time >= $1::timestamptz
		UNION SELECT target_copy FROM action.all_circulation_slim WHERE xact_start >= $1::timestamptz ORDER BY 1`, s.Cursor)
}

func (s *snapshot) itemsWithIDs(ctx context.Context, ids []int64) ([]catalog.Item, error) {
	rows, err := read[itemRow](ctx, s, `SELECT * FROM (`+s.itemsQuery()+`) q WHERE id = ANY($1::bigint[])`, pq.Int64Array(ids))
	if err != nil {
		return nil, err
	}
	return s.itemsOf(ctx, rows)
}
