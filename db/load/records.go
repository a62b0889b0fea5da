package load

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// Records are large, so they pass through no temporary table. Each batch is
// compared with the stored digests, and only what differs is sent, once.
const (
	batchRecords = 2000
	batchBytes   = 8 << 20
)

// records is what the import remembers of them from file to file.
type records struct {
	before, last catalog.RecordID // the highest id when the import began, and now
	seen         idSet
	catalogued   idSet // those of them that came as MARC
	writer       recordWriter
}

type recordBatch struct {
	pending     []pendingRecord
	deletes     map[string]bool // for each pending code
	bytes       int
	seen        idSet              // in this file
	added       idSet              // those of them that are new
	protected   idSet              // of the pending records; see Implied
	overwritten []catalog.RecordID // by a table's rows

	hasRows  []catalog.RecordID // those with embedded items
	lifetime []float64          // for each of them
	counted  bool               // the file has shown that it counts lifetime loans
}

// LifetimeLoans names the list that holds each record's undated count of loans.
const LifetimeLoans = "Lifetime loans"

// Record is a record with what is embedded in it, which is rejected if it is.
type Record struct {
	catalog.Record
	Items         []catalog.Item
	LifetimeLoans int    // of those items
	FormerCode    string // the wrong id under which an earlier release would have stored it, if any
}

type pendingRecord struct {
	Record
	place int
}

// storedRecord is what tells whether a record has changed.
type storedRecord struct {
	id      catalog.RecordID
	source  sourceID
	created time.Time
	digest  int64
	deleted bool
}

// Record adds, updates or, if it is marked deleted, removes a record. Without
// a source or a date of creation, it keeps those it has.
func (f *File) Record(ctx context.Context, place int, record Record) error {
	if cause := cmp.Or(checkCode("id", record.Code, true), checkCode("source", record.Source, false), checkTimes(record.Created)); cause != "" {
		f.rejectRecord(pendingRecord{record, place}, cause)
		return f.Keep(ctx, catalog.Records, record.Code)
	}
	b := &f.batch
	// A removal and a record with one id take effect in their order.
	if deletes, pending := b.deletes[record.Code]; pending && deletes != record.Deleted {
		if err := f.Flush(ctx); err != nil {
			return err
		}
	}
	if b.deletes == nil {
		b.deletes = map[string]bool{}
	}
	b.pending, b.deletes[record.Code] = append(b.pending, pendingRecord{record, place}), record.Deleted
	b.bytes += len(record.MARC)
	if len(b.pending) >= batchRecords || b.bytes >= batchBytes {
		return f.Flush(ctx)
	}
	return nil
}

func (f *File) rejectRecord(record pendingRecord, cause string) {
	f.Reject(catalog.Records, record.place, cause)
	for _, item := range record.Items {
		f.Reject(catalog.Items, record.place, fmt.Sprintf("the record of item %q was rejected", item.Barcode))
	}
}

// Flush stores the records given so far, for a caller that is about to look for them.
func (f *File) Flush(ctx context.Context) error {
	b := &f.batch
	if len(b.pending) == 0 {
		return nil
	}
	stored, err := f.im.storedRecords(ctx, b.pending)
	if err != nil {
		return err
	}
	if err := f.findMisfiled(ctx, stored); err != nil {
		return err
	}
	if b.protected, err = f.protectedRecords(ctx, stored); err != nil {
		return err
	}
	for _, record := range b.pending {
		if record.Deleted {
			f.removeRecord(record.Code, stored)
		} else if err := f.putRecord(ctx, record, stored); err != nil {
			return err
		}
	}
	clear(b.pending)
	clear(b.deletes)
	b.pending, b.bytes = b.pending[:0], 0
	if err := f.noteLostMARC(ctx); err != nil {
		return err
	}
	if err := f.im.records.writer.flush(ctx, f.im); err != nil {
		return err
	}
	if b.counted {
		err = db.PutRecordValues(ctx, f.im.tx, LifetimeLoans, b.hasRows, b.lifetime)
	}
	b.hasRows, b.lifetime = nil, nil
	return err
}

func (im *Import) storedRecords(ctx context.Context, pending []pendingRecord) (map[string]storedRecord, error) {
	codes := make(pq.StringArray, len(pending))
	for i, record := range pending {
		codes[i] = record.Code
	}
	found, err := im.tx.QueryContext(ctx, `SELECT code, id, source_id, created, digest, deleted FROM records WHERE code = ANY($1)`, codes)
	if err != nil {
		return nil, err
	}
	stored := make(map[string]storedRecord, len(pending))
	err = db.EachRow(found, func() error {
		var code string
		var r storedRecord
		err := found.Scan(&code, &r.id, &r.source, &r.created, &r.digest, &r.deleted)
		stored[code] = r
		return err
	})
	return stored, err
}

// HasRecordIDsLike reports whether any record's id begins with a prefix.
func (im *Import) HasRecordIDsLike(ctx context.Context, prefix string) (found bool, err error) {
	err = im.tx.GetContext(ctx, &found, `SELECT starts_with(coalesce(min(code), ''), $1) FROM records WHERE code >= $1`, prefix)
	return found, err
}

