package marc_test

import (
	"fmt"
	"strings"
	"testing"

	"laurel/jobs/ingest/marc"
)

func xmlRecord(title string) string {
	return `<record><leader>` + bookLeader + `</leader><datafield tag="245" ind1="1" ind2="0"><subfield code="a">` +
		title + "</subfield></datafield></record>\n"
}

func TestXML(t *testing.T) {
	a, b, c := xmlRecord("A"), xmlRecord("B"), xmlRecord("C")
	between := func(middle string) string { return "<collection>\n" + a + middle + c + "</collection>" }
	oai := func(body string) string { return "<OAI-PMH><ListRecords>" + body + "</ListRecords></OAI-PMH>" }
	harvested := "<record><header><identifier>x</identifier></header><metadata>" + a + "</metadata></record>"
	malformed := expectation{titles: "A|C", broken: "record 2 (line 3): the XML is not well formed"}
	fileCases{
		"one record":         {a, expectation{titles: "A"}},
		"no collection":      {a + b, expectation{titles: "A|B"}},
		"two documents":      {between("") + `<?xml version="1.0"?>` + between(""), expectation{titles: "A|C|A|C"}},
		"empty collection":   {`<collection xmlns="http://www.loc.gov/MARC21/slim"/>`, expectation{}},
		"prefix":             {strings.NewReplacer("</", "</m:", "<", "<m:").Replace(between(b)), expectation{titles: "A|B|C"}},
		"other quoting":      {strings.NewReplacer(`="`, " = '", `"`, "'").Replace(a), expectation{titles: "A"}},
		"references":         {xmlRecord("&lt;&amp;amp;&#233;&#xE9;&eacute;&#0;"), expectation{titles: "<&amp;ééé"}},
		"CDATA and comments": {between("<!-- " + b + " -->" + xmlRecord("<![CDATA[<B&amp;>]]><!-- x -->!")), expectation{titles: "A|<B&amp;>!|C"}},
		"control characters": {xmlRecord("A\x00\x1f&#31;B\r\nC"), expectation{titles: "A  B C"}},
		"bare ampersand":     {xmlRecord("Q&A"), expectation{titles: "Q&A", notice: "&"}},
		"declared entity":    {`<!DOCTYPE r [<!ENTITY e "boom">]>` + xmlRecord("&e;"), expectation{titles: "&e;", notice: "&"}},
		"declared encoding":  {`<?xml version="1.0" encoding="ISO-8859-2"?>` + xmlRecord("\xa3\xf3d\xbc"), expectation{titles: "Łódź"}},
		"false declaration":  {`<?xml version="1.0" encoding="ISO-8859-1"?>` + xmlRecord("Łódź"), expectation{titles: "Łódź"}},
		"saved as ANSI":      {`<?xml version="1.0" encoding="UTF-8"?>` + xmlRecord("caf\xe9"), expectation{titles: "café", notice: "Windows-1252"}},
		"no leader":          {strings.Replace(a, bookLeader, "", 1), expectation{titles: "A", notice: "leader"}},
		"bare angle bracket": {between(xmlRecord("1 < 2")), malformed},
		"text like a tag":    {between(xmlRecord("1955-<1957>")), malformed},
		"subfield left open": {between(strings.Replace(b, "</subfield>", "", 1)), malformed},
		"quote left open":    {between(strings.Replace(b, `code="a"`, `code="a`, 1)), malformed},
		"record left open":   {between(strings.Replace(b, "</record>", "", 1)), malformed},
		"record not opened":  {between(strings.Replace(b, "<record>", "", 1)), expectation{titles: "A|C", broken: "opening tag"}},
		"last left open":     {"<collection>" + a + b[:len(b)-10] + "</collection>", expectation{titles: "A", broken: "closing tag"}},
		"no tag":             {between(strings.Replace(b, `tag="245"`, "", 1)), expectation{titles: "A|C", broken: "no valid tag"}},
		"empty record":       {between("<record></record>"), expectation{titles: "A|C", broken: "no fields"}},
		"OAI-PMH":            {oai(harvested + harvested), expectation{titles: "A|A"}},
		"OAI-PMH deletion":   {oai(`<record><header status="deleted"><identifier/></header></record>` + harvested), expectation{titles: "A", broken: "skipped"}},
		"OAI-PMH error":      {`<OAI-PMH><error code="badVerb">no</error></OAI-PMH>`, expectation{fatal: "badVerb"}},
	}.run(t)
}

