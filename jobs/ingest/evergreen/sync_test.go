package evergreen_test

import (
	"fmt"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/ingest/evergreen"
)

func TestFirstSync(t *testing.T) {
	p := smallPair(t)
	p.DryRun = true
	p.sync()
	p.expect(records)

	p.DryRun = false
	report := p.sync()
	if report.Rejected() > 0 {
		t.Errorf("rejected %v", report.Rejects)
	}
	p.expect(libraries, "(CONS,,f)", "(EAST,SYS,f)", "(SYS,CONS,f)", "(WEST,CONS,f)")
	p.expect(records, "(1,Emma)", "(2,Dune)", "(5000,Walden)")
	p.expect(`SELECT code, name FROM records JOIN sources s ON s.id = source_id WHERE created = '2020-01-02 03:04:05Z'`,
		"(1,Evergreen)", "(2,Evergreen)", "(5000,Vendor)")
	p.expect(links, "(5000,EAST)")
	p.expect(items, "(D1,2,WEST,WEST,HER,Stacks,Disponible,t,f,t,f)",
		`(E1,1,EAST,EAST,"REF AUS",Stacks,Disponible,t,f,t,f)`, `(E2,1,EAST,WEST,"REF AUS",Teen,Prêté,f,t,t,f)`)
	p.expect(loans, "(1,E1,EAST,2024-01-01,2024-01-10,f,f)", "(1,E2,WEST,2024-02-01,,f,f)", "(2,D1,WEST,2024-03-01,2024-03-05,f,f)")
	p.expect(holds, "(1,EAST,f,f)", "(1,EAST,f,f)", "(2,EAST,f,f)", "(2,EAST,f,f)", "(5000,EAST,f,f)")
	p.expect(uses, "(2,WEST)")
	p.expect(`SELECT name, locations FROM location_groups`, "(Main,{Stacks})", "(Young,{Teen})")
	p.expect(`SELECT name FROM badges`, "(Borrowed)")
	p.expect(`SELECT name, value FROM settings WHERE name IN ('default_sort', 'mpim')`, "(default_sort,newest)", "(mpim,1.4)")
	p.expect(`SELECT origin, state FROM imports`, "(sync,done)", "(sync,done)")
	p.expect(`SELECT kind FROM freshness WHERE newest IS NOT NULL`, "(holds)", "(loans)", "(uses)")
	if text := notices(report); strings.Contains(text, "GRANT") {
		t.Errorf("the grants in the manual are not enough:\n%s", text)
	}
}

func TestOnlyChangesAreFetched(t *testing.T) {
	p := smallPair(t)
	p.sync()
	// Damage in Laurel shows which rows a sync fetches.
	_, err := p.Store.Pool().ExecContext(t.Context(), `UPDATE items SET location = 'Damaged'`)
	check(t, err)
	p.change(`UPDATE asset.copy SET status = 3 WHERE id = 100`)
	report := p.sync()
	if got, want := report.Total(catalog.Items), (catalog.Tally{Kind: catalog.Items, Updated: 1, Unchanged: 2}); got != want {
		t.Errorf("tally = %+v, want %+v", got, want)
	}
	p.expect(`SELECT barcode, location, hidden FROM items`, "(D1,Damaged,f)", "(E1,Stacks,t)", "(E2,Damaged,f)")
	p.Full = true
	p.sync()
	p.expect(`SELECT barcode, location FROM items`, "(D1,Stacks)", "(E1,Stacks)", "(E2,Teen)")
}

