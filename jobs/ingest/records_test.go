package ingest_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/ingest"
	"laurel/jobs/ingest/ingesttest"
)

// marcXML wraps records, each given as its status and its fields.
func marcXML(records ...string) string {
	var out strings.Builder
	for _, record := range records {
		fmt.Fprintf(&out, "<record><leader>00000%cam a2200000 a 4500</leader>%s</record>\n", record[0], record[1:])
	}
	return `<collection xmlns="http://www.loc.gov/MARC21/slim">` + "\n" + out.String() + "</collection>\n"
}

// field makes a data field of subfields that each begin with their code.
func field(tag string, subfields ...string) string {
	out := `<datafield tag="` + tag + `" ind1="4" ind2="0">`
	for _, subfield := range subfields {
		out += `<subfield code="` + subfield[:1] + `">` + subfield[1:] + `</subfield>`
	}
	return out + `</datafield>`
}

func titled(id, title string) string {
	return `n<controlfield tag="001">` + id + `</controlfield>` + field("245", "a"+title)
}

func deleted(id string) string { return `d<controlfield tag="001">` + id + `</controlfield>` }

func TestRecordsAreAddedUpdatedAndDeleted(t *testing.T) {
	s := emptySite(t)
	s.load(settings{}, files{"a.xml": marcXML(
		titled("1", "Emma")+field("020", "a0-306-40615-2")+field("856", "uhttps://example.org/a\\b", "9EAST"), titled("2", "Dune"), titled("3", "Kim"))})
	s.has(`SELECT identifier FROM record_identifiers`, "isbn:9780306406157")
	s.has(`SELECT code FROM links JOIN libraries ON id = library_id`, "EAST")
	created := s.rows(`SELECT created FROM records ORDER BY code`)

	next := files{"a.xml": marcXML(titled("1", "Emma again"), deleted("2"), deleted("3"), titled("3", "Kim"), deleted("4"))}
	s.counted(s.load(settings{}, next), catalog.Records, [5]int{1, 1, 1, 2, 0})
	s.has(visibleQuery, "1", "3")
	s.has(`SELECT created FROM records ORDER BY code`, created...)
	s.has(`SELECT record_id FROM links UNION SELECT record_id FROM record_identifiers`)
}

func TestTwoRecordsWithOneIDAreReported(t *testing.T) {
	s := emptySite(t)
	contents := files{"a.xml": marcXML(titled("1", "Emma"), titled("1", "Emma"), titled("1", "Dune")+field("952", "aMAIN", "pb1", "yBK"))}
	for _, counts := range [][5]int{{1, 0, 1, 0, 1}, {0, 0, 2, 0, 1}} {
		report := s.load(settings{}, contents)
		s.counted(report, catalog.Records, counts)
		s.rejected(report, `a.xml, record 3: an earlier, different record has the id "1"`, `a.xml, record 3: the record of item "b1" was rejected`)
		s.has(`SELECT description::json->'title'->>'proper' FROM record_details`, "Emma")
	}
}

func TestKohasItemsAndLifetimeLoans(t *testing.T) {
	s := emptySite(t)
	s.load(settings{}, files{"koha.xml": marcXML(
		titled("x", "Emma") + field("952", "aMAIN", "bEAST", "pb1", "911", "l3") + field("952", "aMAIN", "pb2", "912", "l4") + field("999", "c1", "d1"))})
	s.has(`SELECT barcode, number, code FROM items JOIN libraries l ON l.id = library_id ORDER BY 1`, "b1,11,EAST", "b2,12,MAIN")
	s.has(`SELECT name, value FROM lists JOIN list_entries ON list_id = lists.id`, "Lifetime loans,7")
}

func TestAnExportImportsToTheSameCatalogue(t *testing.T) {
	s := emptySite(t)
	s.load(settings{}, files{"records.csv": "id,title,source,created\nt 1,\"Tab\there & <there>\",Local,1919-07-01 10:30\n"})
	s.load(settings{IDField: "907a", Library: "EAST", Source: "vendor"}, files{"a.xml": marcXML(
		titled("1", "Emma") + field("856", "uhttps://example.org/") + field("907", "a.b17"))})
	const query = `SELECT code, source_id, created, attributes, description, library_id
		FROM records r JOIN record_details d ON d.record_id = id LEFT JOIN links l ON l.record_id = id ORDER BY 1`
	before := s.rows(query)

	var records, badges bytes.Buffer
	if err := ingest.ExportRecords(t.Context(), s.store, &records); err != nil {
		t.Fatal(err)
	}
	if err := ingest.ExportBadges(t.Context(), s.store, &badges); err != nil {
		t.Fatal(err)
	}
	report := s.load(settings{Replace: true}, files{"out.xml": records.String(), "out.json": badges.String()})
	s.has(query, before...)
	if total := report.Total(catalog.Badges); total.Unchanged == 0 || total != (catalog.Tally{Kind: catalog.Badges, Unchanged: total.Unchanged}) {
		t.Errorf("the badges changed: %+v", total)
	}
}

func TestRealLibrariesImportAndThenStayUnchanged(t *testing.T) {
	for folder, want := range map[string]map[catalog.DataKind][2]int{
		"scoring/library":    {catalog.Records: {400, 0}, catalog.Items: {1017, 0}, catalog.Loans: {8095, 0}, catalog.Uses: {687, 0}, catalog.Badges: {36, 0}},
		"concerto":           {catalog.Records: {262, 0}, catalog.Loans: {476, 10}, catalog.Holds: {262, 1}}, // two records are missing
		"shakespeare-and-co": {catalog.Records: {6011, 0}, catalog.Loans: {20607, 0}},
	} {
		t.Run(folder, func(t *testing.T) {
			path := dbtest.Data(t, folder)
			s := emptySite(t)
			const indexes = `SELECT indexdef FROM pg_indexes WHERE schemaname = current_schema() ORDER BY 1`
			schema := s.rows(indexes)
			first := ingesttest.Paths(t, s.store, path)
			before := s.versions()
			second := ingesttest.Paths(t, s.store, path)
			for kind, counts := range want {
				s.counted(first, kind, [5]int{counts[0], 0, 0, 0, counts[1]})
				s.counted(second, kind, [5]int{0, 0, counts[0], 0, counts[1]})
			}
			if after := s.versions(); after != before {
				t.Errorf("the second import wrote rows:\n%s\nwas\n%s", after, before)
			}
			s.has(indexes, schema...)
		})
	}
}

func TestEmbeddedItemsReplaceOnlyTheirOwnKind(t *testing.T) {
	s := emptySite(t)
	kept := titled("1", "Emma") + field("952", "aMAIN", "pkept", "yBK")
	s.load(settings{}, files{"a.xml": marcXML(kept + field("952", "aMAIN", "pweeded", "yBK")), "items.csv": "barcode,record,owner\nlisted,1,MAIN\n"})
	s.load(settings{Replace: true}, files{"a.xml": marcXML(kept)})
	s.has(`SELECT barcode FROM items WHERE withdrawn`, "weeded")
}