func (f *File) removeRecord(code string, stored map[string]storedRecord) {
	old, known := stored[code]
	if !known || old.deleted {
		f.Tally(catalog.Records).Unchanged++
		return
	}
	f.Tally(catalog.Records).Removed++
	f.im.records.writer.remove(old.id)
	old.deleted = true
	stored[code] = old
}

func (f *File) putRecord(ctx context.Context, record pendingRecord, stored map[string]storedRecord) error {
	im, tally := f.im, f.Tally(catalog.Records)
	content, err := f.contentOf(ctx, record.Record.Record)
	if err != nil {
		return err
	}
	old, known := stored[record.Code]
	source, err := im.sourceNamed(ctx, cmp.Or(record.Source, im.options.Source))
	if err != nil {
		return err
	}
	im.kept.noteSource(source)
	now := storedRecord{id: old.id, source: cmp.Or(source, old.source), created: old.created, digest: content.digest}
	if !record.Created.IsZero() && (!known || !f.input.KeepCreated) {
		now.created = record.Created.Truncate(time.Microsecond)
	}
	live, built := known && !old.deleted, f.input.BuiltMark != nil
	switch {
	case live && f.input.Implied != nil && f.batch.seen.has(old.id):
		return nil
	case live && f.batch.protected.has(old.id):
		tally.Unchanged++
		f.batch.seen.add(old.id)
		im.records.seen.add(old.id)
		if f.input.Kind == catalog.Records {
			f.Notice("a row left the fuller record with its id as it is; to overwrite records, name the file records.csv")
		}
		return nil
	case live && now.digest == old.digest && now.source == old.source && now.created.Equal(old.created):
		tally.Unchanged++
	case live && f.batch.seen.has(old.id):
		f.rejectRecord(record, fmt.Sprintf("an earlier, different record has the id %q, and was taken instead", record.Code))
		return nil
	case live && built && im.records.catalogued.has(old.id):
		f.rejectRecord(record, "a MARC record in this import has the same id, and was taken instead")
		return nil
	case live:
		tally.Updated++
		if built {
			f.batch.overwritten = append(f.batch.overwritten, old.id)
		}
		f.noteOverwrite(old, now)
		im.records.writer.update(now, content)
	case known:
		tally.Added++
		f.batch.added.add(now.id)
		im.records.writer.update(now, content)
	default:
		tally.Added++
		im.records.last++
		now.id = im.records.last
		f.batch.added.add(now.id)
		if now.created.IsZero() {
			now.created = im.started
		}
		im.records.writer.add(now, content)
	}
	stored[record.Code] = now
	f.batch.seen.add(now.id)
	im.records.seen.add(now.id)
	if !built {
		im.records.catalogued.add(now.id)
	}
	return f.putEmbedded(ctx, now.id, record)
}

func (f *File) putEmbedded(ctx context.Context, id catalog.RecordID, record pendingRecord) error {
	if b := &f.batch; len(record.Items) > 0 {
		b.hasRows, b.lifetime = append(b.hasRows, id), append(b.lifetime, float64(record.LifetimeLoans))
		b.counted = b.counted || record.LifetimeLoans > 0
	}
	for _, item := range record.Items {
		item.Record = record.Code
		if item.Owner == "" {
			item.Owner = cmp.Or(item.Library, f.im.options.Library, f.im.libraries.top.Code)
		}
		if err := f.item(ctx, record.place, item, true); err != nil {
			return err
		}
	}
	return nil
}

// noteOverwrite points out what may be two systems' ids colliding.
func (f *File) noteOverwrite(old, now storedRecord) {
	if f.im.records.seen.has(old.id) {
		f.Notice("a record took the place of one with the same id in an earlier file")
	} else if old.source != now.source && old.source != 0 && old.digest != now.digest {
		f.Notice("a record took the place of one with the same id from another source")
	}
}

// noteLostMARC warns of rows that are about to take the place of full records, as a report of titles would.
func (f *File) noteLostMARC(ctx context.Context) error {
	overwritten := f.batch.overwritten
	f.batch.overwritten = nil
	if len(overwritten) == 0 {
		return nil
	}
	var lost int
	err := f.im.tx.GetContext(ctx, &lost, `
		SELECT count(*) FROM record_details WHERE record_id = ANY($1::integer[]) AND position($2::bytea IN marc) = 0`,
		bind.Array(overwritten), f.input.BuiltMark)
	for range lost {
		f.Notice("a row took the place of a whole MARC record with its id; if this file is only a report, import the MARC again")
	}
	return err
}

// idSet is a set of records, at one bit each.
type idSet []uint64

func (s idSet) has(id catalog.RecordID) bool {
	return int(id/64) < len(s) && s[id/64]&(1<<(id%64)) != 0
}

func (s *idSet) add(id catalog.RecordID) {
	if missing := int(id/64) + 1 - len(*s); missing > 0 {
		*s = append(*s, make(idSet, missing)...)
	}
	(*s)[id/64] |= 1 << (id % 64)
}
