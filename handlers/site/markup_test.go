package site_test

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

// markup would be a formula in a spreadsheet, and would add an element or an attribute
// named xq from within any text, attribute, script, title or CDATA section.
const markup = `=1" xq="' xq='</script></title></textarea>]]><xq>&xq; garden`

// markedUpLibrary has markup wherever a file can put text.
func markedUpLibrary(t *testing.T) *stafftest.Site {
	t.Helper()
	cell := `"` + strings.ReplaceAll(markup, `"`, `""`) + `"`
	var records strings.Builder
	for id := range 3 {
		fmt.Fprintf(&records, "=LDR  00000nam a2200000 a 4500\n=001  %d\n=245  10$a%s %d$b%[2]s$c%[2]s\n", id, markup, id/2)
		for _, tag := range strings.Fields("020 022 100 246 250 264 300 490 500 505 520 586 650 655 700 830") {
			fmt.Fprintf(&records, "=%s  10$a%s$b%[2]s$v%[2]s\n", tag, markup)
		}
		fmt.Fprintf(&records, "=856  40$uhttps://example.com/%s$y%[1]s\n=856  40$ujavascript:xq()\n\n", markup)
	}
	name, err := json.Marshal(markup)
	must(t, err)
	fill := strings.NewReplacer("CELL", cell, "NAME", string(name)).Replace
	store := dbtest.New(t)
	report := ingesttest.Paths(t, store, ingesttest.Folder(t, map[string]string{
		"=<xq>.mrk":           records.String(),
		"libraries.csv":       fill("code,name,parent\nTOP,CELL,\nBRANCH,CELL,TOP\n"),
		"location_groups.csv": fill("group,owner,location\nCELL,TOP,CELL\n"),
		"items.csv":           fill("barcode,record,owner,call_number,location,circ_modifier,status\nCELL,1,BRANCH,CELL,CELL,CELL,CELL\n"),
		"@loans.csv":          fill("record,checkout,library\n1,2024-01-02,BRANCH\nCELL,2024-01-02,BRANCH\n"),
		"list.csv":            fill("list,record\nCELL,1\n"),
		"report.csv": fill("Report_Name,Title Report\nReport_ID,TR\nRelease,5.1\nReporting_Period,Begin_Date=2024-02-01; End_Date=2024-02-29\nCreated_By,CELL\n\n" +
			"Title,Platform,Metric_Type,Reporting_Period_Total,Feb-2024\nCELL,CELL,Total_Item_Requests,3,3\n"),
		"badges.json": fill(`[{"name": NAME, "description": NAME, "scope": "TOP", "parameter": "has_attributes", "fixed_rating": 5, "shelf": true}]`),
	}))
	same(t, fmt.Sprint("rejects ", report.Rejects), report.Rejected(), 1)
	return stafftest.Serve(t, site.Config{Store: store, ExampleQuery: markup})
}

func TestMarkupStaysTextEverywhere(t *testing.T) {
	t.Parallel()
	s := markedUpLibrary(t)
	client := s.Client(s.AddUser("ada", catalog.RoleAdmin, ""))
	everywhere := url.Values{}
	for _, field := range strings.Fields("q title name description list next username") {
		everywhere.Set(field, markup)
	}
	nonsense := url.Values{"library": {markup}, "sort": {markup}, "author": {markup}, "badge": {markup}, "year": {markup}}
	queries := []string{"", "q=garden&facets=1&group=1&library=BRANCH&record=1", everywhere.Encode(), nonsense.Encode()}

	shown := map[string]bool{}
	look := func(route, what string, page stafftest.Page) {
		if err := staysText(page); err != nil || page.Status >= http.StatusInternalServerError {
			t.Errorf("%s: status %d, %v", what, page.Status, err)
		}
		shown[route] = shown[route] || page.Status == http.StatusOK && strings.Contains(page.Body, "xq")
	}
	for _, route := range routesOf(site.Config{Store: s.Store}) {
		if route.Method != http.MethodGet {
			continue
		}
		path := routeParameter.ReplaceAllString(route.Path, "1")
		for _, query := range queries {
			look(route.Path, path+"?"+query, client.Get(path+"?"+query))
		}
		look(route.Path, path+" by htmx", client.Do(route.Method, path+"?q=garden", nil, http.Header{"Hx-Request": {"true"}}))
		if path != route.Path {
			path = routeParameter.ReplaceAllLiteralString(route.Path, url.PathEscape(markup))
			look(route.Path, path, client.Get(path))
		}
	}
	for _, view := range []string{"marc", "marcxml", "ris", "citation"} {
		look(view, view, client.Get("/record/1?view="+view))
	}
	for _, path := range []string{"/staff/badges", "/staff/badges/preview", "/staff/checks", "/staff/settings/try", "/staff/users/new", "/staff/login"} {
		look(path, "a form sent to "+path, client.Post(path, everywhere))
	}
	// A page that never met the markup would prove nothing.
	for _, route := range strings.Fields(`/ /search /search/facets /search/suggestions /search/feed /record/* marc marcxml /shelf/:id /shelf/:id/feed
		/api/v1/search /opensearch.xml /staff/badges /staff/badges/:id /staff/badges/:id/edit /staff/badges/:id/earners.csv
		/staff/import/:id /staff/import/:id/rejects.csv /staff/audit /staff/audit/log.csv /staff/lists/titles /staff/online/unmatched.csv`) {
		same(t, route+" shows the markup", shown[route], true)
	}
}

// staysText reads a response as the program that it is meant for would.
func staysText(page stafftest.Page) error {
	switch kind := page.Header.Get("Content-Type"); {
	case page.Body == "":
	case strings.Contains(kind, "html"):
		return inertHTML(page.Document)
	case strings.Contains(kind, "xml"):
		return inertXML(page.Body)
	case strings.Contains(kind, "csv"):
		return inertCSV(page.Body)
	case strings.Contains(kind, "json") && !json.Valid([]byte(page.Body)):
		return errors.New("the JSON is broken")
	case kind == "" || page.Header.Get("X-Content-Type-Options") != "nosniff":
		return errors.New("a browser could take it for HTML")
	}
	return nil
}

func inertHTML(page *goquery.Document) error {
	if live := page.Find(`xq, [xq], [href^="javascript:"]`); live.Length() > 0 {
		text, _ := goquery.OuterHtml(live)
		return fmt.Errorf("it became HTML: %.200s", text)
	}
	for _, script := range page.Find(`script[type$="json"]`).EachIter() {
		if !json.Valid([]byte(script.Text())) {
			return errors.New("it broke the page's JSON")
		}
	}
	return nil
}

func inertXML(text string) error {
	for decoder := xml.NewDecoder(strings.NewReader(text)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		element, _ := token.(xml.StartElement)
		live := element.Name.Local == "xq"
		for _, attribute := range element.Attr {
			// Feed readers render an Atom text of this type.
			live = live || attribute.Name.Local == "xq" || attribute.Name.Local == "type" && attribute.Value == "html"
		}
		if live {
			return fmt.Errorf("it became markup in %s", element.Name.Local)
		}
	}
}

func inertCSV(text string) error {
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff"))).ReadAll()
	for _, row := range rows {
		for _, cell := range row {
			if strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
				return fmt.Errorf("the cell %q is a formula", cell)
			}
		}
	}
	return err
}
