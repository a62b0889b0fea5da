package db

import (
	"context"
	"errors"
	"fmt"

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
		if err := deleteBatches(ctx, tx, []catalog.BatchID{id}); err != nil {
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

// deleteBatches leaves it to the foreign key to clear the pointers to them.
func deleteBatches(ctx context.Context, tx *sqlx.Tx, ids []catalog.BatchID) error {
	_, err := tx.ExecContext(ctx, `
		WITH usage AS (DELETE FROM online_usage WHERE batch_id = ANY($1::integer[])),
		     derived AS (DELETE FROM interest WHERE batch_id = ANY($1::integer[]))
		DELETE FROM online_batches WHERE id = ANY($1::integer[])`, bind.Array(ids))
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

// RecomputeInterest settles the batches whose pointer is empty, queues the
// badges that use interest, and says how many batches there were.
func (s onlineStore) RecomputeInterest(ctx context.Context) (batches int, err error) {
	var waiting bool
	err = s.pool.GetContext(ctx, &waiting, `SELECT EXISTS (SELECT FROM online_batches WHERE carrier_id IS NULL)`)
	if err != nil || !waiting {
		return 0, err
	}
	err = s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		batches, err = recomputeInterest(ctx, tx)
		return err
	})
	return batches, err
}

func recomputeInterest(ctx context.Context, tx *sqlx.Tx) (int, error) {
	var ids []catalog.BatchID
	err := tx.SelectContext(ctx, &ids, `
		UPDATE online_batches b SET carrier_id = (
			SELECT c.id FROM online_batches c JOIN online_reports theirs USING (report, release), online_reports mine
			WHERE (mine.report, mine.release) = (b.report, b.release) AND theirs.covers @> mine.covers
			  AND (c.library_id, lower(c.platform), c.month) = (b.library_id, lower(b.platform), b.month)
			ORDER BY theirs.precedence LIMIT 1)
		WHERE carrier_id IS NULL RETURNING id`)
	if err != nil || len(ids) == 0 {
		return 0, err
	}
	if _, err := tx.ExecContext(ctx, `DELETE FROM interest WHERE batch_id = ANY($1::integer[])`, bind.Array(ids)); err != nil {
		return 0, err
	}
	if _, err := tx.ExecContext(ctx, deriveInterest, bind.Array(ids)); err != nil {
		return 0, fmt.Errorf("derive interest: %w", err)
	}
	return len(ids), queueOnlineBadges(ctx, tx)
}

// deriveInterest applies the definitions and mappings once to each combination
// of dimensions, of which there are few, and then to the usage that has it.
const deriveInterest = `
	WITH usage AS NOT MATERIALIZED (
		SELECT u.*, b.report FROM online_usage u JOIN online_batches b ON b.id = u.batch_id
		WHERE u.batch_id = ANY($1::integer[]) AND b.carrier_id = b.id),
	rules AS MATERIALIZED (
		SELECT DISTINCT c.*, d.kind, d.profile, d.metric AS defined_metric,
		       (SELECT counted FROM interest_mappings WHERE dimension = 'Access_Type' AND lower(reported) IN (lower(c.access_type), '')
		        ORDER BY reported = '' LIMIT 1) AS counted_type,
		       (SELECT counted FROM interest_mappings WHERE dimension = 'Access_Method' AND lower(reported) IN (lower(c.access_method), '')
		        ORDER BY reported = '' LIMIT 1) AS counted_method
		FROM (SELECT DISTINCT report, metric, data_type, access_type, access_method FROM usage) c
		JOIN interest_definitions d ON d.report = c.report AND lower(d.metric) = lower(c.metric)
		WHERE NOT EXISTS (
			SELECT FROM interest_filters f WHERE f.definition_id = d.id AND f.negated = (
				lower(CASE f.dimension WHEN 'Data_Type' THEN c.data_type WHEN 'Access_Type' THEN c.access_type ELSE c.access_method END)
				IN (SELECT lower(unnest(f.among))))))
	INSERT INTO interest (batch_id, title_id, kind, profile, metric, access_type, access_method, count)
	SELECT u.batch_id, u.title_id, r.kind, r.profile, r.defined_metric, r.counted_type, r.counted_method, sum(u.count)
	FROM usage u JOIN rules r USING (report, metric, data_type, access_type, access_method)
	GROUP BY 1, 2, 3, 4, 5, 6, 7`
