package harvest

import (
	"context"
	"database/sql"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
)

// errBehind is the error of a replica that lacks a change from before the horizon.
var errBehind = catalog.Errorf(catalog.Unavailable, "The latest changes have not reached this server yet. Try again.")

// The queries take the first and last change, the libraries (null for any), and the lowest and highest record id.
// A page also takes the change and record that it follows, and its size.
var (
	countSQL = `SELECT (SELECT count(*) FROM (` + unchangedSQL("$4::integer") + `) u) + (SELECT count(*) FROM (` + changedSQL + `) c)`
	pageSQL  = `
		SELECT e.*, (SELECT code FROM records WHERE id = e.record_id), (SELECT datestamp FROM harvest_changes WHERE id = e.change_id)
		FROM ((` + unchangedSQL("greatest($4::integer, $7::integer + 1)") + ` ORDER BY f.record_id LIMIT $8)
		      UNION ALL
		      (` + changedSQL + ` AND (h.change_id, h.record_id) > ($6::integer, $7) ORDER BY h.change_id, h.record_id LIMIT $8)
		      ORDER BY 1, 2 LIMIT $8) e
		ORDER BY 1, 2`
)

// unchangedSQL selects the records of the first change.
func unchangedSQL(lowest string) string {
	return `
		SELECT 1 AS change_id, f.record_id, true AS found, f.visible_at, NULL::integer[] AS was_visible_at FROM search_facets f
		WHERE 1 BETWEEN $1::integer AND $2::integer AND ($3::integer[] IS NULL OR f.visible_at && $3)
		  AND f.record_id BETWEEN ` + lowest + ` AND $5::integer
		  AND NOT EXISTS (SELECT FROM harvest_records h WHERE h.record_id = f.record_id AND h.record_id >= ` + lowest + `)`
}

const changedSQL = `
	SELECT h.change_id, h.record_id, f.record_id IS NOT NULL AS found, f.visible_at, h.was_visible_at
	FROM harvest_records h LEFT JOIN search_facets f ON f.record_id = h.record_id
	WHERE h.change_id BETWEEN $1 AND $2 AND ($3::integer[] IS NULL OR f.visible_at && $3 OR h.was_visible_at && $3)
	  AND h.record_id BETWEEN $4 AND $5 AND (f.record_id IS NOT NULL OR h.was_visible_at IS NOT NULL)`

// List answers a request, without the records themselves. Only the tree's public libraries are named in it.
func List(ctx context.Context, tx *sqlx.Tx, tree catalog.Tree, horizon Horizon, request catalog.Harvest) (catalog.Harvested, error) {
	answer := catalog.Harvested{AsOf: horizon.Time}
	var latest, first, last int32
	err := tx.QueryRowContext(ctx, `
		SELECT (SELECT coalesce(max(id), 0) FROM harvest_changes), (SELECT coalesce(min(datestamp), $3) FROM harvest_changes),
		       coalesce((SELECT id FROM harvest_changes WHERE datestamp >= coalesce($1::timestamptz, '-infinity') ORDER BY datestamp, id LIMIT 1),
		                (SELECT coalesce(max(id), 0) + 1 FROM harvest_changes)),
		       coalesce((SELECT id FROM harvest_changes WHERE datestamp <= coalesce($2::timestamptz, 'infinity') ORDER BY datestamp DESC, id DESC LIMIT 1), 0)`,
		optional(request.From), optional(request.Until), horizon.Time).Scan(&latest, &answer.Earliest, &first, &last)
	if err != nil {
		return answer, err
	}
	if latest < horizon.LastChange {
		return answer, errBehind
	}
	if request.Limit == 0 {
		return answer, nil
	}
	lowest, highest, err := recordRange(ctx, tx, request.Code)
	if err != nil {
		return answer, err
	}
	sets := newSets(tree, request.Library)
	rows, err := tx.QueryContext(ctx, pageSQL, max(first, request.After.Change), last, sets.filter(), lowest, highest,
		request.After.Change, request.After.Record, request.Limit+1)
	if err != nil {
		return answer, err
	}
	err = db.EachRow(rows, func() error {
		var e catalog.HarvestEntry
		var found bool
		var visibleAt, wasVisibleAt pq.Int32Array
		err := rows.Scan(&e.Position.Change, &e.Position.Record, &found, &visibleAt, &wasVisibleAt, &e.Code, &e.Datestamp)
		e.Deleted, e.Libraries = sets.membership(found, visibleAt, wasVisibleAt)
		answer.Entries = append(answer.Entries, e)
		return err
	})
	if err != nil || len(answer.Entries) <= request.Limit {
		answer.Total = len(answer.Entries)
		return answer, err
	}
	answer.Entries, answer.More = answer.Entries[:request.Limit], true
	if request.WithTotal {
		err = withBulkPlans(ctx, tx, func() error {
			return tx.GetContext(ctx, &answer.Total, countSQL, first, last, sets.filter(), lowest, highest)
		})
	}
	return answer, err
}

// withBulkPlans lifts the settings that make a search read by indexes alone, which would count a whole catalogue row by row.
func withBulkPlans(ctx context.Context, tx *sqlx.Tx, query func() error) error {
	if _, err := tx.ExecContext(ctx, `SAVEPOINT bulk; SET LOCAL enable_seqscan = on; SET LOCAL plan_cache_mode = force_custom_plan`); err != nil {
		return err
	}
	if err := query(); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, `ROLLBACK TO bulk`)
	return err
}

func optional(t time.Time) sql.NullTime { return sql.NullTime{Time: t, Valid: !t.IsZero()} }

// recordRange is the ids of all records, or only that of the one with a code. For an unknown code it is empty.
func recordRange(ctx context.Context, tx *sqlx.Tx, code string) (lowest, highest int32, err error) {
	if code == "" {
		err = tx.GetContext(ctx, &highest, `SELECT coalesce(max(id), 0) FROM records`)
		return 0, highest, err
	}
	err = tx.GetContext(ctx, &lowest, `SELECT coalesce((SELECT id FROM records WHERE code = $1), 0)`, code)
	return lowest, lowest, err
}

// sets says which libraries' sets a record is in. The top library's has every record.
type sets struct {
	public []catalog.LibraryID // the top comes first
	wanted catalog.LibraryID   // 0 for any
}

func newSets(tree catalog.Tree, wanted catalog.LibraryID) sets {
	if wanted == tree.Top().ID {
		wanted = 0
	}
	return sets{tree.Public().IDs(), wanted}
}

func (s sets) filter() pq.Int32Array {
	switch {
	case s.wanted == 0:
		return nil
	case !slices.Contains(s.public, s.wanted):
		return pq.Int32Array{int32(s.wanted)}
	}
	return pq.Int32Array{int32(s.wanted), int32(postings.Everywhere)}
}

// membership counts a record that has left the wanted set as deleted from it.
func (s sets) membership(found bool, visibleAt, wasVisibleAt []int32) (deleted bool, libraries []catalog.LibraryID) {
	libraries = s.among(visibleAt)
	switch {
	case s.wanted != 0 && (!found || !slices.Contains(libraries, s.wanted)):
		return true, []catalog.LibraryID{s.wanted}
	case !found:
		return true, s.among(wasVisibleAt)
	}
	return false, libraries
}

func (s sets) among(visibleAt []int32) []catalog.LibraryID {
	if slices.Contains(visibleAt, int32(postings.Everywhere)) {
		return s.public
	}
	return slices.DeleteFunc(slices.Clone(s.public), func(id catalog.LibraryID) bool {
		return id != s.public[0] && !slices.Contains(visibleAt, int32(id))
	})
}
