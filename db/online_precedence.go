package db

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// Reports for one library, platform and month overlap. A figure counts unless a
// batch of higher precedence covers it, by its type of report and by its filters.

// COUNTER's data types, in lower case.
const (
	multimediaTypes = `'{audiovisual,image,interactive_resource,multimedia,sound}'::text[]`
	bookTypes       = `'{book,book_segment,reference_work,reference_item}'::text[]`
	journalTypes    = `'{journal,article}'::text[]`
	// partTypes are those of items that belong to a title. The empty one is that of a report without the column.
	partTypes = `'{article,book_segment,conference_item,news_item,newspaper_item,reference_item,""}'::text[]`
)

// passesFilter is the condition that usage u passes a catalog.ReportFilter in
// JSON. Usage with no access type or method has the default one, and usage with
// no data type passes any filter on that.
func passesFilter(filter string) string {
	return fmt.Sprintf(`(coalesce(%[1]s->'metrics' ? lower(u.metric), true)
		AND coalesce(%[1]s->'data_types' ? lower(nullif(u.data_type, '')), true)
		AND coalesce(%[1]s->'access_types' ? coalesce(lower(nullif(u.access_type, '')), 'controlled'), true)
		AND coalesce(%[1]s->'access_methods' ? coalesce(lower(nullif(u.access_method, '')), 'regular'), true))`, filter)
}

// markParentless finds the item reports that cannot stand in for a title report:
// some of their chapters or articles name no title, or nothing in them does.
const markParentless = `
	UPDATE online_batches b SET parentless = (
		SELECT bool_or(part AND NOT titled) OR NOT bool_or(titled) FROM (
			SELECT lower(u.data_type) = ANY(` + partTypes + `) AND u.metric ILIKE '%Item_Requests' AS part,
			       EXISTS (SELECT FROM unnest(t.identifiers) i WHERE i NOT LIKE 'doi:%') AS titled
			FROM online_usage u JOIN online_titles t ON t.id = u.title_id WHERE u.batch_id = b.id) usage) IS TRUE
	WHERE id = ANY($1::integer[]) AND report = 'IR'`

// onlySomeTitles is the condition that a batch has only part of its titles' use, such as that of one year of publication.
const onlySomeTitles = `(SELECT bool_and(f ? 'some_titles') IS TRUE FROM jsonb_array_elements(filters) f)`

// markPartial ranks such batches with the parentless, since they cannot stand in for another report either.
const markPartial = `UPDATE online_batches SET parentless = true WHERE id = ANY($1::integer[]) AND report <> 'DR' AND ` + onlySomeTitles

// findOverriders lists the combinations of dimensions in some batches, each with
// the batch that overrides it, if any. A parentless batch comes after all others.
var findOverriders = `
	CREATE TEMPORARY TABLE online_figures ON COMMIT DROP AS
	SELECT f.*, b.report, (
		SELECT c.id FROM online_batches c JOIN online_reports theirs USING (report, release)
		WHERE (c.library_id, lower(c.platform), c.month) = (b.library_id, lower(b.platform), b.month)
		  AND (c.parentless, theirs.precedence) < (b.parentless, mine.precedence)
		  AND EXISTS (SELECT FROM jsonb_array_elements(c.filters) filter WHERE ` + passesFilter("filter") + `)
		  AND CASE WHEN b.parentless = c.parentless THEN theirs.covers @> mine.covers
		           WHEN lower(u.data_type) = ANY(` + multimediaTypes + `) THEN 'other' = ANY(theirs.covers) AND EXISTS (
		               SELECT FROM online_usage WHERE batch_id = c.id AND lower(data_type) = ANY(` + multimediaTypes + `))
		           WHEN lower(u.data_type) = ANY(` + bookTypes + `) THEN 'books' = ANY(theirs.covers)
		           WHEN lower(u.data_type) = ANY(` + journalTypes + `) THEN 'journals' = ANY(theirs.covers)
		           WHEN u.data_type = '' THEN theirs.covers && '{books,journals}'
		           ELSE 'other' = ANY(theirs.covers) END
		ORDER BY c.parentless, theirs.precedence LIMIT 1) AS overrider
	FROM (SELECT DISTINCT batch_id, metric, data_type, access_type, access_method FROM online_usage WHERE batch_id = ANY($1::integer[])) f
	JOIN online_batches b ON b.id = f.batch_id JOIN online_reports mine USING (report, release),
	-- The filters of a title report name the title's data type, which views leave out and item reports refine.
	LATERAL (SELECT f.metric, f.access_type, f.access_method,
	                CASE WHEN b.report = 'TR_B1' AND f.data_type = '' OR b.parentless AND lower(f.data_type) = 'book_segment' THEN 'Book'
	                     WHEN b.report = 'TR_J1' AND f.data_type = '' OR b.parentless AND lower(f.data_type) = 'article' THEN 'Journal'
	                     ELSE f.data_type END AS data_type) u`