func TestParseXML(t *testing.T) {
	entry, err := marc.ParseXML([]byte(strings.Replace(xmlRecord("A"), bookLeader, " dgm a22 a 4500", 1)))
	check(t, err)
	if got := entry.Record; got.Leader != "00000dgm a2200000   4500" || got.First("245").Get('a') != "A" {
		t.Errorf("got %q", got)
	}
	for _, bad := range []string{"", "<record/>", "<record><leader>", "text"} {
		if _, err := marc.ParseXML([]byte(bad)); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func marcEditRecord(title string) string {
	return "=LDR  00000nam\\a2200000\\a\\4500\n=001  1\n=245  1\\$a" + title + "$cA. Writer\n\n"
}

func TestMarcEdit(t *testing.T) {
	a, c := marcEditRecord("A"), marcEditRecord("C")
	fileCases{
		"no blank lines":   {strings.ReplaceAll(a+c, "\n\n", "\n"), expectation{titles: "A|C"}},
		"double spaced":    {strings.ReplaceAll(a+c, "\n", "\n\n"), expectation{titles: "A|C"}},
		"Windows lines":    {strings.ReplaceAll(a+c, "\n", "\r\n"), expectation{titles: "A|C"}},
		"Macintosh lines":  {strings.ReplaceAll(a+c, "\n", "\r"), expectation{titles: "A|C"}},
		"no last line end": {strings.TrimSpace(a + c), expectation{titles: "A|C"}},
		"no leaders":       {"=001  1\n=245  10$aA\n\n=001  2\n=245  10$aC", expectation{titles: "A|C", notice: "leader"}},
		"mnemonics":        {marcEditRecord("{Lstrok}{acute}od{E2}z {eacute} {dollar}5 {U+20AC} {bsol}"), expectation{titles: `Łódź é $5 € \`}},
		"escapes":          {marcEditRecord("{esc}(NmIR{esc}(B é"), expectation{titles: "Мир é"}},
		"mere braces":      {marcEditRecord("{12} {x} {a, b} {"), expectation{titles: "{12} {x} {a, b} {"}},
		"pasted from mail": {strings.ReplaceAll(a, "=245  ", "=245\u00a0 ") + strings.ReplaceAll(c, "=245  ", "=245 \u00a0"), expectation{titles: "A|C"}},
		"wrapped line":     {marcEditRecord("A long\ntitle"), expectation{titles: "A long title"}},
		"bad line":         {a + strings.Replace(a, "=001  ", "=0001", 1) + c, expectation{titles: "A|C", broken: "record 2 (line 5): line 6"}},
	}.run(t)
}

func jsonRecord(title string) string {
	return fmt.Sprintf(`{"leader":%q,"fields":[{"001":"1"},{"245":{"ind1":"1","ind2":" ","subfields":[{"a":"%s"},{"c":"A. Writer"}]}}]}`, bookLeader, title)
}

func TestJSON(t *testing.T) {
	a, b, c := jsonRecord("A"), jsonRecord("B"), jsonRecord("C")
	malformed := expectation{titles: "A|C", broken: "record 2 (line 2): the JSON is not well formed"}
	fileCases{
		"array":             {"[" + a + ",\n" + b + "]\n", expectation{titles: "A|B"}},
		"lines":             {a + "\n" + b + "\n", expectation{titles: "A|B"}},
		"escapes":           {jsonRecord(`\"}\u00e9\u0000\\`), expectation{titles: `"}é\`}},
		"saved as ANSI":     {jsonRecord(`caf` + "\xe9"), expectation{titles: "café", notice: "Windows-1252"}},
		"Shift JIS":         {jsonRecord("\x95\\"+"A") + a, expectation{titles: "A", broken: "--encoding"}},
		"half a record":     {a + "\n" + b[:60] + "\n" + c, malformed},
		"quote not escaped": {"[" + a + ",\n" + jsonRecord(`12" single`) + ",\n" + c + "]", malformed},
		"brace too many":    {"[" + a + ",\n" + strings.Replace(b, `"1"}`, `"1"}}`, 1) + ",\n" + c + "]", malformed},
		"broken last":       {"[" + a + ",\n" + c + ",\n" + strings.Replace(b, `"1"}`, `"1"}}`, 1) + "]", expectation{titles: "A|C", broken: "record 3"}},
		"another shape":     {a + `{"leader":"x","fields":{"001":"1"}}` + c, expectation{titles: "A|C", broken: "not a MARC record"}},
	}.run(t)
}
