package indexer

import (
	"context"
	"database/sql"
	"fmt"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/authority"
	"laurel/db/internal/bind"
	"laurel/db/internal/work"
	"laurel/db/search/internal/browse"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/records"
)

// staleRecord is a record that is to be published, as the database has it.
type staleRecord struct {
	id catalog.RecordID

	items, links           int           // however hidden
	shelvedAt, availableAt pq.Int32Array // of visible items
	linkedAt               pq.Int32Array
	callNumbers            pq.StringArray

	evergreen evergreenRules

	redescribed    bool
	storedShelving sql.NullInt64 // null if it has no search rows
}

// placedRecord is what a record's search rows are made from.
type placedRecord struct {
	record      *catalog.Record
	description string              // as stored; empty until it is read, and if the record is deleted
	visibleAt   []catalog.LibraryID // the top is left out, and postings.BelowTop marks the few that are not visible there
	availableAt []catalog.LibraryID
	decoded     bool
	indexed     bool // it has rows from before
	stored      bool // its rows are up to date, and it only moves to another segment
	references  []catalog.Reference
	workEdits   *work.Edits
	callNumbers []string
	shelving    int64 // a digest of visibleAt and shelvings, which tells whether the record must be indexed again

	shelvings       []browse.Shelving
	crossReferences []authority.CrossReference
}

// decode fills in the record's description, unless it has none or that has been done.
func (p *placedRecord) decode() error {
	if p.description == "" || p.decoded {
		return nil
	}
	p.decoded = true
	if err := db.DescriptionOf(p.record).Scan(p.description); err != nil {
		return fmt.Errorf("record %s: %w", p.record.Code, err)
	}
	return nil
}

// readStale reads the next batch. While the first records are written search_facets may have no index, so it must not be searched.
func (p *publisher) readStale(ctx context.Context, tree catalog.Tree, after catalog.RecordID) ([]staleRecord, error) {
	rows, err := p.tx.QueryContext(ctx, `
		SELECT s.record_id, i.*, l.*, s.redescribed, (SELECT shelving FROM search_facets WHERE NOT $4::boolean AND record_id = s.record_id)
		FROM (SELECT * FROM publishing WHERE record_id > $1 ORDER BY record_id LIMIT $2) s,
		LATERAL (SELECT count(*), array_agg(library_id) FILTER (WHERE shown), array_agg(library_id) FILTER (WHERE shown AND available),
		                array_agg(call_number) FILTER (WHERE shown)
		         FROM (SELECT *, `+records.ItemShown("$3::integer[]")+` AS shown FROM items WHERE record_id = s.record_id) items) i,
		LATERAL (SELECT count(*), array_agg(coalesce(library_id, 0)) FILTER (WHERE library_id IS NULL OR library_id = ANY($3::integer[]))
		         FROM links WHERE record_id = s.record_id) l
		ORDER BY s.record_id`, after, batchSize, bind.Array(tree.Public().IDs()), p.first)
	if err != nil {
		return nil, err
	}
	var stale []staleRecord
	err = db.EachRow(rows, func() error {
		var s staleRecord
		err := rows.Scan(&s.id, &s.items, &s.shelvedAt, &s.availableAt, &s.callNumbers,
			&s.links, &s.linkedAt, &s.redescribed, &s.storedShelving)
		stale = append(stale, s)
		return err
	})
	if err != nil {
		return nil, err
	}
	return stale, readEvergreen(ctx, p.tx, tree, stale)
}

// readDescriptions is a step of its own because most stale records have only changed their availability.
func readDescriptions(ctx context.Context, tx *sqlx.Tx, placed []placedRecord) error {
	ids, byID := make([]catalog.RecordID, len(placed)), map[catalog.RecordID]*placedRecord{}
	for i := range placed {
		ids[i], byID[placed[i].record.ID] = placed[i].record.ID, &placed[i]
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

// visibility says at which search locations a library's items and links show.
type visibility struct {
	top          catalog.LibraryID
	items, links map[int32][]catalog.LibraryID
	locatedURIs  map[int32][]catalog.LibraryID // Evergreen's links, which show only at their library and below
}

func newVisibility(tree catalog.Tree) visibility {
	v := visibility{tree.Top().ID, map[int32][]catalog.LibraryID{}, map[int32][]catalog.LibraryID{}, map[int32][]catalog.LibraryID{}}
	for _, library := range tree {
		id := int32(library.ID)
		v.items[id], v.links[id], v.locatedURIs[id] = tree.Upward(library.ID), tree.Line(library.ID), tree.Within(library.ID)
	}
	everywhere := []catalog.LibraryID{postings.Everywhere}
	for _, id := range []int32{int32(postings.Everywhere), int32(v.top)} {
		v.links[id], v.locatedURIs[id] = everywhere, everywhere
	}
	return v
}

// locations lists where items at some libraries, or the record's links, show.
func (v visibility) locations(items []int32, s *staleRecord) []catalog.LibraryID {
	var locations []catalog.LibraryID
	for _, library := range items {
		locations = append(locations, v.items[library]...)
	}
	links := v.links
	if s.evergreen.apply && !s.evergreen.linksUpward {
		links = v.locatedURIs
	}
	for _, library := range s.linkedAt {
		locations = append(locations, links[library]...)
	}
	slices.Sort(locations)
	return slices.Compact(locations)
}

// place works out where the record shows. It reports false if that is nowhere.
func (v visibility) place(s *staleRecord) (placedRecord, bool) {
	visibleAt := v.locations(s.shelvedAt, s)
	switch {
	case s.evergreen.everywhere:
		visibleAt = []catalog.LibraryID{postings.Everywhere}
	case len(visibleAt) == 0 && (s.items+s.links > 0 || s.evergreen.apply):
		return placedRecord{}, false
	case s.evergreen.apply && !slices.Contains(visibleAt, v.top) && !slices.Contains(visibleAt, postings.Everywhere):
		visibleAt = append(visibleAt, postings.BelowTop)
	}
	shelvings := browse.Shelvings(s.shelvedAt, s.callNumbers)
	slices.Sort(s.callNumbers)
	placed := placedRecord{
		record:      &catalog.Record{ID: s.id},
		visibleAt:   slices.DeleteFunc(visibleAt, func(id catalog.LibraryID) bool { return id == v.top }),
		availableAt: v.locations(s.availableAt, s),
		callNumbers: slices.Compact(s.callNumbers),
		shelvings:   shelvings,
		indexed:     s.storedShelving.Valid,
	}
	placed.shelving = postings.Hash(fmt.Sprint(placed.visibleAt, shelvings))
	return placed, true
}