// setCarriers sets each batch's carrier: the batch itself if any of its figures count, or else one that overrides it.
const setCarriers = `
	UPDATE online_batches b SET carrier_id = coalesce(
		(SELECT min(overrider) FROM online_figures WHERE batch_id = b.id HAVING bool_and(overrider IS NOT NULL)), b.id)
	WHERE id = ANY($1::integer[])`

// deriveInterest applies the definitions and mappings once to each combination
// of dimensions, of which there are few, and then to the usage that has it.
const deriveInterest = `
	WITH rules AS MATERIALIZED (
		SELECT DISTINCT c.*, d.kind, d.profile, d.metric AS defined_metric,
		       (SELECT counted FROM interest_mappings WHERE dimension = 'Access_Type' AND lower(reported) IN (lower(c.access_type), '')
		        ORDER BY reported = '' LIMIT 1) AS counted_type,
		       (SELECT counted FROM interest_mappings WHERE dimension = 'Access_Method' AND lower(reported) IN (lower(c.access_method), '')
		        ORDER BY reported = '' LIMIT 1) AS counted_method
		FROM online_figures c JOIN interest_definitions d ON d.report = c.report AND lower(d.metric) = lower(c.metric)
		WHERE c.overrider IS NULL AND NOT EXISTS (
			SELECT FROM interest_filters f WHERE f.definition_id = d.id AND f.negated = (
				lower(CASE f.dimension WHEN 'Data_Type' THEN c.data_type WHEN 'Access_Type' THEN c.access_type ELSE c.access_method END)
				IN (SELECT lower(unnest(f.among))))))
	INSERT INTO interest (batch_id, title_id, kind, profile, metric, access_type, access_method, count)
	SELECT u.batch_id, u.title_id, r.kind, r.profile, r.defined_metric, r.counted_type, r.counted_method, sum(u.count)
	FROM online_usage u JOIN rules r USING (batch_id, metric, data_type, access_type, access_method)
	WHERE u.batch_id = ANY($1::integer[]) GROUP BY 1, 2, 3, 4, 5, 6, 7`

// RecomputeInterest derives the interest of the batches that have no carrier,
// queues the badges that use interest, and says how many batches there were.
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
	if err := tx.SelectContext(ctx, &ids, `SELECT id FROM online_batches WHERE carrier_id IS NULL`); err != nil || len(ids) == 0 {
		return 0, err
	}
	for _, statement := range []string{
		markParentless, markPartial, findOverriders, setCarriers, `DELETE FROM interest WHERE batch_id = ANY($1::integer[])`, deriveInterest,
	} {
		if _, err := tx.ExecContext(ctx, statement, bind.Array(ids)); err != nil {
			return 0, fmt.Errorf("derive interest: %w", err)
		}
	}
	if _, err := tx.ExecContext(ctx, `DROP TABLE online_figures`); err != nil {
		return 0, err
	}
	return len(ids), queueOnlineBadges(ctx, tx)
}

// clearCarriersBeside has the batches that overlap one recomputed.
func clearCarriersBeside(ctx context.Context, tx *sqlx.Tx, id catalog.BatchID) error {
	_, err := tx.ExecContext(ctx, `
		UPDATE online_batches b SET carrier_id = NULL FROM online_batches c, online_reports theirs, online_reports mine
		WHERE c.id = $1 AND (b.library_id, lower(b.platform), b.month) = (c.library_id, lower(c.platform), c.month)
		  AND (theirs.report, theirs.release) = (b.report, b.release) AND (mine.report, mine.release) = (c.report, c.release)
		  AND mine.covers && theirs.covers`, id)
	return err
}
