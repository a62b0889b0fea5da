package koha

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/connection"
)

// everything is the source of all that Laurel reads from Koha.
type everything struct{ config Config }

// session is a sync under way.
type session struct {
	*download
	config         Config
	before, cursor cursor

	// These are no longer in Koha's lists.
	goneRecords, goneItems, goneLoans, goneHolds idSet
}

func (e everything) Sync(ctx context.Context, run *connection.Run) error {
	// Even a full sync needs the ids that the last one knew, to tell what has gone.
	stored, err := run.Store.ConnectionCursor(ctx, name, e.config.base())
	if err != nil {
		return err
	}
	s := &session{config: e.config}
	if s.before, err = parseCursor[cursor](stored); err != nil {
		return err
	}
	if run.Full {
		s.before.Sync, s.before.Since = time.Time{}, nil
	}
	if s.download, err = newDownload(e.config, run, s.before.position); err != nil {
		return err
	}
	defer s.close()
	if !run.Full {
		s.knownRecords = s.before.Known.Records
	}
	s.cursor.Sync = run.Now()
	// Usage is read before items, and items before records, so that whatever a row refers to is in a list that is read later.
	steps := []func(context.Context) error{s.readLibraries, s.readLoans, s.readHolds, s.readItems, s.readRecords, s.findDeletions, s.chooseSource}
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return err
		}
	}
	s.cursor.Since, s.cursor.Qualified = s.next, s.reader.qualified
	next, err := json.Marshal(s.cursor)
	if err != nil {
		return err
	}
	settings := catalog.ImportSettings{Source: s.cursor.Source, ShowLost: e.config.ShowLost}
	return run.Import(ctx, settings, func(im *load.Import) (string, error) { return string(next), s.store(ctx, im) })
}

func (s *session) findDeletions(ctx context.Context) (err error) {
	before, now := s.before.Known, &s.cursor.Known
	deleted := newIDSet(s.deleted.ids).without(newIDSet(s.records.ids))
	if now.Records, s.goneRecords, err = reconcile(ctx, s.download, recordsRoute, &s.records, before.Records, deleted, nil); err != nil {
		return err
	}
	s.goneRecords = newIDSet(s.goneRecords, deleted)
	if len(now.Records) == 0 && len(before.Records) > 0 {
		return catalog.Errorf(catalog.Invalid, "this Koha has no records, so the sync would remove them all; is it the right one?")
	}
	if now.Items, s.goneItems, err = reconcile(ctx, s.download, itemsRoute, &s.items, before.Items, nil, nil); err != nil {
		return err
	}
	if now.Loans, s.goneLoans, err = reconcile(ctx, s.download, openLoansRoute, &s.openLoans, before.Loans, newIDSet(s.pastLoans.ids), s.noteLoan); err != nil {
		return err
	}
	now.Holds, s.goneHolds, err = reconcile(ctx, s.download, openHoldsRoute, &s.openHolds, before.Holds, newIDSet(s.pastHolds.ids), s.noteHold)
	return err
}

// reconcile gives the ids that a list has now, and those that have left it other than the removed ones. It spools any rows that were missed.
func reconcile[Row row](ctx context.Context, d *download, rt route[Row], rows *spool[Row], before, removed idSet, note func(Row) error) (now, gone idSet, err error) {
	expected := newIDSet(before, rows.ids).without(removed)
	switch {
	case d.lacks[rt.name]:
	case d.from.Since[rt.name].IsZero() && !slices.Contains(rows.ids, 0): // the whole list has just been read
		gone = expected.without(newIDSet(rows.ids))
	case len(before) > 0:
		read := len(rows.ids)
		gone, err = rt.deleted(ctx, d.reader, expected, keep(d, rows, note))
		expected = newIDSet(expected, rows.ids[read:])
	}
	return expected.without(gone), gone, err
}
