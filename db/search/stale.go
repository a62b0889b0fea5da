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
	id catalog.RecordID

	items, links           int           // however hidden
	shelvedAt, availableAt pq.Int32Array // of visible items
	linkedAt               pq.Int32Array
	callNumbers            pq.StringArray

	storedShelving  sql.NullInt64 // null if it has no search row, or is described anew
	storedAvailable pq.Int32Array
}

// indexed is what a record's search rows are made from.
type indexed struct {
	record      *catalog.Record
	description string              // as stored; empty until it is read, and if the record is deleted
	visibleAt   []catalog.LibraryID // the top is left out: a record has a row only if it is visible there
	availableAt []catalog.LibraryID
	callNumbers []string
	shelving    int64
}

func readStale(ctx context.Context, tx *sqlx.Tx, tree catalog.Tree, after catalog.RecordID, limit int) ([]staleRecord, error) {
	rows, err := tx.QueryContext(ctx, `
		SELECT s.record_id, i.*, l.*, old.shelving, old.available_at
		FROM (SELECT * FROM publishing WHERE record_id > $1 ORDER BY record_id LIMIT $2) s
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
		err := rows.Scan(&s.id, &s.items, &s.shelvedAt, &s.availableAt, &s.callNumbers,
			&s.links, &s.linkedAt, &s.storedShelving, &s.storedAvailable)
		records = append(records, s)
		return err
	})
	return records, err
}

// readDescriptions is a step of its own because most stale records have only changed their availability.
func readDescriptions(ctx context.Context, tx *sqlx.Tx, records []indexed) error {
	ids, byID := make([]catalog.RecordID, len(records)), map[catalog.RecordID]*indexed{}
	for i := range records {
		ids[i], byID[records[i].record.ID] = records[i].record.ID, &records[i]
	}
	rows, err := tx.QueryContext(ctx, `
		SELECT wanted, r.code, d.description FROM unnest($1::integer[]) wanted,
		LATERAL (SELECT code FROM records WHERE id = wanted LIMIT 1) r,
		LATERAL (SELECT description FROM record_details WHERE record_id = wanted LIMIT 1) d`, bind.Array(ids))
	if err != nil {
		return err
	}
	return db.EachRow(rows, func() error {
		var id catalog.RecordID
		var code, description string
		if err := rows.Scan(&id, &code, &description); err != nil {
			return err
		}
		byID[id].record.Code, byID[id].description = code, description
		return nil
	})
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
	if len(visibleAt) == 0 && s.items+s.links > 0 {
		return indexed{}, false
	}
	slices.Sort(s.callNumbers)
	placed := indexed{
		record:      &catalog.Record{ID: s.id},
		visibleAt:   slices.DeleteFunc(visibleAt, func(id catalog.LibraryID) bool { return id == r.top }),
		availableAt: r.locations(s.availableAt, s.linkedAt),
		callNumbers: slices.Compact(s.callNumbers),
	}
	placed.shelving = hash(fmt.Sprint(placed.visibleAt, placed.callNumbers))
	return placed, true
}