// Each change is made on top of the last. In the end Laurel must hold what a first sync would bring.
func TestLaterSyncs(t *testing.T) {
	const hidden = `SELECT barcode FROM items WHERE hidden AND NOT withdrawn`
	const hiddenLibraries = `SELECT code FROM libraries WHERE hidden`
	const lent = `SELECT code, barcode FROM (` + loans + `) l`
	p := smallPair(t)
	p.sync()
	for _, c := range []struct {
		name, change, query, want string
	}{
		{"edit without a date", `UPDATE biblio.record_entry SET marc = marc('Persuasion') WHERE id = 1`, records, "(1,Persuasion) (2,Dune) (5000,Walden)"},
		{"return before the loan", `UPDATE action.all_circulation_slim SET checkin_time = '2023-01-01Z', stop_fines = 'LOST', auto_renewal = true WHERE id = 2`,
			loans + ` WHERE barcode = 'E2'`, "(1,E2,WEST,2024-02-01,2024-02-01,t,t)"},
		{"hidden location", `UPDATE asset.copy_location SET opac_visible = (id = 1)`, hidden, "(E2)"},
		{"hidden item", `UPDATE asset.copy_location SET opac_visible = true; UPDATE asset.copy SET opac_visible = (id <> 200)`, hidden, "(D1)"},
		{"hidden owner", `UPDATE asset.copy SET opac_visible = true; UPDATE actor.org_unit SET opac_visible = (id <> 3)`, hidden, "(E1) (E2)"},
		{"hidden system", `UPDATE actor.org_unit SET opac_visible = (id > 2)`, hiddenLibraries, "(EAST) (SYS)"},
		{"visibility apart", `INSERT INTO config.global_flag VALUES ('opac.org_unit.non_inherited_visibility', NULL, true)`, hiddenLibraries, "(SYS)"},
		{"new library owns a link", `INSERT INTO actor.org_unit VALUES (5, 1, 'NORTH', 'North');
			INSERT INTO asset.call_number VALUES (51, 5000, 5, '##URI##'); INSERT INTO asset.uri_call_number_map VALUES (1, 51)`, links, "(5000,EAST) (5000,NORTH)"},
		{"parts and units", `INSERT INTO biblio.monograph_part VALUES (1, 'DISC 1'); INSERT INTO asset.copy_part_map VALUES (100, 1);
			INSERT INTO serial.unit VALUES (200, 'v.1 no.2')`, `SELECT call_number FROM items`, `("HER v.1 no.2") ("REF AUS DISC 1") ("REF AUS")`},
		{"frozen hold", `UPDATE action.all_hold_request SET frozen = (id = 1)`, `SELECT count(*) FROM holds WHERE frozen`, "(1)"},
		{"renamed libraries", `UPDATE actor.org_unit SET shortname = shortname || '2' WHERE id IN (1, 3)`,
			`SELECT code FROM badges JOIN libraries l ON l.id = library_id`, "(EAST2)"},
		{"new barcode", `UPDATE asset.copy SET barcode = 'E3' WHERE id = 101`, lent, "(1,E1) (1,E3) (2,D1)"},
		{"swapped barcodes", `UPDATE asset.copy SET barcode = CASE id WHEN 100 THEN 'D1' ELSE 'E1' END WHERE id IN (100, 200)`, lent, "(1,D1) (1,E3) (2,E1)"},
		{"new barcode and record", `UPDATE asset.copy SET barcode = 'D2', call_number = 20 WHERE id = 101`, lent, "(1,D1) (2,D2) (2,E1)"},
		{"barcode used again", `UPDATE asset.copy SET deleted = true WHERE id = 100; INSERT INTO asset.copy VALUES (9000, 'D1', 20, 4)`,
			lent, "(1,#100) (2,D2) (2,E1)"},
		{"catalogued at last", `UPDATE asset.copy SET call_number = 10 WHERE id = 900`, lent, "(1,#100) (1,PRECAT) (2,D2) (2,E1)"},
		{"rows deleted", `DELETE FROM action.all_circulation_slim WHERE id IN (4, 3000); DELETE FROM asset.copy WHERE id = 900;
			DELETE FROM action.in_house_use; DELETE FROM action.all_hold_request WHERE id = 2`, lent, "(1,#100) (2,D2)"},
		{"record deleted", `UPDATE biblio.record_entry SET deleted = true WHERE id = 1`, records, "(2,Dune) (5000,Walden)"},
		{"record back", `UPDATE biblio.record_entry SET deleted = false WHERE id = 1`, lent, "(1,#100) (2,D2)"},
		{"merged twice", `UPDATE biblio.record_entry SET deleted = true, merged_to = CASE id WHEN 1 THEN 2 ELSE 5000 END WHERE id IN (1, 2)`,
			lent, "(5000,#100) (5000,D2)"},
	} {
		p.change(c.change)
		if report := p.sync(); report.Rejected() > 0 {
			t.Errorf("%s: rejected %v", c.name, report.Rejects)
		}
		if got := strings.ReplaceAll(rows(t, p.Store, c.query), "\n", " "); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
	fresh := *p
	fresh.Store = dbtest.New(t)
	fresh.sync()
	for _, query := range []string{libraries, records, links, items, loans, holds, uses} {
		p.expect(query, rows(t, fresh.Store, query))
	}
}

func TestRemovedLibrariesAndGroups(t *testing.T) {
	p := smallPair(t)
	p.change(`INSERT INTO actor.org_unit VALUES (5, 1, 'VAN', 'Van')`)
	p.sync()
	p.change(`DELETE FROM actor.org_unit WHERE id = 5; DELETE FROM asset.copy_location_group`)
	p.expectNotices(p.sync(), "VAN is no longer in Evergreen")
	p.expect(`SELECT code FROM libraries WHERE hidden`, "(VAN)")
	p.expect(`SELECT name FROM location_groups`, "(Young)") // a badge uses it
}

func TestAnAnonymisedHoldKeepsItsRecord(t *testing.T) {
	p := smallPair(t)
	p.sync()
	p.change(`DELETE FROM reporter.hold_request_record; UPDATE action.all_hold_request SET cancel_time = '2024-06-01Z' WHERE id = 4;
		INSERT INTO action.all_hold_request VALUES (6, 'I', 1)`)
	p.expectNotices(p.sync(), "no longer knows")
	p.expect(holds, "(1,EAST,f,f)", "(1,EAST,f,f)", "(2,EAST,f,f)", "(2,EAST,f,f)", "(5000,EAST,f,t)")
}

func TestABrokenRecordComesWithItsUsageOnceMended(t *testing.T) {
	p := smallPair(t)
	p.change(`UPDATE biblio.record_entry SET marc = '<record><leader>' WHERE id = 2`)
	p.sync()
	p.expect(records, "(1,Emma)", "(5000,Walden)")
	if rejects := p.sync().Rejects; len(rejects) != 1 || rejects[0].Place != "id 2" {
		t.Errorf("the second sync rejected %v", rejects)
	}
	p.change(`UPDATE biblio.record_entry SET marc = replace(marc('Dune'), 'nam', 'dam') WHERE id = 2`)
	p.sync()
	p.expect(records, "(1,Emma)", "(2,Dune)", "(5000,Walden)")
	p.expect(`SELECT barcode FROM (`+loans+`) l`, "(D1)", "(E1)", "(E2)")
}

func TestASyncSeesOneMoment(t *testing.T) {
	p := smallPair(t)
	p.Progress = func(progress catalog.ImportProgress) {
		if strings.HasSuffix(progress.Step, "items") {
			p.change(`DELETE FROM action.all_circulation_slim`)
		}
	}
	p.sync()
	p.expect(`SELECT count(*) FROM loans`, "(3)")
	p.sync()
	p.expect(`SELECT count(*) FROM loans`, "(0)")
}

func TestAFailedSyncChangesNothing(t *testing.T) {
	p := smallPair(t)
	p.sync()
	for _, c := range []struct{ change, want string }{
		{`UPDATE biblio.record_entry SET marc = marc('Changed'); REVOKE ALL ON action.in_house_use FROM ` + p.role, "in_house_use; docs/"},
		{`DROP TABLE action.in_house_use`, "a current Evergreen?"},
		{`DELETE FROM biblio.record_entry`, "has no records"},
	} {
		p.change(c.change)
		if _, err := p.Sync(t.Context()); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error = %v, want %q", err, c.want)
		}
		p.expect(records, "(1,Emma)", "(2,Dune)", "(5000,Walden)")
	}
	p.expect(`SELECT count(*) FROM imports WHERE state = 'failed'`, "(3)")
}

