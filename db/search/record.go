package search

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// mostEditions is how many other editions a record's page lists.
const mostEditions = 100

var errNoRecord = catalog.Errorf(catalog.NotFound, "There is no such record in the catalogue.")

// Record reads a record by the library's own id, as a search location sees it.
func (e *Engine) Record(ctx context.Context, code string, library catalog.LibraryID) (catalog.Detail, error) {
	if !utf8.ValidString(code) || strings.ContainsRune(code, 0) {
		return catalog.Detail{}, errNoRecord
	}
	return read(ctx, e, func(ctx context.Context, r *reader) (detail catalog.Detail, err error) {
		location, err := r.location(library)
		if err != nil {
			return detail, err
		}
		var id catalog.RecordID
		var marc []byte
		var source string
		err = r.tx.QueryRowContext(ctx, `
			SELECT r.id, d.marc, s.name FROM records r
			JOIN record_details d ON d.record_id = r.id JOIN sources s ON s.id = r.source_id
			WHERE r.code = $1 AND NOT r.deleted`, code).Scan(&id, &marc, &source)
		if errors.Is(err, sql.ErrNoRows) {
			return detail, errNoRecord
		}
		if err != nil {
			return detail, err
		}
		editions, err := r.editions(ctx, []catalog.RecordID{id}, location.ID)
		if err != nil {
			return detail, err
		}
		if editions[id].Record.Hidden {
			return detail, errNoRecord
		}
		scope, err := r.scope(ctx, location.ID)
		if err != nil {
			return detail, err
		}
		detail = catalog.Detail{Edition: editions[id], Popularity: scope.Of(id).Popularity(), Badges: scope.earned(r.InForce(location.ID), id)}
		detail.Record.MARC, detail.Record.Source = marc, source
		err = r.tx.SelectContext(ctx, &detail.Copies, `
			SELECT library_id, barcode, call_number, location, status, available, on_loan FROM items
			WHERE record_id = $1 AND `+itemShown("$2::integer[]")+` IS TRUE
			ORDER BY library_id = ANY($3::integer[]) DESC, array_position($2::integer[], library_id), call_number, barcode`,
			id, bind.Array(r.Tree.Public().IDs()), bind.Array(r.Tree.Within(location.ID)))
		return detail, err
	})
}

// Editions lists the other records of a record's work that are visible at a search location, the newest first.
func (e *Engine) Editions(ctx context.Context, record catalog.RecordID, library catalog.LibraryID) ([]catalog.Edition, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) ([]catalog.Edition, error) {
		s, err := r.start(ctx, catalog.Search{Library: library})
		if err != nil {
			return nil, err
		}
		st := &statement{}
		self := st.Int(int(record))
		st.text = `SELECT record_id FROM search_documents d
			WHERE work = (SELECT work FROM search_documents WHERE record_id = ` + self + `) AND record_id <> ` + self + `
			  AND ` + opaque(s.where.sql(&st.Args)) + ` ORDER BY -year, code LIMIT ` + st.Int(mostEditions)
		var ids []catalog.RecordID
		if err := r.tx.SelectContext(ctx, &ids, st.text, st.Values()...); err != nil {
			return nil, err
		}
		return r.editionsInOrder(ctx, ids, s.search.Library)
	})
}
