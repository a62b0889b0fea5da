package sru_test

import (
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"

	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/handlers/internal/protocoltest"
	"laurel/handlers/internal/sru"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func TestSRU(t *testing.T) {
	t.Parallel()
	base := protocoltest.Serve(t, &sru.Handler{Engine: search.New(protocoltest.Consortium(t))}) + "/sru"
	for name, test := range map[string]func(*testing.T, string){
		"matching": testMatching, "sorting": testSorting, "query diagnostics": testQueryDiagnostics, "request diagnostics": testRequestDiagnostics,
		"versions": testVersions, "records": testRecords, "explain": testExplain, "any query": testAnyQuery, "yaz-client": testYaz,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, base)
		})
	}
}

func find(t *testing.T, base, query string) protocoltest.Element {
	t.Helper()
	return protocoltest.Ask(t, base+"?query="+url.QueryEscape(query), "")
}

func condition(answer protocoltest.Element) string {
	return strings.TrimPrefix(answer.Texts("uri"), "info:srw/diagnostic/1/")
}

func same(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func testMatching(t *testing.T, base string) {
	for query, want := range map[string]string{
		`emma`:               "e/8 é|emma",
		`cql.allRecords = 1`: "e/8 é|emma|hobbit|nature|odd|women",
		`secret`:             "",

		`dc.title = "winter emma"`:                 "e/8 é",
		`dc.title adj "winter emma"`:               "",
		`dc.title ADJ "in winter"`:                 "e/8 é",
		`title any "winter hobbit"`:                "e/8 é|hobbit",
		`dc.title cql.all/stem "dragon women"`:     "women",
		`dc.title == emma`:                         "emma",
		`dc.title exact "Hobbit"`:                  "hobbit",
		`dc.title == "the hobbit"`:                 "hobbit",
		`dc.title == "emma i?*"`:                   "e/8 é",
		`dc.title = *`:                             "e/8 é|emma|hobbit|nature|odd|women",
		`dc.subject = *`:                           "hobbit|women",
		`dc.title = *mma`:                          "e/8 é|emma",
		`dc.title any "n* hobbit"`:                 "hobbit|nature|odd",
		`dc.creator = "austen j*"`:                 "emma",
		`dc.title all "the emma"`:                  "",
		`dc.title == "emma in*"`:                   "e/8 é",
		`dc.title = ^dragons`:                      "",
		`dc.title = dragons^`:                      "women",
		`dc.title any "^women ^back"`:              "women",
		`dc.title = hob*`:                          "hobbit",
		`dc.title = wom?n`:                         "women",
		`dc.title = wom?`:                          "",
		`dc.title = dr*ns`:                         "women",
		`dc.title adj "the* and"`:                  "hobbit",
		`dc.title adj "hob* and"`:                  "",
		`dc.title = hob\*`:                         "",
		`dc.title =/unmasked hob*`:                 "",
		`dc.creator == "Jane Austen"`:              "emma",
		`dc.creator == "Austen, Jane, 1775-1817"`:  "emma",
		`dc.creator == austen`:                     "",
		`bath.corporateName = jane`:                "",
		`bath.corporateName = society`:             "emma",
		`bath.personalName = society`:              "",
		`dc.publisher = penguin`:                   "e/8 é|emma",
		`dc.subject == dragons`:                    "women",
		`laurel.callNumber = 823.9`:                "hobbit",
		`bath.isbn = 978-0-261-10221-7`:            "hobbit",
		`bath.isbn any "0261102214 9999999999999"`: "hobbit",
		`bath.isbn = 00280836`:                     "",
		`bath.isbn = 9780261*`:                     "hobbit",
		`bath.issn = 00280836`:                     "nature",
		`dc.identifier = urn:isbn:0261102214`:      "hobbit",
		`rec.id = "e/8 é"`:                         "e/8 é",
		`rec.identifier any "emma suppressed"`:     "emma",
		`rec.id = unshelved`:                       "",
		`dc.language = fr`:                         "women",
		`dc.type = MovingImage`:                    "women",
		`dc.format <> book and emma`:               "e/8 é",
		`bath.possessingInstitution = "oak 2"`:     "e/8 é|emma|women",
		`bath.possessingInstitution = secretlib`:   "",
		`dc.date = 1937`:                           "hobbit",
		`dc.date < 1869`:                           "emma",
		`dc.date within "1869 1937"`:               "hobbit|nature",
		`dc.date <> 1937 and emma`:                 "emma",

		// Booleans group from the left, with no precedence.
		`hobbit or emma and dc.date = 1815`:          "emma",
		`hobbit or (emma and dc.date = 1815)`:        "emma|hobbit",
		`hobbit OR dc.date > 1990`:                   "hobbit|women",
		`emma not dc.title == emma`:                  "e/8 é",
		`dc.title == nature or dc.publisher = allen`: "hobbit|nature",
		`dragons not (dragons not hobbit)`:           "hobbit",

		`> x = "info:srw/cql-context-set/1/dc-v1.1" x.title = hobbit`:         "hobbit",
		`> "http://zing.z3950.org/cql/bath/2.0/" name any "tolkien nobody"`:   "hobbit",
		`(>dc="http://zing.z3950.org/cql/bath/2.0/" dc.name=austen) and emma`: "emma",

		// What is syntax to the catalogue's own search box is text here.
		`dc.title = "war AND peace \"NOT\""`: "odd",
		`"emma OR hobbit"`:                   "",
		`"emma -winter"`:                     "e/8 é",
		`"title:x"`:                          "odd",
		`"author:austen"`:                    "",
		`"&& (( ))"`:                         "",
		`and`:                                "hobbit|odd|women",
	} {
		answer := find(t, base, query)
		ids := strings.Split(answer.Texts("recordIdentifier"), "|")
		slices.Sort(ids)
		same(t, query, strings.Join(ids, "|")+condition(answer), want)
	}
	same(t, "at a branch", find(t, base+"/OAK%202", "dragons").Texts("recordIdentifier"), "women")
	same(t, "searchTerms", protocoltest.Ask(t, base+"?queryType=searchTerms&query=back+and+again", "").Texts("recordIdentifier"), "hobbit")
}

func testSorting(t *testing.T, base string) {
	for keys, want := range map[string]string{
		"dc.title":                 "emma|e/8 é|hobbit|nature|odd|women",
		"dc.title/sort.descending": "women|odd|nature|hobbit|e/8 é|emma",
		"dc.creator/descending dc.title/descending":    "hobbit|women|e/8 é|emma|odd|nature",
		"dc.date/sort.missingHigh":                     "emma|nature|hobbit|women|e/8 é|odd",
		"dc.date/sort.descending":                      "women|hobbit|nature|emma|e/8 é|odd",
		"laurel.popularity title":                      "women|emma|e/8 é|hobbit|nature|odd",
		"popularity/sort.ascending dc.date/descending": "hobbit|nature|emma|e/8 é|odd|women",
	} {
		same(t, keys, find(t, base, "cql.allRecords=1 sortBy "+keys).Texts("recordIdentifier"), want)
	}
	same(t, "popularity", find(t, base, "hobbit or dc.date=1999 sortby popularity").Texts("recordIdentifier"), "women|hobbit")
	same(t, "relevance", find(t, base, "hobbit or dc.date=1999 sortby relevance").Texts("recordIdentifier"), "hobbit|women")
	same(t, "sortKeys", protocoltest.Ask(t, base+"?query=emma&sortKeys=title,,0", "").Texts("recordIdentifier"), "e/8 é|emma")

	page := protocoltest.Ask(t, base, "query=cql.allRecords%3D1+sortBy+title&startRecord=2&maximumRecords=3")
	same(t, "a page", fmt.Sprint(page.Texts("numberOfRecords"), " ", page.Texts("recordPosition"), " ", page.Texts("nextRecordPosition")), "6 2|3|4 5")
	same(t, "its records", page.Texts("recordIdentifier"), "e/8 é|hobbit|nature")
	same(t, "after the last page", protocoltest.Ask(t, base+"?query=emma&startRecord=2", "").Texts("nextRecordPosition"), "")
}

func testQueryDiagnostics(t *testing.T, base string) {
	for query, want := range map[string]string{
		`emma and`: "10", `jane austen`: "10", `dc.title =`: "10", `emma sortBy`: "10", `(emma`: "13", `emma)`: "13", `()`: "13", `"emma`: "14", `"emma\"`: "14",
		`foo.title = emma`: "15", `>dc="urn:other" dc.title = emma`: "15", `dc.colour = red`: "16", `bath.title = emma`: "16", `popularity > 3`: "16",
		`dc.title near emma`: "19", `dc.title < emma`: "22", `dc.title =/fuzzy emma`: "20", `dc.title =/respectCase emma`: "20",
		`dc.creator =/stem austen`: "20", `em\ma`: "26", `dc.title = ""`: "27", `rec.id = em*`: "28", `bath.isbn = 9*`: "29", `rec.id = ^emma`: "31",
		`em^ma`: "32", `dc.title adj "in ^winter"`: "32", `dc.date > soon`: "36", `dc.date within 1999`: "36", `emma prox/distance<3 winter`: "39",
		`emma and/rel.combine=sum winter`: "46", `cql.resultSetId = 1`: "50", `emma sortBy dc.subject`: "88",
		`emma sortBy title/respectCase`: "91", `emma sortBy title/missingOmit`: "92", `emma sortBy title/missingLow`: "92",
		strings.Repeat("a or ", 51) + "a": "38", strings.Repeat("(", 900): "13", strings.Repeat("a", 4001): "12", strings.Repeat("a", 1001): "23",
	} {
		answer := find(t, base, query)
		same(t, query, condition(answer)+" "+answer.Texts("numberOfRecords"), want+" 0")
	}
}

func testRequestDiagnostics(t *testing.T, base string) {
	const search = "?version=1.2&operation=searchRetrieve&query=emma"
	for address, want := range map[string]string{
		"?operation=update": "4", "?version=1.2&operation=scan&scanClause=a": "4", "?scanClause=a": "4", "?version=3.0&query=a": "5",
		search + "&startRecord=0": "6", search + "&maximumRecords=many": "6", search + "&query=other": "6", "?query=%FF": "6", "?query=%zz": "6",
		"?query=a&queryType=sparql": "6", "?version=1.2&operation=searchRetrieve": "7", "?version=1.2&query=emma": "7", "?startRecord=1": "7",
		search + "&colour=red": "8", search + "&startRecord=3": "61", search + "&startRecord=99999999999999999999": "61", search + "&recordSchema=mods": "66",
		search + "&recordPacking=packed": "71", "?query=a&recordXMLEscaping=json": "71", search + "&recordXPath=/a": "72", search + "&stylesheet=a.xsl": "110",
		"?query=a+sortBy+title&sortKeys=title": "96", "/secretlib?query=emma": "235",
		search + "&x-other=1&resultSetTTL=9&maximumRecords=0": "", "?query=nothing&recordPacking=packed": "",
	} {
		same(t, address, condition(protocoltest.Ask(t, base+address, "")), want)
	}
}

func testVersions(t *testing.T, base string) {
	const one, two = "http://www.loc.gov/zing/srw/", "http://docs.oasis-open.org/ns/search-ws/"
	for _, c := range []struct{ parameters, namespace, diagnostics, packing string }{
		{"version=1.1&operation=searchRetrieve", one, one + "diagnostic/", "recordPacking"},
		{"version=1.2&operation=searchRetrieve", one, one + "diagnostic/", "recordPacking"},
		{"version=2.0", two + "sruResponse", two + "diagnostic", "recordXMLEscaping"},
		{"", two + "sruResponse", two + "diagnostic", "recordXMLEscaping"},
	} {
		answer := protocoltest.Ask(t, base, c.parameters+"&query=hobbit&"+c.packing+"=string")
		same(t, c.parameters, answer.XMLName.Space+" "+answer.Texts(c.packing), c.namespace+" string")
		var record protocoltest.Element
		if err := xml.Unmarshal([]byte(answer.Texts("recordData")), &record); err != nil || record.XMLName.Space != "http://www.loc.gov/MARC21/slim" {
			t.Errorf("%s: the escaped record is %v: %v", c.parameters, record.XMLName, err)
		}
		same(t, c.parameters, protocoltest.Ask(t, base, c.parameters+"&query=(").First("uri").XMLName.Space, c.diagnostics)
	}
}

func testRecords(t *testing.T, base string) {
	var lines []string
	emma := find(t, base, "rec.id=emma")
	for _, field := range emma.All("datafield") {
		lines = append(lines, field.Attribute("tag")+" "+field.Texts("subfield"))
	}
	same(t, "001", emma.First("controlfield").Text, "emma")
	same(t, "fields", strings.Join(lines, "\n"), `035 00280836
035 (OCoLC)ocm123
100 Austen, Jane,|1775-1817.
245 Emma /|Jane Austen.
260 London :|Penguin,|1815.
710 Austen Society.
852 ELM|ELM|FIC AUS|1|Available
852 OAK 2|OAK 2|FIC AUS|2|Checked out`)

	odd := find(t, base, "rec.id=odd").First("datafield")
	same(t, "what the schema forbids", odd.Attribute("ind1")+odd.Attribute("ind2")+odd.Texts("subfield"), `  War AND <peace> & "NOT" ]]> title:x`)

	dc := protocoltest.Ask(t, base+"?query=hobbit&recordSchema=dc", "").First("dc")
	same(t, "namespaces", dc.XMLName.Space+" "+dc.First("title").XMLName.Space, "info:srw/schema/1/dc-schema http://purl.org/dc/elements/1.1/")
	same(t, "Dublin Core", strings.Join([]string{dc.Texts("creator"), dc.Texts("subject"), dc.Texts("date"), dc.Texts("type"), dc.Texts("identifier")}, "; "),
		"Tolkien, J. R. R.; Dragons -- Fiction; 1937; Text; "+strings.TrimSuffix(base, "/sru")+"/record/hobbit|urn:isbn:0261102214")
}

// testExplain tries everything that the explain record offers.
func testExplain(t *testing.T, base string) {
	answer := protocoltest.Ask(t, base, "")
	same(t, "title", answer.First("databaseInfo").Texts("title"), "Town & Country")
	same(t, "address", "http://"+answer.Texts("host")+":"+answer.Texts("port")+"/"+answer.Texts("database"), base)
	for _, index := range answer.All("index") {
		name := index.First("name").Attribute("set") + "." + index.Texts("name")
		for _, relation := range index.All("supports") {
			query := fmt.Sprintf(`%s %s "%s"`, name, relation.Text, map[bool]string{true: "1900 2000", false: "1900"}[relation.Text == "within"])
			same(t, query, condition(find(t, base, query)), "")
		}
		same(t, "sorting by "+name, fmt.Sprint(condition(find(t, base, "emma sortBy "+name)) == ""), index.Attribute("sort"))
	}
}

// testAnyQuery requires an answer in XML, and so no failure of the server, for whatever is made of CQL's pieces.
func testAnyQuery(t *testing.T, base string) {
	random := rand.New(rand.NewPCG(1, 2))
	clauses := []string{"dc.title = ", "dc.title == ", "anywhere adj ", "dc.publisher any ", "bath.isbn = ", "dc.date <= ", "rec.id any ", "callNumber = "}
	pieces := []string{"emma", "wo", "1937", " ", " ", "*", "?", "^", `\*`, `\"`, `\\`, "-", "(", ":", "OR", "ü", "戦争", "\x01", "'", "&", "+", "["}
	for range 300 {
		query := clauses[random.IntN(len(clauses))] + `"`
		for range 1 + random.IntN(5) {
			query += pieces[random.IntN(len(pieces))]
		}
		if answer := find(t, base, query+`"`); answer.Texts("numberOfRecords") == "6" && !strings.ContainsAny(query, "*?") {
			t.Errorf(`%s" matches every record`, query)
		}
	}
}

func testYaz(t *testing.T, base string) {
	for _, binding := range []string{"get 1.1", "get 1.2", "post 1.2", "soap 1.2", "get 2.0", "post 2.0"} {
		output := protocoltest.Run(t, "yaz", "sru "+binding+"\nopen "+base+"\nquerytype cql\n"+
			"find dc.title=emma sortBy dc.title\nschema marcxml\nshow 1\nschema dc\nshow 2\nfind dc.colour=red\nexplain\nquit\n", "yaz-client")
		for _, want := range []string{"Number of hits: 2", "Jane Austen.</subfield>", "<dc:title>Emma in winter", "info:srw/diagnostic/1/16", "<indexInfo>"} {
			if !strings.Contains(output, want) {
				t.Fatalf("sru %s: no %q in\n%s", binding, want, output)
			}
		}
	}
}
