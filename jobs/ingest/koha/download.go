package koha

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/connection"
)

// download is what has changed in Koha since a position.
type download struct {
	run    *connection.Run
	reader *reader
	folder string
	from   position
	next   map[string]time.Time // Since, for the next run

	libraries            []library
	records              spool[record]
	deleted              spool[biblio]
	items                spool[item]
	openLoans, pastLoans spool[checkout]
	openHolds, pastHolds spool[hold]

	commitments  *commitments
	affected     []id            // the items of the loans and holds that have changed
	itemRecords  []id            // the records of the items that have changed
	knownRecords idSet           // need not be read again, if records have to be read singly
	lacks        map[string]bool // the routes that this version of Koha does not have
}

func newDownload(config Config, run *connection.Run, from position) (*download, error) {
	d := &download{run: run, reader: newReader(newAPI(config)), from: from, next: map[string]time.Time{}, commitments: newCommitments(), lacks: map[string]bool{}}
	maps.Copy(d.next, from.Since)
	maps.Copy(d.reader.qualified, from.Qualified)
	d.reader.progress = func(name string, done, total int) { run.Progress("Reading Koha's "+name, done, total) }
	var err error
	d.folder, err = run.Folder()
	return d, err
}

func (d *download) close() {
	for _, closeSpool := range []func(){
		d.records.close, d.deleted.close, d.items.close, d.openLoans.close, d.pastLoans.close, d.openHolds.close, d.pastHolds.close,
	} {
		closeSpool()
	}
}

// incremental reports whether there has been a sync to go on from.
func (d *download) incremental() bool { return !d.from.Sync.IsZero() }

// readChanges spools a list's changed rows. note, which may be nil, sees each of them.
func readChanges[Row row](ctx context.Context, d *download, rt route[Row], into *spool[Row], note func(Row) error) error {
	started := d.run.Now()
	d.reader.progress(rt.name, 0, 0)
	err := rt.list(ctx, d.reader, selection{since: d.from.Since[rt.name]}, func(row Row) error {
		into.watermark.note(d.timestamp(row))
		if rt.belongs != nil && !rt.belongs(row) {
			return nil
		}
		return keep(d, into, note)(row)
	})
	d.next[rt.name] = into.watermark.next(d.from.Since[rt.name], cmp.Or(d.reader.began, started))
	d.lacks[rt.name] = errors.Is(err, errNoRoute)
	return err
}

func keep[Row row](d *download, into *spool[Row], note func(Row) error) func(Row) error {
	return func(row Row) error {
		if note != nil {
			if err := note(row); err != nil {
				return err
			}
		}
		return into.add(d.folder, row)
	}
}

// timestamp is zero for a row that has none that can be read.
func (d *download) timestamp(r row) time.Time {
	return (&clock{zone: d.run.Zone}).read("timestamp", r.modified())
}

func (d *download) noteLoan(loan checkout) error {
	if d.incremental() {
		d.affected = append(d.affected, loan.Item)
	}
	return d.commitments.noteLoan(loan)
}

func (d *download) noteHold(h hold) error {
	if d.incremental() {
		d.affected = append(d.affected, h.Item)
	}
	return d.commitments.noteHold(h)
}

func (d *download) noteItem(i item) error {
	d.itemRecords = append(d.itemRecords, i.Record)
	return nil
}

// readLoans and readHolds read the current list before the past one, so that a row which moves between them meanwhile is seen.
func (d *download) readLoans(ctx context.Context) error {
	if err := ignoreMissing(readChanges(ctx, d, openLoansRoute, &d.openLoans, d.noteLoan)); err != nil {
		return err
	}
	return ignoreMissing(readChanges(ctx, d, pastLoansRoute, &d.pastLoans, d.noteLoan))
}

func (d *download) readHolds(ctx context.Context) error {
	if err := ignoreMissing(readChanges(ctx, d, openHoldsRoute, &d.openHolds, d.noteHold)); err != nil {
		return err
	}
	return ignoreMissing(readChanges(ctx, d, pastHoldsRoute, &d.pastHolds, d.noteHold))
}

