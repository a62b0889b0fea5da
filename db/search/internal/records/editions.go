// Package records reads the catalogue by record: what a result or a record's page shows, a badge's values, and the sitemap.
package records

import (
	"cmp"
	"context"
	"database/sql"
	"slices"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/search/internal/settings"
	"laurel/db/search/internal/source"
)

// Reader is the catalogue as one transaction sees it.
type Reader struct {
	Tx    source.Tx
	State *settings.State

	Locations []string // if not nil, only the copies in these shelving locations count as holdings
}

// ItemShown is the SQL condition that patrons can see an item, and that it is shelved at one of the libraries.
func ItemShown(libraries string) string {
	return "(NOT hidden AND NOT withdrawn AND library_id = ANY(" + libraries + "))"
}

// copiesOf is a table of a record's own items and its peer items.
func copiesOf(record string) string {
	return `(SELECT * FROM items WHERE record_id = ` + record + `
		UNION ALL SELECT items.* FROM peer_items p JOIN items ON id = item_id WHERE p.record_id = ` + record + `) items`
}

// "IS TRUE" keeps the planner from reading items by library.
var editionsSQL = `
	SELECT r.id, r.code, r.created, (SELECT description FROM record_details WHERE record_id = r.id), i.*, l.*
	FROM records r,
	LATERAL (SELECT count(*), count(*) FILTER (WHERE available),
	                coalesce(mode() WITHIN GROUP (ORDER BY call_number) FILTER (WHERE call_number <> ''), '')
	         FROM ` + copiesOf("r.id") + ` WHERE ` + ItemShown("$2::integer[]") + ` IS TRUE
	           AND ($4::text[] IS NULL OR lower(location) IN (SELECT lower(unnest($4::text[]))))) i,
	LATERAL (SELECT array_agg(url), array_agg(label), array_agg(coalesce(library_id, 0))
	         FROM (SELECT * FROM links WHERE record_id = r.id AND (library_id IS NULL OR library_id = ANY($3::integer[])
	               OR library_id = ANY($2::integer[]) AND NOT EXISTS (SELECT FROM record_visibility WHERE record_id = r.id AND NOT links_upward))
	               ORDER BY position) links) l
	WHERE r.id = ANY($1::integer[]) AND NOT r.deleted`

// Editions reads records, with what a search location has of them, in one query.
func (r Reader) Editions(ctx context.Context, ids []catalog.RecordID, library catalog.LibraryID) (map[catalog.RecordID]catalog.Edition, error) {
	editions := make(map[catalog.RecordID]catalog.Edition, len(ids))
	if len(ids) == 0 {
		return editions, nil
	}
	tree := r.State.Tree
	err := r.Tx.Each(ctx, editionsSQL, func(rows *sql.Rows) error {
		var e catalog.Edition
		var urls, labels pq.StringArray
		var owners pq.Int32Array
		err := rows.Scan(&e.Record.ID, &e.Record.Code, &e.Record.Created, db.DescriptionOf(&e.Record),
			&e.Holdings.Copies, &e.Holdings.Available, &e.Holdings.CallNumber, &urls, &labels, &owners)
		for i, url := range urls {
			if !slices.Contains(urls[:i], url) {
				owner, _ := tree.Get(catalog.LibraryID(owners[i]))
				e.Record.Links = append(e.Record.Links, catalog.Link{URL: url, Label: labels[i], Library: owner.Code})
			}
		}
		e.Holdings.CallNumber, e.Holdings.Online = cmp.Or(e.Holdings.CallNumber, e.Record.CallNumber), len(urls) > 0
		editions[e.Record.ID] = e
		return err
	}, bind.Array(ids), bind.Array(r.State.Public(tree.Within(library))), bind.Array(r.State.Public(tree.Upward(library))), pq.StringArray(r.Locations))
	return editions, err
}

// WithoutHoldings is Editions with no copies or links, which are half the work.
func (r Reader) WithoutHoldings(ctx context.Context, ids []catalog.RecordID) (map[catalog.RecordID]catalog.Edition, error) {
	return r.described(ctx, ids, `
		SELECT id, code, created, (SELECT description FROM record_details WHERE record_id = r.id)
		FROM records r WHERE id = ANY($1::integer[]) AND NOT deleted`)
}

// Briefs is WithoutHoldings for records in the index, with no more than catalog.Search.Brief promises.
func (r Reader) Briefs(ctx context.Context, ids []catalog.RecordID) (map[catalog.RecordID]catalog.Edition, error) {
	return r.described(ctx, ids, `SELECT record_id, record_code, NULL, brief FROM search_facets WHERE record_id = ANY($1::integer[])`)
}

func (r Reader) described(ctx context.Context, ids []catalog.RecordID, query string) (map[catalog.RecordID]catalog.Edition, error) {
	editions := make(map[catalog.RecordID]catalog.Edition, len(ids))
	if len(ids) == 0 {
		return editions, nil
	}
	err := r.Tx.Each(ctx, query, func(rows *sql.Rows) error {
		var e catalog.Edition
		var created sql.NullTime
		err := rows.Scan(&e.Record.ID, &e.Record.Code, &created, db.DescriptionOf(&e.Record))
		e.Record.Created = created.Time
		editions[e.Record.ID] = e
		return err
	}, bind.Array(ids))
	return editions, err
}

// EditionsInOrder is Editions as a list.
func (r Reader) EditionsInOrder(ctx context.Context, ids []catalog.RecordID, library catalog.LibraryID) ([]catalog.Edition, error) {
	editions, err := r.Editions(ctx, ids, library)
	var list []catalog.Edition
	for _, id := range ids {
		if edition, ok := editions[id]; ok {
			list = append(list, edition)
		}
	}
	return list, err
}
