package db

import (
	"context"
	"errors"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
)

// LockOnline makes the writers of batches and lists take turns, until the transaction ends.
func LockOnline(ctx context.Context, tx *sqlx.Tx) error {
	return lockInTx(ctx, tx, lockOnlineUse)
}

// inOnlineTx is inTx under that lock, for work that should not wait out a long import.
func (s database) inOnlineTx(ctx context.Context, work func(*sqlx.Tx) error) error {
	err := s.inTx(ctx, func(tx *sqlx.Tx) error {
		if _, err := tx.ExecContext(ctx, `SET LOCAL lock_timeout = '3s'`); err != nil {
			return err
		}
		if err := LockOnline(ctx, tx); err != nil {
			return err
		}
		return work(tx)
	})
	if e, ok := errors.AsType[*pq.Error](err); ok && e.Code.Name() == "lock_not_available" {
		return catalog.Errorf(catalog.Unavailable, "an import is changing online use or lists; try again when it has finished")
	}
	return err
}

const selectBatches = `
	SELECT b.id, b.library_id, b.platform, to_char(b.month, 'YYYY-MM') AS month, b.report, b.release, b.file, b.imported,
	       coalesce(c.id, 0) AS carrier_id, coalesce(c.report, '') AS "carrier.report", coalesce(c.release, '') AS "carrier.release"
	FROM online_batches b JOIN online_reports USING (report, release) LEFT JOIN online_batches c ON c.id = b.carrier_id`

// Batches lists the batches that a query's library, months and platform pick, newest month first.
func (s onlineStore) Batches(ctx context.Context, query catalog.InterestQuery, offset, limit int) ([]catalog.Batch, error) {
	tree, err := ReadLibraries(ctx, s.pool)
	if err != nil {
		return nil, err
	}
	var args bind.Args
	statement := selectBatches + ` WHERE ` + batchPicked(&args, tree, query) + `
		ORDER BY b.month DESC, lower(b.platform), b.library_id, precedence OFFSET ` + args.Int(offset) + ` LIMIT ` + args.Int(limit)
	var batches []catalog.Batch
	err = s.pool.SelectContext(ctx, &batches, statement, args.Values()...)
	return batches, err
}

// Batch reads one batch.
func (s onlineStore) Batch(ctx context.Context, id catalog.BatchID) (catalog.Batch, error) {
	return readBatch(ctx, s.pool, id)
}

func readBatch(ctx context.Context, q sqlx.QueryerContext, id catalog.BatchID) (catalog.Batch, error) {
	var batches []catalog.Batch
	if err := sqlx.SelectContext(ctx, q, &batches, selectBatches+` WHERE b.id = $1`, id); err != nil {
		return catalog.Batch{}, err
	}
	if len(batches) == 0 {
		return catalog.Batch{}, catalog.Errorf(catalog.NotFound, "there is no such batch; it may have been deleted or replaced")
	}
	return batches[0], nil
}

// DeleteBatch removes a batch with its interest. The batches that it overrode
// are left for RecomputeInterest.
func (s onlineStore) DeleteBatch(ctx context.Context, id catalog.BatchID) error {
	return s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		batch, err := readBatch(ctx, tx, id)
		if err != nil {
			return err
		}
		if err := deleteBatch(ctx, tx, id); err != nil {
			return err
		}
		if err := auditOnline(ctx, tx, batch.Library, batch.String(), "deleted", nil); err != nil {
			return err
		}
		if err := forgetUnusedTitles(ctx, tx); err != nil {
			return err
		}
		return queueOnlineBadges(ctx, tx)
	})
}

// auditOnline logs a change to something of a library's.
func auditOnline(ctx context.Context, tx *sqlx.Tx, library catalog.LibraryID, what, action string, changes catalog.Differences) error {
	var name string
	if err := tx.GetContext(ctx, &name, `SELECT name FROM libraries WHERE id = $1`, library); err != nil {
		return err
	}
	return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditOnlineUse, Subject: name + ": " + what, Action: action, Changes: changes})
}

func deleteBatch(ctx context.Context, tx *sqlx.Tx, id catalog.BatchID) error {
	if err := clearCarriersBeside(ctx, tx, id); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, `
		WITH usage AS (DELETE FROM online_usage WHERE batch_id = $1), derived AS (DELETE FROM interest WHERE batch_id = $1)
		DELETE FROM online_batches WHERE id = $1`, id)
	return err
}

func forgetUnusedTitles(ctx context.Context, tx *sqlx.Tx) error {
	_, err := tx.ExecContext(ctx, `DELETE FROM online_titles t WHERE NOT EXISTS (SELECT FROM online_usage u WHERE u.title_id = t.id)`)
	return err
}

func queueOnlineBadges(ctx context.Context, tx *sqlx.Tx) error {
	_, err := tx.ExecContext(ctx, `UPDATE badges SET `+queueBadge+` WHERE definition->>'parameter' = $1`, ranking.OnlineUse)
	return err
}
