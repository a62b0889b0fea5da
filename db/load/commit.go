package load

import (
	"context"
	"database/sql"
	"fmt"

	"laurel/db/catalog"
	"laurel/db/search"
)

// complete does what has to wait for the last file.
func (im *Import) complete(ctx context.Context) error {
	err := inOrder(ctx, im.applyReturns, im.replace, im.checkRemovals, im.netLoanCounts, im.markPeersStale,
		im.installStarterBadges, im.resetEmptyBadges, im.noteFreshness)
	im.report.Notices = im.notices.list()
	return err
}

func (im *Import) noteFreshness(ctx context.Context) error {
	for kind, newest := range im.imported {
		if total := im.report.Total(kind); total.Rejected > 0 && total == (catalog.Tally{Kind: kind, Rejected: total.Rejected}) {
			continue
		}
		_, err := im.tx.ExecContext(ctx, `
			INSERT INTO freshness VALUES ($1, $2, $3) ON CONFLICT (kind)
			DO UPDATE SET imported = excluded.imported, newest = greatest(freshness.newest, excluded.newest)`,
			kind, im.started, sql.NullTime{Time: newest, Valid: !newest.IsZero()})
		if err == nil && kind == catalog.Items && im.hasStatuses {
			_, err = im.tx.ExecContext(ctx, `UPDATE sources SET status_checked = $2 WHERE id = $1`, im.source, im.started)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (im *Import) commit(ctx context.Context) (err error) {
	var changed []string
	if im.options.DryRun {
		if err := im.tx.Rollback(); err != nil {
			return err
		}
		tx, err := im.conn.BeginTxx(ctx, nil)
		if err != nil {
			return err
		}
		im.tx = tx
	} else {
		if err := im.publish(ctx); err != nil {
			return err
		}
		if changed, err = im.heavilyChanged(ctx); err != nil {
			return err
		}
	}
	if err := im.options.Claim.Succeed(ctx, im.tx, im.report, im.options.Now()); err != nil {
		return err
	}
	if err := im.tx.Commit(); err != nil {
		return fmt.Errorf("commit the import: %w", err)
	}
	im.vacuum(ctx, changed)
	return nil
}

// publish brings the search rows up to date.
func (im *Import) publish(ctx context.Context) error {
	if im.records.last > im.records.before {
		if _, err := im.tx.ExecContext(ctx, `SELECT setval(pg_get_serial_sequence('records', 'id'), $1)`, im.records.last); err != nil {
			return err
		}
	}
	if im.libraries.reshaped {
		_, err := im.tx.ExecContext(ctx, `
			INSERT INTO stale_records SELECT id, false FROM records WHERE NOT deleted AND id <= $1`, im.records.before)
		if err != nil {
			return err
		}
	}
	if err := im.analyse(ctx); err != nil {
		return err
	}
	const step = "Updating the search index"
	im.Step(ctx, step)
	return search.Publish(ctx, im.tx, func(done, total int) {
		im.Advance(ctx, catalog.ImportProgress{Step: step, Done: int64(done), Total: int64(total)})
	})
}
