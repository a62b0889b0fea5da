package opac_test

import (
	"encoding/json"
	"fmt"
	"html"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

// searchCase is a row of testdata/search-cases/cases.tsv. The cases stand for kinds of
// fault reported against other catalogues, and their right results are model-labelled.
type searchCase struct {
	kind       string
	class      string // a search class, or "record" for the record's page
	params     string // further parameters of the address
	query      string
	verb, want string
	ids        []string
}

func TestSearchCases(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	ingesttest.PathsAt(t, store, importDay, "testdata/search-cases/records.xml")
	client := stafftest.Serve(t, site.Config{Store: store}).Stranger()
	for _, c := range readSearchCases(t) {
		t.Run(c.kind, func(t *testing.T) {
			if holds, seen := c.check(t, client); !holds {
				t.Errorf("%s %q: want %s %s %v, got %s", c.class, c.query, c.verb, c.want, c.ids, seen)
			}
		})
	}
}

func readSearchCases(t *testing.T) []searchCase {
	table, err := os.ReadFile("testdata/search-cases/cases.tsv")
	must(t, err)
	var cases []searchCase
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		c := searchCase{kind: cells[0], query: cells[2], ids: strings.Fields(cells[4])}
		c.class, c.params, _ = strings.Cut(cells[1], "&")
		c.verb, c.want, _ = strings.Cut(cells[3], "=")
		cases = append(cases, c)
	}
	return cases
}

func (c searchCase) check(t *testing.T, client *stafftest.Client) (holds bool, seen string) {
	params, err := url.ParseQuery(c.params)
	must(t, err)
	address := "/record/" + c.ids[0] + "?" + params.Encode()
	if c.class != "record" {
		address = "/search?per_page=100&forgive=1&class=" + c.class + "&q=" + url.QueryEscape(c.query) + "&" + params.Encode()
	}
	switch c.verb {
	case "page-has":
		page := get(t, client, address)
		text := page.Body
		if _, main, isHTML := strings.Cut(text, "<main"); isHTML {
			text, _, _ = strings.Cut(main, "</main>")
		}
		return containsFold(html.UnescapeString(text), c.want), "a page without it"
	case "format":
		byline := get(t, client, address).Find(".byline").First().Text()
		return containsFold(byline, c.want), byline
	case "year":
		year := strconv.Itoa(getJSON[struct{ Year int }](t, client, "/api/v1/records/"+c.ids[0]).Year)
		return year == c.want, year
	case "same-work", "different-works":
		return c.checkWorks(getJSON[searchAnswer](t, client, "/api/v1"+address+"&group=1"))
	}
	return c.checkResults(getJSON[searchAnswer](t, client, "/api/v1"+address))
}

type searchAnswer struct {
	Results []struct {
		ID      string
		Records []string
	}
}

func (c searchCase) checkWorks(answer searchAnswer) (holds bool, seen string) {
	works, records := 0, 0
	for _, work := range answer.Results {
		if n := len(c.among(work.Records)); n > 0 {
			works, records = works+1, records+n
		}
	}
	want := map[string]int{"same-work": 1, "different-works": len(c.ids)}[c.verb]
	return works == want && records == len(c.ids), fmt.Sprint(answer.Results)
}

func (c searchCase) checkResults(answer searchAnswer) (holds bool, seen string) {
	var found []string
	for _, result := range answer.Results {
		found = append(found, result.ID)
	}
	switch c.verb {
	case "first":
		holds = len(found) > 0 && found[0] == c.ids[0]
	case "finds":
		holds = len(c.among(found)) == len(c.ids)
	case "omits":
		holds = len(c.among(found)) == 0
	case "order":
		holds = slices.Equal(c.among(found), c.ids)
	}
	return holds, fmt.Sprint(found)
}

// among keeps the ids that the case names, in the order given.
func (c searchCase) among(ids []string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return !slices.Contains(c.ids, id) })
}

func containsFold(text, part string) bool {
	return strings.Contains(strings.ToLower(text), strings.ToLower(part))
}

func getJSON[T any](t *testing.T, client *stafftest.Client, path string) (answer T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(get(t, client, path).Body), &answer))
	return answer
}
