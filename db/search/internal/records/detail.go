package records

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

var errNoRecord = catalog.Errorf(catalog.NotFound, "There is no such record in the catalogue.")

// Detail reads a record by the library's own id, with its MARC and its copies but not its popularity.
func (r Reader) Detail(ctx context.Context, code string, library catalog.LibraryID) (detail catalog.Detail, err error) {
	if !utf8.ValidString(code) || strings.ContainsRune(code, 0) {
		return detail, errNoRecord
	}
	var id catalog.RecordID
	var marc []byte
	var source string
	err = r.Tx.QueryRowContext(ctx, `
		SELECT r.id, d.marc, s.name FROM records r
		JOIN record_details d ON d.record_id = r.id JOIN sources s ON s.id = r.source_id
		WHERE r.code = $1 AND NOT r.deleted`, code).Scan(&id, &marc, &source)
	if errors.Is(err, sql.ErrNoRows) {
		return detail, errNoRecord
	}
	if err != nil {
		return detail, err
	}
	editions, err := r.Editions(ctx, []catalog.RecordID{id}, library)
	if err != nil {
		return detail, err
	}
	if editions[id].Record.Hidden {
		return detail, errNoRecord
	}
	detail.Edition = editions[id]
	detail.Record.MARC, detail.Record.Source = marc, source
	err = r.Tx.SelectContext(ctx, &detail.Copies, `
		SELECT library_id, barcode, call_number, location, status, available, on_loan FROM `+copiesOf("$1")+`
		WHERE `+ItemShown("$2::integer[]")+` IS TRUE
		ORDER BY library_id = ANY($3::integer[]) DESC, array_position($2::integer[], library_id), call_number, barcode`,
		id, bind.Array(r.State.Tree.Public().IDs()), bind.Array(r.State.Tree.Within(library)))
	return detail, err
}
