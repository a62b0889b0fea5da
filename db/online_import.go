package db

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/copyin"
)

// OnlineReport is a COUNTER report on its way in.
type OnlineReport struct {
	catalog.ReportType
	Library  catalog.LibraryID // of the figures that have none
	Filter   catalog.ReportFilter
	File     string
	Imported time.Time
	// Counts calls add with each of its figures. It must not use the transaction.
	Counts func(add func(catalog.OnlineCount) error) error
}

// StoredBatch is a batch of a report, and what storing it did.
type StoredBatch struct {
	catalog.Batch
	Change Change
}

// StoredReport is what PutOnlineReport did.
type StoredReport struct {
	Batches    []StoredBatch
	Overridden int // other batches that these override
	Titles     int
	Unmatched  int  // of those titles
	Parentless bool // it is an item report that does not say which titles its items belong to
	// OnlyMetrics are those to which it was taken to be filtered, though its header did not say so.
	OnlyMetrics []string
}

// PutOnlineReport stores a batch for each library, platform and month in which
// the report has any use, and brings interest up to date. Of the same batch from
// before, only the use that the report's filter leaves out is kept.
func PutOnlineReport(ctx context.Context, tx *sqlx.Tx, report OnlineReport) (StoredReport, error) {
	if err := LockOnline(ctx, tx); err != nil {
		return StoredReport{}, err
	}
	if err := stageCounts(ctx, tx, report); err != nil {
		return StoredReport{}, err
	}
	var implied []string
	if len(report.Filter.Metrics) == 0 {
		var err error
		if implied, err = impliedMetrics(ctx, tx); err != nil {
			return StoredReport{}, err
		}
		report.Filter.Metrics = implied
	}
	filter, err := json.Marshal(report.Filter)
	if err != nil {
		return StoredReport{}, err
	}
	if err := stageUncovered(ctx, tx, report, string(filter)); err != nil {
		return StoredReport{}, fmt.Errorf("store online use: %w", err)
	}
	stored, err := storeBatches(ctx, tx, report, string(filter))
	if err == nil {
		_, err = tx.ExecContext(ctx, `DROP TABLE staged_counts`)
	}
	if err != nil {
		return StoredReport{}, fmt.Errorf("store online use: %w", err)
	}
	stored.OnlyMetrics = implied
	return stored, nil
}

func stageCounts(ctx context.Context, tx *sqlx.Tx, report OnlineReport) error {
	_, err := tx.ExecContext(ctx, `
		CREATE TEMPORARY TABLE staged_counts (
			library_id integer, title_id bigint, count bigint, month date, platform text, metric text, data_type text,
			access_type text, access_method text, name text, identifiers text[]) ON COMMIT DROP`)
	if err != nil {
		return err
	}
	err = copyin.Rows(ctx, tx, `COPY staged_counts FROM STDIN`, func(send copyin.Send) error { return sendCounts(report, send) })
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `ANALYZE staged_counts`)
	return err
}

func sendCounts(report OnlineReport, send copyin.Send) error {
	var title catalog.OnlineTitle
	var id int64
	return report.Counts(func(c catalog.OnlineCount) error {
		if c.Count == 0 {
			return nil
		}
		// A title's figures come together, and only the first need describe it.
		var name *string
		var identifiers pq.StringArray
		if id == 0 || c.Title.Name != title.Name || !slices.Equal(c.Title.Identifiers, title.Identifiers) {
			title, id = c.Title, titleID(c.Title)
			name, identifiers = &title.Name, append(pq.StringArray{}, title.Identifiers...)
		}
		return send(cmp.Or(c.Library, report.Library), id, c.Count, string(c.Month)+"-01", c.Platform, c.Metric, c.DataType,
			c.AccessType, c.AccessMethod, name, identifiers)
	})
}

// impliedMetrics are the metrics of a staged report that lacks the one that every
// full report has. It was filtered, as to denials, whatever its header leaves unsaid.
func impliedMetrics(ctx context.Context, tx *sqlx.Tx) ([]string, error) {
	var metrics []string
	err := tx.SelectContext(ctx, &metrics, `SELECT DISTINCT lower(metric) FROM staged_counts ORDER BY 1`)
	if slices.Contains(metrics, "total_item_requests") || slices.Contains(metrics, "searches_regular") {
		return nil, err
	}
	return metrics, err
}

