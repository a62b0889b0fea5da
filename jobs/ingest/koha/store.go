package koha

import (
	"context"
	"fmt"
	"slices"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
)

// withoutRoute says what a version of Koha that lacks a list does without.
var withoutRoute = []struct{ route, effect string }{
	{recordsRoute.name, "each is read once, with its first item; run a full sync to bring in edits"},
	{openLoansRoute.name, "there are no due dates"},
	{pastLoansRoute.name, "a loan counts only if a sync sees it while it is open"},
	{openHoldsRoute.name, "there are no hold queues"},
	{pastHoldsRoute.name, "a hold that leaves the queue counts as cancelled"},
}

// store gives the download to an import, each kind after those that it refers to.
func (s *session) store(ctx context.Context, im *load.Import) error {
	for _, lack := range withoutRoute {
		if s.lacks[lack.route] {
			im.Notice(fmt.Sprintf("this version of Koha does not list %s, so %s", lack.route, lack.effect))
		}
	}
	for _, part := range []struct {
		path  string
		kind  catalog.DataKind
		write func(context.Context, *load.File) error
	}{
		{"/libraries", catalog.Libraries, s.storeLibraries},
		{recordsRoute.path, catalog.Records, s.storeRecords},
		{itemsRoute.path, catalog.Items, s.storeItems},
		{openLoansRoute.path, catalog.Loans, s.storeLoans},
		{openHoldsRoute.path, catalog.Holds, s.storeHolds},
	} {
		im.Step(ctx, "Storing Koha's "+part.kind.Label())
		if err := im.File(ctx, input(part.path, part.kind), func(f *load.File) error { return part.write(ctx, f) }); err != nil {
			return err
		}
	}
	return nil
}

func input(path string, kind catalog.DataKind) load.Input {
	return load.Input{Name: path, Format: "Koha's " + kind.Label(), Unit: "id", Kind: kind, KeepCreated: true}
}

// storeLibraries gives no parents, so a library stays wherever it has been put in the tree.
func (s *session) storeLibraries(_ context.Context, f *load.File) error {
	for _, l := range s.libraries {
		if err := f.Library(0, load.Library{Code: l.Code, Name: l.Name}); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) storeRecords(ctx context.Context, f *load.File) error {
	if err := s.records.each(func(r record) error { return s.storeRecord(ctx, f, r) }); err != nil {
		return err
	}
	for _, n := range s.goneRecords {
		if err := f.RemoveRecord(ctx, int(n), n.code()); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) storeRecord(ctx context.Context, f *load.File, r record) error {
	var described bib.Described
	if r.Fault == "" {
		field, err := bib.ParseIDField(r.IDField)
		if err != nil {
			return err
		}
		if described, err = bib.Describe(r.MARC, bib.Options{IDField: field, WithoutItems: true, Zone: s.run.Zone, Now: s.run.Now()}); err != nil {
			r.Fault = err.Error()
		}
	}
	if r.Fault != "" {
		f.Reject(catalog.Records, int(r.ID), r.Fault)
		f.Notice("once a rejected record has been mended in Koha, run a full sync to bring in its items and loans")
		return nil
	}
	for _, text := range slices.Concat(r.Notices, described.Notices) {
		f.Notice(text)
	}
	return f.Record(ctx, int(r.ID), load.Record{Record: described.Record})
}

func (s *session) storeItems(ctx context.Context, f *load.File) error {
	gone := s.goneItems
	if !s.incremental() {
		imported, err := s.importedItemsThatAreGone(ctx, f.Import())
		if err != nil {
			return err
		}
		gone = newIDSet(gone, imported)
	}
	var batch []catalog.Item
	err := s.items.each(func(i item) (err error) {
		if gone.has(i.ID) || s.goneRecords.has(i.Record) { // It was deleted during the download.
			return nil
		}
		batch = append(batch, i.convert(s.run.Zone, s.commitments))
		if len(batch) == itemsAtOnce {
			err = putItems(ctx, f, batch)
			batch = batch[:0]
		}
		return err
	})
	if err == nil {
		err = putItems(ctx, f, batch)
	}
	for _, n := range gone {
		if err == nil {
			err = f.RemoveItem(ctx, load.Subject{Number: n.code()})
		}
	}
	return err
}

const itemsAtOnce = 4096

func putItems(ctx context.Context, f *load.File, items []catalog.Item) error {
	if err := f.Import().AdoptItems(ctx, items); err != nil {
		return err
	}
	if err := f.Import().FollowBarcodes(ctx, items); err != nil {
		return err
	}
	for _, i := range items {
		if err := f.Item(ctx, int(parseID(i.Number)), i); err != nil {
			return err
		}
	}
	return nil
}

// importedItemsThatAreGone finds the items that came from Koha in files, and have been deleted there since.
func (s *session) importedItemsThatAreGone(ctx context.Context, im *load.Import) (gone []id, err error) {
	known := s.cursor.Known
	err = im.EachNumberedItem(ctx, func(number, record string) {
		if n, of := parseID(number), parseID(record); !known.Items.has(n) && (known.Records.has(of) || s.goneRecords.has(of)) {
			gone = append(gone, n)
		}
	})
	return gone, err
}

// storeLoans ends the loans that have left the current list with no trace in the past one, and those of deleted items.
func (s *session) storeLoans(ctx context.Context, f *load.File) error {
	var leftOut []id
	err := eachOfBoth(&s.openLoans, &s.pastLoans, func(c checkout) error {
		loan, err := c.convert(s.run.Zone)
		switch {
		case !s.cursor.Known.Items.has(c.Item):
			f.Notice("a loan of an item that has been deleted in Koha was left out")
			leftOut = append(leftOut, c.ID)
			return nil
		case err != nil:
			f.Reject(catalog.Loans, int(c.ID), err.Error())
			return nil
		case s.goneLoans.has(c.ID): // It left during the download.
			loan.Checkin = later(loan.Checkout, s.run.Now())
		}
		return f.Loan(ctx, int(c.ID), loan)
	})
	if err != nil {
		return err
	}
	return f.EndEvents(ctx, catalog.Loans, codes(newIDSet(s.goneLoans, leftOut)))
}

// storeHolds is like storeLoans.
func (s *session) storeHolds(ctx context.Context, f *load.File) error {
	var leftOut []id
	err := eachOfBoth(&s.openHolds, &s.pastHolds, func(h hold) error {
		converted, err := h.convert(s.run.Zone)
		switch {
		case !s.cursor.Known.Records.has(h.Record):
			f.Notice("a hold on a record that Koha does not list was left out")
			leftOut = append(leftOut, h.ID)
			return nil
		case err != nil:
			f.Reject(catalog.Holds, int(h.ID), err.Error())
			return nil
		case s.goneHolds.has(h.ID):
			converted.Cancelled = later(converted.Placed, s.run.Now())
		}
		return f.Hold(ctx, int(h.ID), converted)
	})
	if err != nil {
		return err
	}
	return f.EndEvents(ctx, catalog.Holds, codes(newIDSet(s.goneHolds, leftOut)))
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// eachOfBoth visits the rows of a current list and its past one. A row that is in both is taken from the past one, which was read later.
func eachOfBoth[Row row](open, past *spool[Row], visit func(Row) error) error {
	ended := newIDSet(past.ids)
	err := open.each(func(row Row) error {
		if ended.has(row.id()) {
			return nil
		}
		return visit(row)
	})
	if err != nil {
		return err
	}
	return past.each(visit)
}

func codes(ids []id) []string {
	all := make([]string, len(ids))
	for i, n := range ids {
		all[i] = n.code()
	}
	return all
}
