package load

import (
	"context"
	"fmt"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// An earlier release took some records' ids from the wrong field. When such a
// record is imported under its right id, all that belongs to it moves there.

// misfiled pairs the stored records that have a wrong id with their right ones.
type misfiled struct {
	ids   []catalog.RecordID
	codes pq.StringArray
}

// findMisfiled looks for the pending records under their former ids. It must
// come before they are written, since one may be about to take another's id.
func (f *File) findMisfiled(ctx context.Context, stored map[string]storedRecord) error {
	var former pq.StringArray
	wanted := map[[2]string]pendingRecord{}
	for _, record := range f.batch.pending {
		if record.FormerCode != "" && f.im.records.before > 0 && f.input.Identify != nil {
			former = append(former, clean(record.FormerCode))
			wanted[[2]string{record.FormerCode, record.Code}] = record
		}
	}
	if former == nil {
		return nil
	}
	found, err := f.im.tx.QueryContext(ctx, `
		SELECT id, code, marc FROM records JOIN record_details ON record_id = id WHERE code = ANY($1) AND id <= $2`, former, f.im.records.before)
	if err != nil {
		return err
	}
	return db.EachRow(found, func() error {
		var id catalog.RecordID
		var code string
		var marc []byte
		if err := found.Scan(&id, &code, &marc); err != nil {
			return err
		}
		switch record, same := wanted[[2]string{code, f.input.Identify(marc)}]; {
		case !same || f.im.records.seen.has(id):
		case record.Deleted:
			stored[record.Code] = storedRecord{id: id}
		default:
			f.misfiled.ids, f.misfiled.codes = append(f.misfiled.ids, id), append(f.misfiled.codes, record.Code)
		}
		return nil
	})
}

// refile moves the misfiled records' items and usage. Where another record in the
// import has the wrong id as its own, usage that named only that id stays with it.
func (f *File) refile(ctx context.Context) error {
	im, m := f.im, f.misfiled
	if len(m.ids) == 0 {
		return nil
	}
	vacated := make(pq.BoolArray, len(m.ids))
	for i, id := range m.ids {
		vacated[i] = !im.records.seen.has(id)
		if vacated[i] {
			im.records.writer.remove(id)
		}
	}
	_, err := im.tx.ExecContext(ctx, `
		CREATE TEMPORARY TABLE refiled ON COMMIT DROP AS
		SELECT old, r.id AS new, vacated, r.id > $4 AS added FROM unnest($1::integer[], $2::text[], $3::boolean[]) m (old, code, vacated)
		JOIN records r USING (code)`, bind.Array(m.ids), m.codes, vacated, im.records.before)
	if err != nil {
		return err
	}
	if err := im.moveLoanCounts(ctx); err != nil {
		return err
	}
	var renamed int
	if err := im.tx.GetContext(ctx, &renamed, `SELECT count(*) FROM refiled WHERE added AND vacated`); err != nil {
		return err
	}
	tally := f.Tally(catalog.Records)
	tally.Added, tally.Updated = tally.Added-renamed, tally.Updated+renamed
	f.Notice(fmt.Sprintf("records that were stored under the id in their 901, and have moved to their own with their items and usage: %d", len(m.ids)))
	err = im.exec(ctx, `
		ANALYZE refiled;
		UPDATE records r SET created = o.created FROM refiled, records o WHERE r.id = new AND o.id = old AND added;
		UPDATE items SET record_id = new FROM refiled WHERE record_id = old;
		UPDATE loans SET record_id = new FROM refiled WHERE record_id = old AND (vacated OR item_id IS NOT NULL);
		UPDATE uses SET record_id = new FROM refiled WHERE record_id = old AND (vacated OR item_id IS NOT NULL);
		UPDATE holds SET record_id = new FROM refiled WHERE record_id = old AND vacated;
		UPDATE loan_counts SET record_id = new FROM refiled WHERE record_id = old
		AND (item_id <> 0 OR vacated AND NOT EXISTS (SELECT FROM loan_counts WHERE record_id = new AND item_id = 0));
		UPDATE list_entries e SET record_id = new FROM refiled WHERE record_id = old AND (origin = 'staff' OR vacated AND origin <> 'records')
		AND NOT EXISTS (SELECT FROM list_entries WHERE record_id = new AND list_id = e.list_id);
		UPDATE list_titles t SET record_id = new FROM refiled WHERE record_id = old
		AND NOT EXISTS (SELECT FROM list_entries WHERE record_id = old AND list_id = t.list_id)
		AND NOT EXISTS (SELECT FROM list_titles WHERE record_id = new AND list_id = t.list_id);
		INSERT INTO recounted SELECT unnest(ARRAY[old, new]) FROM refiled;
		INSERT INTO stale_records SELECT unnest(ARRAY[old, new]), false FROM refiled;
		UPDATE badges SET last_refresh = NULL;
		DROP TABLE refiled`)
	if err != nil {
		return err
	}
	return im.records.writer.flush(ctx, im)
}