// stageUncovered adds to the staged counts the stored use that the report does not cover.
//
// A stored figure may include the report's without saying how much of it that is: it has no year of
// publication, and perhaps no access type. Then the larger of the two stands, for each title and metric.
func stageUncovered(ctx context.Context, tx *sqlx.Tx, report OnlineReport, filter string) error {
	if filter == "{}" {
		return nil
	}
	const key = `library_id, platform_key, month, title_id, metric_key`
	_, err := tx.ExecContext(ctx, `
		WITH stored AS (
			SELECT b.library_id, b.platform, lower(b.platform) AS platform_key, b.month, lower(u.metric) AS metric_key, u.*,
			       `+passesFilter("f.filter")+` AS covered, $4 OR f.filter <> $3::jsonb AS wider
			FROM online_batches b JOIN online_usage u ON u.batch_id = b.id,
			LATERAL (SELECT CASE u.access_type WHEN '' THEN $3::jsonb - 'access_types' ELSE $3::jsonb END AS filter) f
			WHERE (b.report, b.release) = ($1, $2)
			  AND (b.library_id, lower(b.platform), b.month) IN (SELECT library_id, lower(platform), month FROM staged_counts)),
		reported AS (
			SELECT library_id, lower(platform) AS platform_key, month, title_id, lower(metric) AS metric_key, sum(count) AS total
			FROM staged_counts GROUP BY 1, 2, 3, 4, 5),
		standing AS (
			SELECT `+key+`, true AS stands FROM stored LEFT JOIN reported USING (`+key+`) WHERE covered
			GROUP BY `+key+`, total HAVING bool_or(wider) AND sum(count) >= coalesce(total, 0)),
		included AS (
			DELETE FROM staged_counts WHERE (library_id, lower(platform), month, title_id, lower(metric)) IN (SELECT `+key+` FROM standing))
		INSERT INTO staged_counts (library_id, title_id, count, month, platform, metric, data_type, access_type, access_method)
		SELECT library_id, title_id, count, month, platform, metric, data_type, access_type, access_method
		FROM stored JOIN standing USING (`+key+`)
		UNION ALL
		SELECT library_id, title_id, count, month, platform, metric, data_type, access_type, access_method
		FROM (SELECT * FROM stored LEFT JOIN standing USING (`+key+`) WHERE stands IS NULL) u
		WHERE NOT (covered AND (data_type <> '' OR NOT $3::jsonb ? 'data_types' OR title_id IN (SELECT title_id FROM staged_counts)))
		  AND NOT EXISTS (
			SELECT FROM staged_counts s
			WHERE (s.library_id, lower(s.platform), s.month, s.title_id, s.metric, s.data_type, s.access_type, s.access_method)
			    = (u.library_id, u.platform_key, u.month, u.title_id, u.metric, u.data_type, u.access_type, u.access_method))`,
		report.Report, report.Release, filter, report.Filter.SomeTitles)
	return err
}

func titleID(title catalog.OnlineTitle) int64 {
	sum := sha256.Sum256([]byte(title.Name + "\x00" + strings.Join(title.Identifiers, "\x00")))
	return int64(binary.BigEndian.Uint64(sum[:]) >> 1)
}

// stagedBatch is a library, platform and month of the staged counts.
type stagedBatch struct {
	Library  catalog.LibraryID `db:"library_id"`
	Filters  string            `db:"filters"` // the report's, and those of the batch that it replaces
	Platform string            `db:"platform"`
	Month    time.Time         `db:"month"`
	Digest   string            `db:"digest"`
	Old      catalog.BatchID   `db:"old"`
	Same     bool              `db:"same"`
}