// readItems reads the items that have changed, and those whose loans or holds have.
func (d *download) readItems(ctx context.Context) error {
	if err := readChanges(ctx, d, itemsRoute, &d.items, d.noteItem); err != nil || !d.incremental() {
		return err
	}
	unread := newIDSet(d.affected).without(newIDSet(d.items.ids))
	if err := itemsRoute.listIDs(ctx, d.reader, unread, keep(d, &d.items, d.noteItem)); err != nil {
		return err
	}
	return d.commitments.lookUp(ctx, d.reader, newIDSet(d.items.ids))
}

// readRecords reads the deleted records first, so that one which has been restored ends up present.
func (d *download) readRecords(ctx context.Context) error {
	if err := ignoreMissing(readChanges(ctx, d, deletedRoute, &d.deleted, nil)); err != nil {
		return err
	}
	err := readChanges(ctx, d, recordsRoute, &d.records, nil)
	if errors.Is(err, errNoRoute) {
		return d.readRecordsSingly(ctx, newIDSet(d.itemRecords).without(d.knownRecords))
	}
	if err == nil && len(d.records.ids) > 0 {
		d.next[recordsRoute.name] = d.recordsWatermark(ctx)
	}
	return err
}

// recordsWatermark asks for the newest records as JSON, since MARCXML has no timestamp. Without an answer it goes by the items.
func (d *download) recordsWatermark(ctx context.Context) time.Time {
	query := url.Values{"_order_by": {"-timestamp"}, "_page": {"1"}, "_per_page": {strconv.Itoa(overlapRows)}}
	if d.reader.qualified[recordsRoute.name] {
		query.Set("_order_by", "-me.timestamp")
	}
	var newest watermark
	// A failure here costs only the rereading of some records, so it is not reported.
	p, _ := getPage(ctx, d.reader, recordsRoute.path, mediaJSON, query, func(body io.Reader) ([]biblio, error) {
		rows, _ := decodeJSON[biblio](body)
		return rows, nil
	})
	for _, b := range p.rows {
		newest.note(d.timestamp(b))
	}
	if newest.newest == nil {
		newest = d.items.watermark
	}
	return newest.next(d.from.Since[recordsRoute.name], cmp.Or(d.reader.began, d.from.Sync))
}

// readRecordsSingly is for versions of Koha that cannot list records.
func (d *download) readRecordsSingly(ctx context.Context, ids []id) error {
	for i, n := range ids {
		d.reader.progress(recordsRoute.name, i, len(ids))
		p, err := getPage(ctx, d.reader, recordsRoute.path+"/"+n.code(), mediaMARCXML, nil, decodeMARCXML)
		if err != nil && connection.StatusOf(err) != http.StatusNotFound {
			return err
		}
		for _, found := range p.rows {
			if err := d.records.add(d.folder, found); err != nil {
				return err
			}
		}
	}
	return nil
}

// readLibraries reads them all, since they are few and have no timestamps.
func (d *download) readLibraries(ctx context.Context) error {
	const most = 10_000
	for number := 1; len(d.libraries) < most; number++ {
		query := url.Values{"_order_by": {"library_id"}, "_page": {strconv.Itoa(number)}, "_per_page": {strconv.Itoa(pageSize)}}
		p, err := getPage(ctx, d.reader, "/libraries", mediaJSON, query, decodeJSON[library])
		if connection.StatusOf(err) == http.StatusNotFound {
			return catalog.Errorf(catalog.Invalid, "%v; is this the address of Koha's staff interface?", err)
		}
		if err != nil {
			return d.reader.explainRefusal(err, catalogue)
		}
		fresh := slices.DeleteFunc(p.rows, func(l library) bool { return slices.Contains(d.libraries, l) })
		d.libraries = append(d.libraries, fresh...)
		if len(fresh) == 0 || len(d.libraries) == p.total {
			break
		}
	}
	return nil
}
