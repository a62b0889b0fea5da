package counter_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/ingest/counter"
	"laurel/jobs/ingest/table"
)

// reading is all that came of a file.
type reading struct {
	figures map[string]int64 // by everything but the count
	total   int64
	remarks []string // the type, rejections, notices and any error
}

func (r reading) String() string {
	var lines []string
	for _, key := range slices.Sorted(maps.Keys(r.figures)) {
		lines = append(lines, fmt.Sprintf("%s = %d", key, r.figures[key]))
	}
	return strings.Join(append(lines, r.remarks...), "\n")
}

func readFile(path string) reading {
	r := reading{figures: map[string]int64{}}
	sheet := ""
	if found, _ := counter.Survey(path, table.Options{}); len(found) > 0 {
		sheet = found[0].Sheet
	}
	err := counter.Read(path, sheet, table.Options{}, func(report *counter.Report) error {
		r.remarks = append(r.remarks, report.String())
		err := report.Counts(func(c catalog.OnlineCount) error {
			r.figures[fmt.Sprintf("%s %s %s %v %s %s/%s/%s",
				c.Platform, c.Month, c.Title.Name, c.Title.Identifiers, c.Metric, c.DataType, c.AccessType, c.AccessMethod)] += c.Count
			r.total += c.Count
			return nil
		}, func(bad counter.Rejection) error {
			r.remarks = append(r.remarks, fmt.Sprintf("%s %d: %s", report.Unit, bad.Place, bad.Cause))
			return nil
		})
		r.remarks = append(r.remarks, report.Notices()...)
		return err
	})
	if err != nil {
		r.remarks = append(r.remarks, "error: "+err.Error())
	}
	return r
}

func isReport(path string) bool {
	found, _ := counter.Survey(path, table.Options{})
	return len(found) > 0
}