func TestAnAddressKeepsItsPassword(t *testing.T) {
	for text, valid := range map[string]bool{
		"postgres://u:secret@db/evergreen?sslmode=disable": true,
		"postgresql://u:secret%2F@db:5433":                 true,
		`host=db password='a \' secret' dbname=evergreen`:  true,
		"postgres://u:12/secret@db/evergreen":              false,
		"postgres://u:12?secret@db/evergreen":              false,
		"postgres://u:secret%@db/evergreen":                false,
		"mysql://u:secret@db/evergreen?a=b":                false,
		"host=db password=a secret":                        false,
		"":                                                 false,
	} {
		address, err := evergreen.ParseAddress(text)
		if shown := fmt.Sprintf("%v %#v %v", address, address, err); (err == nil) != valid || strings.Contains(shown, "secret") {
			t.Errorf("%q gave %s", text, shown)
		}
	}
}

// The digests are the sync's cursor. If they changed, the first sync after an upgrade would fetch every row.
func TestDigestsAreThoseThatReleasesStored(t *testing.T) {
	p := smallPair(t)
	p.sync()
	p.expect(`SELECT kind, digest FROM evergreen_blocks WHERE number = 0`,
		"(holds,-6742543460508951087)", "(items,5597951867176936207)", "(loans,-3444140289146270183)",
		"(records,-7428445017422387351)", "(uses,7944493539977376891)")
}
