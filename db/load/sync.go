package load

import (
	"context"
	"fmt"
	"time"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
)

// EventSample is the times at which some loans or holds began, by their ids.
type EventSample map[string]time.Time

// SourceOfEvents finds the source under which most of the samples are stored, going by their ids and, within a day, their times.
func SourceOfEvents(ctx context.Context, store *db.Store, loans, holds EventSample) (name string, found bool, err error) {
	var sources []struct {
		ID   sourceID
		Name string
	}
	if err := store.Pool().SelectContext(ctx, &sources, `SELECT id, name FROM sources ORDER BY id`); err != nil {
		return "", false, err
	}
	most := 0
	for _, source := range sources {
		storedLoans, err := loans.countStored(ctx, store, loanTable(), source.ID)
		if err != nil {
			return "", false, err
		}
		storedHolds, err := holds.countStored(ctx, store, holdTable(), source.ID)
		if err != nil {
			return "", false, err
		}
		if storedLoans+storedHolds > most {
			name, most = source.Name, storedLoans+storedHolds
		}
	}
	return name, most > 0, nil
}

func (s EventSample) countStored(ctx context.Context, store *db.Store, table eventTable, source sourceID) (count int, err error) {
	var keys, seconds pq.Int64Array
	for id, began := range s {
		keys, seconds = append(keys, eventKey(source, id)), append(seconds, began.Unix())
	}
	err = store.Pool().GetContext(ctx, &count, fmt.Sprintf(`
		SELECT count(*) FROM unnest($1::bigint[], $2::bigint[]) sample (key, seconds) JOIN %s USING (key)
		WHERE abs(date_part('epoch', %s) - seconds) <= 86400`, table.kind, table.began), keys, seconds)
	return count, err
}

// AdoptItems moves the stored items with these barcodes to the import's source, even if that is none, so that it can find them by number.
func (im *Import) AdoptItems(ctx context.Context, items []catalog.Item) error {
	barcodes := make(pq.StringArray, len(items))
	for i, item := range items {
		barcodes[i] = clean(item.Barcode)
	}
	_, err := im.tx.ExecContext(ctx, `UPDATE items SET source_id = $1 WHERE barcode = ANY($2) AND source_id <> $1`, im.source, barcodes)
	return err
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