func write(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const (
	top     = "Report_Name,Title Report\nReport_ID,TR\nRelease,5.1\nReporting_Period,Begin_Date=2024-02-01; End_Date=2024-03-31\nCreated_By,Vendor\n\n"
	columns = "Title,Platform,ISBN,Metric_Type,Reporting_Period_Total,"
	emma    = "Emma,P,0-14-143958-0,Total_Item_Requests,"

	header5  = `"Report_Header":{"Report_ID":"TR","Release":"5"}`
	header51 = `"Report_Header":{"Report_ID":"TR","Release":"5.1"}`
	item51   = `{"Title":"Emma","Platform":"P","Item_ID":{"ISBN":"978-0-14-143958-7"},
		"Attribute_Performance":[{"Performance":{"Total_Item_Requests":{"2024-02":1200,"2024-03":3}}}]}`
)

func TestOneReportInManyForms(t *testing.T) {
	const want = "P 2024-02 Emma [isbn:9780141439587] Total_Item_Requests // = 1200\n" +
		"P 2024-03 Emma [isbn:9780141439587] Total_Item_Requests // = 3\nTR (Release 5.1)"
	forms := []string{
		`{` + header51 + `,"Report_Items":[` + item51 + `]}`,
		"\ufeff" + `{"Report_Items":[` + item51 + `],` + header51 + `}`,
		`[{"body":{` + header51 + `,"Report_Items":[` + item51 + `]},"response":{"status":200}}]`,
		`{"report_header":{"Report_ID":"tr","Release":5.1,"Exceptions":null},"Report_Items":[` + strings.Replace(item51, "1200", `"1200"`, 1) + `]}`,
		"Usage for the board\n\n" + top + columns + "Feb-2024,Mar-2024\n" + emma + "\"1,203\",\"1,200\",3\n",
		strings.NewReplacer(",", ";", "5.1", "5,1", "_", " ").Replace(top + columns + "Feb-2024,Mar-2024\n" + emma + "1.203,1.200,3\n"),
	}
	for _, months := range []string{
		"Feb-2024,Mar-2024", "Feb-24,Mar-24", "24-Feb,24-Mar", "February 2024,March 2024", "2024-02,2024-03", "02/2024,03/2024", "févr.-24,mars-24",
		"2024-02-01,2024-03-01", "2/1/2024,3/1/2024", "01/02/2024,01/03/2024", "2024-02-29,2024-03-31", "45323,45352", "2026-02-24,2026-03-24",
	} {
		forms = append(forms, top+columns+months+"\n"+emma+"1203,1200,3\n")
	}
	for _, form := range forms {
		if got := readFile(write(t, form)).String(); got != want {
			t.Errorf("%s\nread as\n%s", form, got)
		}
	}
}

func TestWhatIsSaidOfAReport(t *testing.T) {
	const months = "Feb-2024,Mar-2024\n"
	for _, c := range []struct {
		content string
		total   int64
		want    string
	}{
		{top + strings.TrimSuffix(columns, ",") + "\n" + emma + "5\n", 0, "error: the report has no monthly columns"},
		{strings.Replace(top, "03-31", "02-29", 1) + strings.TrimSuffix(columns, ",") + "\n" + emma + "5\n", 5, "P 2024-02 Emma"},
		{`{` + header5 + `,"Report_Items":[{"Platform":"P","Performance":[{"Period":{"Begin_Date":"2024-01-01","End_Date":"2024-12-31"}}]}]}`, 0, "no monthly columns"},
		{`{"Report_Header":{"Report_ID":"TR","Release":"5.1","Report_Attributes":{"Granularity":"Total"},
			"Report_Filters":{"Begin_Date":"2024-01-01","End_Date":"2024-12-31"}},"Report_Items":[` + item51 + `]}`, 0, "no monthly columns"},
		{top + columns + "Feb-2024,Feb-2024\n" + emma + "2,1,1\n", 0, "two columns for Feb 2024"},
		{top + columns + "Feb-2024,Q1-2024\n" + emma + "2,1,1\n", 0, `line 7: the heading "Q1-2024" is not a month`},
		{top + columns + months + emma + "9,1,1\n", 2, "do not add up to Reporting_Period_Total on line 8"},
		{top + columns + months + emma + "2,1,lots\n" + emma + "2,1,1\n", 2, `line 8: Mar 2024: "lots" is not a count`},
		{top + columns + months + "Emma,P,9.78014E+12,Total_Item_Requests,2,1,1\n", 0, `line 8: "9.78014E+12" is a number that a spreadsheet`},
		{top + columns + months + "Emma,,,Total_Item_Requests,2,1,1\n", 2, "Vendor 2024-02 Emma"},
		{top + columns + months, 0, "shows no use"},
		{top, 0, "shows no use"},
		{top + "Title,Publisher,Platform,ISBN,Metric,Feb-2024\nEmma,X,P,,Total_Item_Requests,1\n", 0, "no row of column headings"},
		{top + "Exceptions,3040: Partial Data; 2010: Requestor Is Not Authorized\n", 0, "error: the platform sent a SUSHI error instead of usage: exception 2010"},
		{strings.Replace(top, ",TR", ",TR_J3", 1), 0, "TR_J3 is not supported, since it shows only part of a report: download the Title Report (TR)"},
		{strings.Replace(top, ",TR", ",DR_D1", 1), 0, "download the Database Report (DR)"},
		{"Journal Report 1 (R4),Number of Successful Full-Text Article Requests\n", 0, "Release 4"},
		{columns + months + emma + "2,1,1\n", 0, "without the rows above its columns"},
		{`[{"Code":2020,"Message":"APIKey Invalid"}]`, 0, "exception 2020, APIKey Invalid"},
		{`{"Exception":{"Code":"1011","Message":"Report Queued for Processing"}}`, 0, "exception 1011"},
		{`{"Code":3030,"Message":"No Usage Available for Requested Dates"}`, 0, "shows no use"},
		{`{` + header51 + `,"Report_Items":[7,` + item51 + `]}`, 1203, "item 1: it cannot be a JSON number"},
		{`{` + header51 + `,"Report_Items":[` + item51 + `,`, 1203, "error: item 2: the JSON stops part-way"},
		{`{` + header51 + `,"Report_Items":[` + item51 + `]}{}`, 1203, "error: something follows the report"},
		{`{` + header51 + `,"Report_Items":[` + strings.Replace(item51, "Emma", "\xc9mile", 1) + `]}`, 1203, "Émile"},
		{`{` + header51 + `,"Report_Items":[` + strings.Replace(item51, "Emma", "\xc9mile", 1) + `]}`, 1203, "read as Windows-1252"},
		{`{` + header51 + `,"Report_Items":[{"Title":"` + strings.Repeat("x", counter.MaxItemBytes+1<<20), 0, "longer than the limit of 16 MiB"},
	} {
		path := write(t, c.content)
		if got := readFile(path); got.total != c.total || !strings.Contains(got.String(), c.want) || !isReport(path) {
			t.Errorf("%.400s\nread as\n%s\nwant a total of %d and %q", c.content, got, c.total, c.want)
		}
	}
}

func TestOtherFilesAreNotReports(t *testing.T) {
	for _, content := range []string{
		"", "barcode,checkout\n1,2024-01-01\n", `[{"name":"Most borrowed","scope":"A"}]`,
		`{"leader":"00000nam","fields":[{"001":"1"}]}`, `{"code":"BR1"}`, `{"broken`, "<collection/>",
	} {
		if isReport(write(t, content)) {
			t.Errorf("%q was taken for a report", content)
		}
	}
}

func TestWhoseUseItIs(t *testing.T) {
	const items = "Report_ID,IR\nRelease,5\nItem,Platform,DOI,ISBN,Print_ISSN,Parent_Title,Parent_ISBN,Parent_Online_ISSN,Data_Type,Metric_Type,Mar-2024\n"
	for row, want := range map[string]string{
		"Article,P,10.1000/a,,,Journal,,1234567x,Article":        "Journal [issn:1234-567X]",
		"Chapter,P,10.1000/a,,,Emma,0141439580,1234-5679,":       "Emma [isbn:9780141439587]",
		"Emma,P,,9780141439587,1234-5679,Series,,1234-5679,Book": "Emma [isbn:9780141439587]",
		"Film,P,https://doi.org/10.1000/ABC,N/A,,,,,Multimedia":  "Film [doi:10.1000/abc]",
		"Article,P,,,0000-0000,Newsletter,,,Article":             "Newsletter []",
	} {
		if got := readFile(write(t, items+row+",Total_Item_Requests,1\n")).String(); !strings.HasPrefix(got, "P 2024-03 "+want+" ") {
			t.Errorf("%s: got %s, want %s", row, got, want)
		}
	}
}

const parentLast = `{"Report_Header":{"Report_ID":"IR","Release":"5.1"},"Report_Items":[
	{"Items":[{"Item":"One","Platform":"P","Attribute_Performance":[{"Performance":{"No_License":{"2024-03":1}}}]}],
	 "Item_ID":{"Online_ISSN":"1234-5679"},"Title":"Journal"},
	{"Items":[{"Item":"Two","Platform":"P","Attribute_Performance":[{"Performance":{"No_License":{"2024-03":2}}}]}]}]}`

func TestAParentMayBeNamedAfterItsItems(t *testing.T) {
	const want = "P 2024-03 Journal [issn:1234-5679] No_License // = 1\nP 2024-03 Two [] No_License // = 2\nIR (Release 5.1)"
	if got := readFile(write(t, parentLast)).String(); got != want {
		t.Errorf("got\n%s", got)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(top + columns + "Feb-2024,24-Mar\n" + emma + "2,1,1\n")
	f.Add(`{` + header51 + `,"Report_Items":[` + item51 + `]}`)
	f.Add(parentLast)
	f.Fuzz(func(t *testing.T, content string) {
		for key, count := range readFile(write(t, content)).figures {
			if count <= 0 || strings.ContainsRune(key, 0) || strings.ToValidUTF8(key, "") != key {
				t.Errorf("%q = %d", key, count)
			}
		}
	})
}
