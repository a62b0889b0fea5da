package search

import (
	"context"
	"database/sql"
	"fmt"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// everywhere stands for all libraries in a list of where a record is visible or available.
const everywhere catalog.LibraryID = 0

// staleRecord is a record that is to be published, as the database has it.
type staleRecord struct {
	id          catalog.RecordID
	code        string
	description sql.NullString // null if the record is deleted
	redescribed bool

	items, links           int           // however hidden
	shelvedAt, availableAt pq.Int32Array // of visible items
	linkedAt               pq.Int32Array
	callNumbers            pq.StringArray

	storedShelving  sql.NullInt64 // null if it has no search row
	storedAvailable pq.Int32Array
}

// indexed is what a record's search rows are made from.
type indexed struct {
	record      *catalog.Record
	visibleAt   []catalog.LibraryID // the top is left out: a record has a row only if it is visible there
	availableAt []catalog.LibraryID
	callNumbers []string
	shelving    int64
}

func readStale(ctx context.Context, tx *sqlx.Tx, tree catalog.Tree, after catalog.RecordID, limit int) ([]staleRecord, error) {
	rows, err := tx.QueryContext(ctx, `
		SELECT s.record_id, r.code, d.description, s.redescribed, i.*, l.*, old.shelving, old.available_at
		FROM (SELECT * FROM publishing WHERE record_id > $1 ORDER BY record_id LIMIT $2) s
		JOIN LATERAL (SELECT code FROM records WHERE id = s.record_id LIMIT 1) r ON true
		LEFT JOIN LATERAL (SELECT description FROM record_details WHERE record_id = s.record_id LIMIT 1) d ON true
		LEFT JOIN LATERAL (SELECT shelving, available_at FROM search_facets
		                   WHERE record_id = s.record_id AND NOT s.redescribed LIMIT 1) old ON true,
		LATERAL (SELECT count(*), array_agg(library_id) FILTER (WHERE shown), array_agg(library_id) FILTER (WHERE shown AND available),
		                array_agg(call_number) FILTER (WHERE shown)
		         FROM (SELECT *, `+itemShown("$3::integer[]")+` AS shown FROM items WHERE record_id = s.record_id) items) i,
		LATERAL (SELECT count(*), array_agg(coalesce(library_id, 0)) FILTER (WHERE library_id IS NULL OR library_id = ANY($3::integer[]))
		         FROM links WHERE record_id = s.record_id) l
		ORDER BY s.record_id`, after, limit, bind.Array(tree.Public().IDs()))
	if err != nil {
		return nil, err
	}
	var records []staleRecord
	err = db.EachRow(rows, func() error {
		var s staleRecord
		err := rows.Scan(&s.id, &s.code, &s.description, &s.redescribed, &s.items, &s.shelvedAt, &s.availableAt, &s.callNumbers,
			&s.links, &s.linkedAt, &s.storedShelving, &s.storedAvailable)
		records = append(records, s)
		return err
	})
	return records, err
}

// itemShown is the condition that patrons can see an item, and that it is shelved at one of the libraries.
func itemShown(libraries string) string {
	return "(NOT hidden AND NOT withdrawn AND library_id = ANY(" + libraries + "))"
}

// reach says at which search locations a library's items and links show.
type reach struct {
	top          catalog.LibraryID
	items, links map[int32][]catalog.LibraryID
}

func reachOf(tree catalog.Tree) reach {
	r := reach{tree.Top().ID, map[int32][]catalog.LibraryID{}, map[int32][]catalog.LibraryID{}}
	for _, library := range tree {
		r.items[int32(library.ID)], r.links[int32(library.ID)] = tree.Upward(library.ID), tree.Line(library.ID)
	}
	r.links[int32(everywhere)], r.links[int32(r.top)] = []catalog.LibraryID{everywhere}, []catalog.LibraryID{everywhere}
	return r
}

func (r reach) locations(items, links []int32) []catalog.LibraryID {
	var locations []catalog.LibraryID
	for _, library := range items {
		locations = append(locations, r.items[library]...)
	}
	for _, library := range links {
		locations = append(locations, r.links[library]...)
	}
	slices.Sort(locations)
	return slices.Compact(locations)
}

// place works out where the record shows. It reports false if that is nowhere.
func (r reach) place(s *staleRecord) (indexed, bool) {
	visibleAt := r.locations(s.shelvedAt, s.linkedAt)
	if !s.description.Valid || len(visibleAt) == 0 && s.items+s.links > 0 {
		return indexed{}, false
	}
	slices.Sort(s.callNumbers)
	placed := indexed{
		record:      &catalog.Record{ID: s.id, Code: s.code},
		visibleAt:   slices.DeleteFunc(visibleAt, func(id catalog.LibraryID) bool { return id == r.top }),
		availableAt: r.locations(s.availableAt, s.linkedAt),
		callNumbers: slices.Compact(s.callNumbers),
	}
	placed.shelving = hash(fmt.Sprint(placed.visibleAt, placed.callNumbers))
	return placed, true
}
