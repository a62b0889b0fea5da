package records

import (
	"context"
	"database/sql"
	"slices"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

var publicCopiesSQL = `
	SELECT wanted, library_id, barcode, call_number, location, status, available, on_loan
	FROM unnest($1::integer[]) wanted, LATERAL ` + copiesOf("wanted") + ` WHERE ` + ItemShown("$2::integer[]") + ` IS TRUE
	ORDER BY wanted, array_position($2::integer[], library_id), call_number, barcode`

// Details reads records that patrons can find, with their MARC and the links and copies of every public library.
func (r Reader) Details(ctx context.Context, ids []catalog.RecordID) (map[catalog.RecordID]catalog.Detail, error) {
	editions, err := r.Editions(ctx, ids, r.State.Tree.Top().ID)
	if err != nil || len(ids) == 0 {
		return nil, err
	}
	details := make(map[catalog.RecordID]catalog.Detail, len(ids))
	err = r.Tx.Each(ctx, `SELECT record_id, marc FROM record_details WHERE record_id = ANY($1::integer[])`, func(rows *sql.Rows) error {
		var id catalog.RecordID
		var marc []byte
		err := rows.Scan(&id, &marc)
		edition := editions[id]
		edition.Record.MARC = marc
		details[id] = catalog.Detail{Edition: edition}
		return err
	}, bind.Array(ids))
	if err != nil {
		return nil, err
	}
	return details, r.Tx.Each(ctx, publicCopiesSQL, func(rows *sql.Rows) error {
		var id catalog.RecordID
		var c catalog.Copy
		err := rows.Scan(&id, &c.Library, &c.Barcode, &c.CallNumber, &c.Location, &c.Status, &c.Available, &c.OnLoan)
		detail := details[id]
		detail.Copies = append(detail.Copies, c)
		details[id] = detail
		return err
	}, bind.Array(ids), bind.Array(r.State.Tree.Public().IDs()))
}

// WithCodes finds the records that have any of the codes.
func (r Reader) WithCodes(ctx context.Context, codes []string) (ids []catalog.RecordID, err error) {
	err = r.Tx.SelectContext(ctx, &ids, `SELECT id FROM records WHERE code = ANY($1::text[])`, pq.StringArray(codes))
	return ids, err
}

// Checked is those of the records whose descriptions pass a check.
func (r Reader) Checked(ctx context.Context, ids []catalog.RecordID, check func(*catalog.Description) bool) (passed []catalog.RecordID, err error) {
	scan := func(rows *sql.Rows) error {
		var record catalog.Record
		err := rows.Scan(&record.ID, db.DescriptionOf(&record))
		if err == nil && check(&record.Description) {
			passed = append(passed, record.ID)
		}
		return err
	}
	for batch := range slices.Chunk(ids, documentBatch) {
		err := r.Tx.Each(ctx, `SELECT record_id, description FROM record_details WHERE record_id = ANY($1::integer[])`, scan, bind.Array(batch))
		if err != nil {
			return nil, err
		}
	}
	return passed, nil
}