func storeBatches(ctx context.Context, tx *sqlx.Tx, report OnlineReport, filter string) (StoredReport, error) {
	// The digest is a weighted sum, so neither the order of the figures nor how
	// finely the report splits them can change it.
	var staged []stagedBatch
	err := tx.SelectContext(ctx, &staged, `
		SELECT s.*, coalesce(b.id, 0) AS old, b.digest IS NOT DISTINCT FROM s.digest AND f.filters = b.filters AS same, f.filters
		FROM (SELECT library_id, min(platform COLLATE "C") COLLATE "default" AS platform, month,
		             sum(count::numeric * hashtextextended(concat_ws('|', metric, data_type, access_type, access_method), title_id)) AS digest
		      FROM staged_counts GROUP BY library_id, lower(platform), month) s
		LEFT JOIN online_batches b
		  ON (b.library_id, lower(b.platform), b.month, b.report, b.release) = (s.library_id, lower(s.platform), s.month, $1, $2),
		LATERAL (SELECT jsonb_agg(DISTINCT f) AS filters FROM jsonb_array_elements(coalesce(b.filters, '[]') || $3::jsonb) f) f`,
		report.Report, report.Release, filter)
	if err != nil {
		return StoredReport{}, err
	}
	changes := map[catalog.BatchID]Change{}
	var all, fresh []catalog.BatchID
	replaced := false
	for _, batch := range staged {
		id := batch.Old
		if !batch.Same {
			if id, err = putBatch(ctx, tx, report, batch); err != nil {
				return StoredReport{}, err
			}
			fresh, changes[id] = append(fresh, id), Added
			if batch.Old != 0 {
				replaced, changes[id] = true, Updated
			}
		}
		all = append(all, id)
	}
	if err := storeUsage(ctx, tx, fresh); err != nil {
		return StoredReport{}, err
	}
	if replaced {
		if err := forgetUnusedTitles(ctx, tx); err != nil {
			return StoredReport{}, err
		}
	}
	if _, err := recomputeInterest(ctx, tx); err != nil {
		return StoredReport{}, err
	}
	return describeStored(ctx, tx, all, changes)
}

// putBatch adds an empty batch in place of any old one, and has those that overlap it recomputed.
func putBatch(ctx context.Context, tx *sqlx.Tx, report OnlineReport, batch stagedBatch) (id catalog.BatchID, err error) {
	if batch.Old != 0 {
		if err := deleteBatch(ctx, tx, batch.Old); err != nil {
			return 0, err
		}
	}
	err = tx.GetContext(ctx, &id, `
		INSERT INTO online_batches (library_id, platform, month, report, release, digest, file, imported, filters)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING id`,
		batch.Library, batch.Platform, batch.Month.Format(time.DateOnly), report.Report, report.Release,
		batch.Digest, report.File, report.Imported, batch.Filters)
	if err != nil {
		return 0, err
	}
	return id, clearCarriersBeside(ctx, tx, id)
}

func storeUsage(ctx context.Context, tx *sqlx.Tx, batches []catalog.BatchID) error {
	if len(batches) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, `
		WITH titles AS (
			INSERT INTO online_titles SELECT title_id, name, identifiers FROM staged_counts WHERE name IS NOT NULL ON CONFLICT DO NOTHING)
		INSERT INTO online_usage (batch_id, title_id, metric, data_type, access_type, access_method, count)
		SELECT b.id, title_id, metric, data_type, access_type, access_method, sum(count)
		FROM staged_counts s JOIN online_batches b ON (b.library_id, lower(b.platform), b.month) = (s.library_id, lower(s.platform), s.month)
		WHERE b.id = ANY($1::integer[]) GROUP BY 1, 2, 3, 4, 5, 6`, bind.Array(batches))
	if err != nil {
		return err
	}
	// Without statistics for the new batches the planner expects next to no rows.
	_, err = tx.ExecContext(ctx, `ANALYZE online_batches, online_usage, online_titles`)
	return err
}

func describeStored(ctx context.Context, tx *sqlx.Tx, ids []catalog.BatchID, changes map[catalog.BatchID]Change) (StoredReport, error) {
	var stored StoredReport
	err := tx.SelectContext(ctx, &stored.Batches, selectBatches+` WHERE b.id = ANY($1::integer[]) ORDER BY b.month, b.platform`, bind.Array(ids))
	if err != nil {
		return stored, err
	}
	for i, batch := range stored.Batches {
		stored.Batches[i].Change = changes[batch.ID]
	}
	err = tx.QueryRowContext(ctx, `
		SELECT (SELECT count(*) FROM online_batches WHERE carrier_id = ANY($1::integer[]) AND carrier_id <> id),
		       EXISTS (SELECT FROM online_batches WHERE id = ANY($1::integer[]) AND parentless AND report = 'IR' AND NOT `+onlySomeTitles+`),
		       count(*), count(*) FILTER (WHERE NOT EXISTS (SELECT FROM record_identifiers WHERE identifier = ANY(t.identifiers)))
		FROM online_titles t WHERE id IN (SELECT title_id FROM staged_counts WHERE name IS NOT NULL)`,
		bind.Array(ids)).Scan(&stored.Overridden, &stored.Parentless, &stored.Titles, &stored.Unmatched)
	return stored, err
}
