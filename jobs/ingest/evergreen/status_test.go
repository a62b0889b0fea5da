package evergreen_test

import (
	"errors"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/connection"
)

const statuses = `SELECT barcode, available, (due AT TIME ZONE 'UTC')::date FROM items`

func (p *pair) refresh() (catalog.ImportReport, error) {
	return connection.Runner{Store: p.Store, Zone: p.Zone, Now: p.Now}.Run(p.Context(), p.From.StatusConnection(0), connection.Options{})
}

func TestStatusIsRefreshedBetweenSyncs(t *testing.T) {
	p := newPairWithGrants(t, grantsIn(t, "coming-from-evergreen.md"), func(p *pair) { p.change(contents(t, "testdata/evergreen.sql")) })
	if _, err := p.refresh(); !errors.Is(err, connection.ErrNotSynced) {
		t.Errorf("before the first sync: %v", err)
	}
	p.change(`UPDATE action.all_circulation_slim SET due_date = '2024-02-15Z' WHERE id = 2`)
	p.sync()

	// Without the grants it compares digests.
	p.change(`UPDATE asset.copy SET status = 1 WHERE id = 100`)
	report, err := p.refresh()
	check(t, err)
	p.expectNotices(report, "GRANT SELECT (due_date)", "GRANT SELECT (status_changed_time)")
	p.expect(statuses, "(D1,t,)", "(E1,f,)", "(E2,f,)")

	// The item is now as the last sync saw it, but not as Laurel has it. No other item is read again for its due date.
	p.change(strings.ReplaceAll(grantsIn(t, "connections.md"), "laurel_sync", p.role))
	p.change(`UPDATE asset.copy SET status = 0 WHERE id = 100`)
	if tally := p.sync().Total(catalog.Items); tally.Updated != 1 {
		t.Errorf("items: %+v", tally)
	}
	p.expect(statuses, "(D1,t,)", "(E1,t,)", "(E2,f,2024-02-15)")

	p.change(`
		UPDATE asset.copy SET status = 3, status_changed_time = now() WHERE id = 200;
		UPDATE action.all_circulation_slim SET checkin_time = now() WHERE id = 2;
		INSERT INTO action.all_circulation_slim (id, target_copy, circ_lib, xact_start, due_date, parent_circ) VALUES (5, 101, 4, now(), '2031-01-01Z', 2)`)
	report, err = p.refresh()
	if got := report.Total(catalog.Items); err != nil || got != (catalog.Tally{Kind: catalog.Items, Updated: 2}) {
		t.Errorf("items: %+v, error %v", got, err)
	}
	p.expect(statuses, "(D1,f,)", "(E1,t,)", "(E2,f,2031-01-01)")
	p.expect(`SELECT code FROM search_facets JOIN records ON id = record_id`, "(1)", "(5000)")
	p.expect(`SELECT count(*) FROM imports`, "(2)")

	reader, err := p.From.StatusReader()
	check(t, err)
	defer reader.Close()
	p.change(`INSERT INTO action.all_hold_request (id, hold_type, target, frozen) VALUES (6, 'T', 1, false), (7, 'T', 1, true)`)
	live, err := reader.ReadStatus(t.Context(), "1", []string{"101", "not a number"})
	if err != nil || live.Holds != 2 || len(live.Items) != 1 || live.Items[0].Due.Year() < 2030 {
		t.Errorf("live status %+v, error %v", live, err)
	}
}
