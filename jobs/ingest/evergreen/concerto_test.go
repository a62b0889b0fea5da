package evergreen_test

import (
	"encoding/csv"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
)

// fillFrom loads one of the dumps of Evergreen's own sample database.
func (p *pair) fillFrom(folder string) {
	table := func(name string) [][]string {
		rows, err := csv.NewReader(strings.NewReader(contents(p.T, dbtest.Data(p.T, folder, name+".csv")))).ReadAll()
		check(p.T, err)
		return rows[1:]
	}
	columns := map[string][][]string{}
	for _, column := range table("columns") {
		columns[column[0]] = append(columns[column[0]], column[1:])
	}
	tx, err := p.ils.BeginTx(p.Context(), nil)
	check(p.T, err)
	for name, definitions := range columns {
		var list []string
		for _, definition := range definitions {
			list = append(list, strings.Join(definition, " "))
		}
		schema, _, _ := strings.Cut(name, ".")
		_, err := tx.ExecContext(p.Context(), `CREATE SCHEMA IF NOT EXISTS `+schema+`; CREATE TABLE `+name+` (`+strings.Join(list, ", ")+`)`)
		check(p.T, err)
		insert, err := tx.PrepareContext(p.Context(), `COPY `+name+` FROM STDIN`)
		check(p.T, err)
		for _, row := range append(table(name), nil) { // the empty row ends the copy
			values := make([]any, len(row))
			for i, value := range row {
				if value != "" {
					values[i] = value
				}
			}
			_, err := insert.ExecContext(p.Context(), values...)
			check(p.T, err)
		}
		check(p.T, insert.Close()) // The next copy needs this one closed.
	}
	check(p.T, tx.Commit())
	p.change(`ANALYZE`)
}

func TestConcertoSyncsAsItImports(t *testing.T) {
	imported := dbtest.New(t)
	ingesttest.Paths(t, imported, dbtest.Data(t, "concerto"))
	p := newPairWithGrants(t, releasedGrants(t), func(p *pair) { p.fillFrom("evergreen-tables") })
	report := p.sync()
	if report.Rejected() > 0 {
		t.Errorf("rejected %v", report.Rejects)
	}
	// The files say nothing of hidden locations, losses or the prefixes of call numbers.
	for _, query := range []string{
		`SELECT code, year, attributes, description FROM records JOIN record_details ON record_id = id`,
		`SELECT barcode, code, owner, library, location, status, available, on_loan FROM (` + items + `) i`,
		`SELECT code, library, out, back, renewal FROM (` + loans + `) l WHERE barcode NOT LIKE '#%'`,
		holds,
	} {
		if got, want := rows(t, p.Store, query), rows(t, imported, query); got != want || want == "" {
			t.Errorf("%s: %d rows synced and %d imported differ", query, strings.Count(got, "\n")+1, strings.Count(want, "\n")+1)
		}
	}
	p.expect(`SELECT count(*) FROM libraries`, "(11)")
	p.expect(`SELECT name, definition->>'importance_scale' FROM badges`,
		`("Borrowed music",)`, `("Express copies",)`, `("For children",)`, `("Push down e-books",)`, `("Top Holds Over Last 5 Years",8)`)
	for _, tally := range p.sync().Totals() {
		if first := report.Total(tally.Kind); tally != (catalog.Tally{Kind: tally.Kind, Unchanged: first.Added + first.Unchanged}) {
			t.Errorf("the second sync gave %+v after %+v", tally, first)
		}
	}
}
