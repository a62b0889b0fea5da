package oai_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/handlers/internal/protocoltest"
	"laurel/jobs/connection"
	harvester "laurel/jobs/ingest/oai"
)

// holdings lists every record that patrons can find, with its copies.
func holdings(t *testing.T, store *db.Store) string {
	t.Helper()
	engine := search.New(store)
	state, err := engine.State(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	found, err := engine.Retrieve(t.Context(), catalog.Retrieval{Limit: 100, Sort: []catalog.SortKey{{Sort: "title"}}})
	if err != nil {
		t.Fatal(err)
	}
	var lines strings.Builder
	for _, d := range found.Records {
		fmt.Fprintln(&lines, d.Record.Code, d.Record.Title, d.Record.Author, d.Record.Year, d.Record.Formats, d.Record.Subjects, d.Record.WebLinks())
		for _, c := range d.Copies {
			library, _ := state.Tree.Get(c.Library)
			fmt.Fprintln(&lines, " ", library.Code, library.Name, c.Barcode, c.CallNumber, c.Location, c.Available, c.OnLoan)
		}
	}
	return lines.String()
}

func TestOneLaurelMirrorsAnother(t *testing.T) {
	t.Parallel()
	r, mirror := newRepository(t, protocoltest.Consortium(t)), dbtest.New(t)
	address, _ := url.Parse(r.base)
	sync := func(step string, records int) {
		t.Helper()
		runner := connection.Runner{Store: mirror, Zone: time.UTC, Now: time.Now}
		report, err := runner.Run(t.Context(), harvester.Source{URL: address}.Connection(0), connection.Options{})
		if err != nil || report.Rejected() > 0 {
			t.Fatalf("%s: %v, %v", step, err, report.Rejects)
		}
		r.same(step, holdings(t, mirror), holdings(t, r.store))
		if tally := report.Total(catalog.Records); tally.Added+tally.Updated+tally.Unchanged+tally.Removed != records {
			t.Errorf("%s: %+v, want %d records in all", step, tally, records)
		}
		r.age()
	}
	sync("at first", 6)
	sync("with no change", 0)

	const items = "barcode,record,owner,status,hidden\n"
	r.change("items.csv", items+"1,emma,ELM,Withdrawn,\n2,hobbit,OAK 2,In transit,\n8,emma,ELM,Checked out,\n6,women,OAK 2,Available,yes\n")
	r.change("deleted.mrk", "=LDR  00000dam a2200000 a 4500\n=001  odd\n")
	r.change("records.csv", "id,title\nnew,Just in\n")
	sync("after changes and deletions", 5)

	r.change("items.csv", items+"9,women,ELM,Available,\n")
	sync("after a record has come back with another copy", 1)
}
