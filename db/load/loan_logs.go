package load

import (
	"context"
	"fmt"
	"time"

	"laurel/db/catalog"
)

// A transaction log, such as Koha's statistics, records loans differently:
// without ids, with each return on a row of its own, and overlapping the
// system's table of loans.

// sameLoan matches a stored loan e with a resolved one s. The two reports may give slightly different times.
const sameLoan = `e.item_id = s.item_id AND e.renewal = s.renewal
	AND e.checkout BETWEEN s.checkout - interval '1 minute' AND s.checkout + interval '1 minute'`

// pairLoans keeps a loan that arrives both with and without an id from counting
// twice. The one with the id wins, in whichever order they come.
func (m eventMerge) pairLoans(ctx context.Context) error {
	if m.events.table.kind != catalog.Loans {
		return nil
	}
	if m.events.unnumbered > 0 {
		if err := m.im.keepAll(ctx, catalog.Loans, `SELECT e.key FROM loans e JOIN `+m.ready+` s ON s.key < 0 AND e.key >= 0 AND `+sameLoan); err != nil {
			return err
		}
		known, err := m.im.count(ctx, `DELETE FROM `+m.ready+` s USING loans e WHERE s.key < 0 AND e.key >= 0 AND `+sameLoan)
		if err != nil {
			return err
		}
		if known > 0 {
			m.Notice(fmt.Sprintf("loans already known from a report with ids, and counted once: %d", known))
		}
	}
	if m.events.unnumbered == m.events.count {
		return nil
	}
	logged, err := m.im.exists(ctx, `SELECT FROM (SELECT min(key) FROM loans) lowest WHERE min < 0`)
	if !logged || err != nil {
		return err
	}
	return m.im.exec(ctx, `
		UPDATE loans SET key = pair.numbered FROM (
			SELECT DISTINCT ON (logged) * FROM (
				SELECT DISTINCT ON (s.key) s.key AS numbered, e.key AS logged
				FROM `+m.ready+` s JOIN loans e ON s.key >= 0 AND e.key < 0 AND `+sameLoan+`
				WHERE NOT EXISTS (SELECT FROM loans WHERE key = s.key)
			) candidate
		) pair WHERE key = pair.logged`)
}

// Return notes that an item was back at some time. When the import ends, that
// closes the item's earlier loans without ids. An unknown item is ignored.
func (f *File) Return(ctx context.Context, item Subject, at time.Time) error {
	if at.IsZero() || checkTimes(at) != "" {
		return nil
	}
	returns := &f.im.returns
	returns.name, returns.columns = "incoming_returns", subjectColumns+`, returned timestamptz`
	returns.subject(Subject{Barcode: item.Barcode, Number: item.Number})
	returns.time(at)
	return returns.add(ctx, f.im)
}

func (im *Import) applyReturns(ctx context.Context) error {
	if im.returns.count == 0 {
		return nil
	}
	im.Step(ctx, "Matching returns to loans")
	if err := im.returns.ready(ctx, im); err != nil {
		return err
	}
	if err := im.analyse(ctx, "loans"); err != nil {
		return err
	}
	closed, err := im.count(ctx, `
		UPDATE loans SET checkin = first.returned FROM (
			SELECT e.key, min(s.returned) AS returned
			FROM (`+im.returns.resolved(im.source)+`) s JOIN loans e ON e.item_id = s.item_id
			WHERE e.key < 0 AND s.returned > e.checkout AND (e.checkin IS NULL OR s.returned < e.checkin) GROUP BY 1
		) first WHERE loans.key = first.key`)
	if closed > 0 {
		im.Notice(fmt.Sprintf("loans ended by a logged return: %d", closed))
	}
	return err
}
