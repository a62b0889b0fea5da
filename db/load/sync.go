package load

import (
	"context"
	"fmt"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
)

// SourceOfLoans finds the source under which most of some loans are stored, going by their ids and, within a day, their times.
func SourceOfLoans(ctx context.Context, store *db.Store, loans []Loan) (name string, found bool, err error) {
	var sources []struct {
		ID   sourceID
		Name string
	}
	if err := store.Pool().SelectContext(ctx, &sources, `SELECT id, name FROM sources ORDER BY id`); err != nil {
		return "", false, err
	}
	most := 0
	for _, source := range sources {
		var keys, times pq.Int64Array
		for _, loan := range loans {
			keys, times = append(keys, eventKey(source.ID, loan.ID)), append(times, loan.Checkout.Unix())
		}
		var stored int
		err := store.Pool().GetContext(ctx, &stored, `
			SELECT count(*) FROM unnest($1::bigint[], $2::bigint[]) wanted (key, seconds) JOIN loans USING (key)
			WHERE abs(date_part('epoch', checkout) - seconds) <= 86400`, keys, times)
		if err != nil {
			return "", false, err
		}
		if stored > most {
			name, most = source.Name, stored
		}
	}
	return name, most > 0, nil
}

// EachNumberedItem visits the number and the record's code of each of the source's items that has a number and is not withdrawn.
func (im *Import) EachNumberedItem(ctx context.Context, visit func(number, record string)) error {
	found, err := im.tx.QueryContext(ctx, `
		SELECT number, code FROM items i JOIN records r ON r.id = record_id WHERE i.source_id = $1 AND number IS NOT NULL AND NOT withdrawn`, im.source)
	if err != nil {
		return err
	}
	return db.EachRow(found, func() error {
		var number, record string
		err := found.Scan(&number, &record)
		visit(number, record)
		return err
	})
}

// FollowBarcodes is for items about to be given to a File. A library system reuses
// barcodes, so the number says which stored item is meant, and one that holds
// another's new barcode gives it up for "#" and its number.
func (im *Import) FollowBarcodes(ctx context.Context, items []catalog.Item) error {
	var numbers, barcodes, records pq.StringArray
	for _, item := range items {
		if checkCode("barcode", item.Barcode, true) == "" {
			numbers, barcodes, records = append(numbers, item.Number), append(barcodes, item.Barcode), append(records, item.Record)
		}
	}
	const wanted = `FROM unnest($2::text[], $3::text[], $4::text[]) w (number, barcode, record) WHERE i.source_id = $1`
	for _, statement := range []string{
		`UPDATE items i SET barcode = '#' || i.number ` + wanted + ` AND i.barcode = w.barcode AND i.number <> w.number`,
		// File.Item itself follows an item that stays with its record.
		`UPDATE items i SET barcode = w.barcode ` + wanted + ` AND i.number = w.number AND i.barcode <> w.barcode
		 AND w.record <> (SELECT code FROM records WHERE id = i.record_id) AND NOT EXISTS (SELECT FROM items WHERE barcode = w.barcode)`,
	} {
		if _, err := im.tx.ExecContext(ctx, statement, im.source, numbers, barcodes, records); err != nil {
			return err
		}
	}
	return nil
}

// EndEvents returns stored loans, or cancels stored holds, as of now. It is for
// those that their system no longer lists. Any that have ended stay as they are.
func (f *File) EndEvents(ctx context.Context, kind catalog.DataKind, ids []string) error {
	statement, endable := map[catalog.DataKind]string{
		catalog.Loans: `UPDATE loans SET checkin = greatest(checkout, $2) WHERE key = ANY($1) AND checkin IS NULL`,
		catalog.Holds: `UPDATE holds SET cancelled = greatest(placed, $2) WHERE key = ANY($1) AND filled IS NULL AND cancelled IS NULL`,
	}[kind]
	if !endable {
		return fmt.Errorf("%s do not end", kind.Label())
	}
	keys := make(pq.Int64Array, len(ids))
	for i, id := range ids {
		keys[i] = f.im.eventKey(id)
	}
	ended, err := f.im.count(ctx, statement, keys, f.im.started)
	f.Tally(kind).Updated += ended
	return err
}
