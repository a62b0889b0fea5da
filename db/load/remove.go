package load

import (
	"context"
	"fmt"

	"github.com/lib/pq"

	"laurel/db/catalog"
)

const removalBatch = 10_000

// removals are a file's requests that have not been carried out yet.
type removals struct {
	barcodes, numbers pq.StringArray
	keys              map[catalog.DataKind]pq.Int64Array
	count             int
}

// RemoveRecord removes a record, if there is one. Its usage counts again if it comes back.
func (f *File) RemoveRecord(ctx context.Context, place int, code string) error {
	return f.Record(ctx, place, Record{Record: catalog.Record{Code: code, Deleted: true}})
}

// RemoveItem withdraws the item with the barcode or, from the import's source,
// the number. Its loans still count. A file must not both give and remove an item.
func (f *File) RemoveItem(ctx context.Context, item Subject) error {
	r := &f.removals
	if item.Barcode != "" {
		r.barcodes = append(r.barcodes, clean(item.Barcode))
	} else {
		r.numbers = append(r.numbers, clean(item.Number))
	}
	return f.queueRemoval(ctx)
}

// RemoveEvent removes the loan, hold or use with an id. A file must not both give and remove it.
func (f *File) RemoveEvent(ctx context.Context, kind catalog.DataKind, id string) error {
	if !isEvent(kind) {
		return fmt.Errorf("%s are not events", kind.Label())
	}
	r := &f.removals
	if r.keys == nil {
		r.keys = map[catalog.DataKind]pq.Int64Array{}
	}
	r.keys[kind] = append(r.keys[kind], f.im.eventKey(id))
	return f.queueRemoval(ctx)
}

func isEvent(kind catalog.DataKind) bool {
	return kind == catalog.Loans || kind == catalog.Holds || kind == catalog.Uses
}

func (f *File) queueRemoval(ctx context.Context) error {
	f.removals.count++
	if f.removals.count < removalBatch {
		return nil
	}
	return f.flushRemovals(ctx)
}

func (f *File) flushRemovals(ctx context.Context) error {
	r := f.removals
	f.removals = removals{}
	for kind, keys := range r.keys {
		removed, err := f.im.count(ctx, `DELETE FROM `+string(kind)+` WHERE key = ANY($1)`, keys)
		f.Tally(kind).Removed += removed
		if err != nil {
			return err
		}
	}
	if len(r.barcodes)+len(r.numbers) == 0 {
		return nil
	}
	removed, err := f.im.withdrawItems(ctx, `barcode = ANY($2) OR (number = ANY($3) AND source_id = $1)`, f.im.source, r.barcodes, r.numbers)
	f.Tally(catalog.Items).Removed += removed
	return err
}

func (im *Import) withdrawItems(ctx context.Context, condition string, args ...any) (int, error) {
	return im.count(ctx, `
		WITH gone AS (
			UPDATE items SET withdrawn = true, hidden = true, available = false, on_loan = false, holdable = false, status = 'Withdrawn', due = NULL
			WHERE NOT withdrawn AND (`+condition+`) RETURNING record_id
		)
		INSERT INTO stale_records SELECT record_id, false FROM gone`, args...)
}
