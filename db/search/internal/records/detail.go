package records

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"unicode/utf8"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

var errNoRecord = catalog.Errorf(catalog.NotFound, "There is no such record in the catalogue.")

// Suppressed is the SQL condition that a record has copies or links, and that all of them are kept from patrons.
// A lost copy is not. Its arguments are SQL for the record's id and for an array of the public libraries.
func Suppressed(record, public string) string {
	return `coalesce((SELECT bool_and(kept) FROM (
		SELECT hidden AND NOT hidden_as_lost OR library_id <> ALL(` + public + `) AS kept FROM ` + copiesOf(record) + ` WHERE NOT withdrawn
		UNION ALL SELECT coalesce(library_id <> ALL(` + public + `), false) FROM links WHERE record_id = ` + record + `
		UNION ALL SELECT false FROM record_visibility WHERE record_id = ` + record + ` AND everywhere) holdings), false)`
}

// Detail reads a record by the library's own id, with its MARC and its copies but not its popularity.
// A suppressed record is found only if that is asked for.
func (r Reader) Detail(ctx context.Context, code string, library catalog.LibraryID, evenSuppressed bool) (detail catalog.Detail, err error) {
	if !utf8.ValidString(code) || strings.ContainsRune(code, 0) {
		return detail, errNoRecord
	}
	var id catalog.RecordID
	var marc []byte
	var source string
	public := bind.Array(r.State.Tree.Public().IDs())
	err = r.Tx.QueryRowContext(ctx, `
		SELECT r.id, d.marc, s.name, `+Suppressed("r.id", "$2::integer[]")+`,
		       (SELECT count(*) FROM holds e WHERE record_id = r.id AND filled IS NULL AND cancelled IS NULL AND NOT frozen)
		FROM records r
		JOIN record_details d ON d.record_id = r.id JOIN sources s ON s.id = r.source_id
		WHERE r.code = $1 AND NOT r.deleted`, code, public).Scan(&id, &marc, &source, &detail.Suppressed, &detail.Holds)
	if errors.Is(err, sql.ErrNoRows) || detail.Suppressed && !evenSuppressed {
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
	return detail, r.readCopies(ctx, &detail, library)
}

// readCopies also finds how old their status is. An import that names no source may update the items of any.
func (r Reader) readCopies(ctx context.Context, detail *catalog.Detail, library catalog.LibraryID) error {
	rows, err := r.Tx.QueryContext(ctx, `
		SELECT library_id, barcode, coalesce(number, ''), call_number, location, status, available, on_loan, due,
		       (SELECT max(status_checked) FROM sources WHERE id IN (0, source_id))
		FROM `+copiesOf("$1")+` WHERE `+ItemShown("$2::integer[]")+` IS TRUE
		ORDER BY library_id = ANY($3::integer[]) DESC, array_position($2::integer[], library_id), call_number, barcode`,
		detail.Record.ID, bind.Array(r.State.Tree.Public().IDs()), bind.Array(r.State.Tree.Within(library)))
	if err != nil {
		return err
	}
	return db.EachRow(rows, func() error {
		var c catalog.Copy
		var due, checked sql.NullTime
		err := rows.Scan(&c.Library, &c.Barcode, &c.Number, &c.CallNumber, &c.Location, &c.Status, &c.Available, &c.OnLoan, &due, &checked)
		c.Due = due.Time
		detail.Copies = append(detail.Copies, c)
		if checked.Valid && (detail.StatusChecked.IsZero() || checked.Time.Before(detail.StatusChecked)) {
			detail.StatusChecked = checked.Time
		}
		return err
	})
}
