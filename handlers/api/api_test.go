package api_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func serve(t *testing.T) (*stafftest.Site, *stafftest.Client) {
	t.Helper()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"libraries.csv": "code,name,parent\nTOWN,Town,\nELM,Elm Street,TOWN\n",
		"records.csv": "id,title,author,year,format,url\nr7,Emma,\"Austen, Jane\",1815,book,\n" +
			"e/8 é,Emma,\"Austen, Jane\",,ebook,https://example.org/emma\n",
		"items.csv":   "barcode,record,owner,call_number\n1,r7,ELM,FIC AUS\n",
		"badges.json": `[{"name": "Held", "scope": "TOWN", "parameter": "has_copies", "fixed_rating": 5, "weight": 2}]`,
	})
	s := stafftest.Serve(t, site.Config{Store: store})
	return s, s.Stranger()
}

func read[T any](t *testing.T, c *stafftest.Client, path string, status int) (value T) {
	t.Helper()
	page := c.Get(path)
	if page.Status != status || !strings.HasPrefix(page.Header.Get("Content-Type"), "application/json") {
		t.Fatalf("%s: status %d, %s", path, page.Status, page.Body)
	}
	if err := json.Unmarshal([]byte(page.Body), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

type results struct {
	Total   int
	Sort    string
	PerPage int `json:"per_page"`
	Results []struct {
		ID                                 string
		Base, Relevance, Popularity, Score float64
		Bonuses                            map[string]float64
		Records                            []string
	}
}

func TestSearch(t *testing.T) {
	t.Parallel()
	s, c := serve(t)
	got := read[results](t, c, "/api/v1/search?q=emma&class=title&per_page=500", http.StatusOK)
	if got.Total != 2 || got.Sort != "poprel" || got.PerPage != catalog.MaxPerPage {
		t.Fatalf("got %+v", got)
	}
	first := got.Results[0]
	if first.ID != "r7" || first.Popularity != 5 || first.Bonuses["full_match"] != 200 || first.Score != first.Relevance*1.1 || first.Records != nil {
		t.Errorf("first result is %+v", first)
	}
	body := c.Get("/api/v1/search?q=austen&class=author").Body
	for _, want := range []string{
		`{"total":2,"total_is_exact":true,"page":1,`, `"id":"r7","title":"Emma","author":"Austen, Jane","year":1815,"format":"book","base":`,
		`"bonuses":{}`, `"badges":[{"id":1,"library":"TOWN","name":"Held","rating":5,"exact_rating":5,"weight":2}]`, `"year":null`, `"badges":[]`,
	} {
		if !strings.Contains(body, want) {
			t.Errorf("%s is not in %s", want, body)
		}
	}
	if body := c.Get("/api/v1/search?q=nothing").Body; !strings.Contains(body, `"results":[]`) {
		t.Errorf("no results gave %s", body)
	}
	if got := read[results](t, c, "/api/v1/search?group=1", http.StatusOK); !slices.Equal(got.Results[0].Records, []string{"r7", "e/8 é"}) {
		t.Errorf("grouped: %+v", got)
	}

	if err := s.Store.SetFlag(t.Context(), catalog.FlagShowPopularity, "false"); err != nil {
		t.Fatal(err)
	}
	if got := read[results](t, c, "/api/v1/search?badge=Held", http.StatusOK); got.Total != 1 || got.Results[0].Popularity != 5 {
		t.Errorf("show_popularity changed the JSON: %+v", got)
	}
}

func TestRecord(t *testing.T) {
	t.Parallel()
	_, c := serve(t)
	for path, want := range map[string]string{
		"r7?library=ELM": `"holdings":{"copies":1,"available":1},"copies":[{"library":"ELM","barcode":"1","call_number":"FIC AUS"`,
		"r7":             `"popularity":5,"badges":[{"id":1,"library":"TOWN","name":"Held","rating":5,"exact_rating":5,"weight":2}]`,
		"e%2F8%20%C3%A9": `"links":[{"url":"https://example.org/emma"`,
		"e/8%20%C3%A9":   `"id":"e/8 é"`,
	} {
		page := c.Get("/api/v1/records/" + path)
		if !strings.Contains(page.Body, want) || page.Header.Get("Access-Control-Allow-Origin") != "*" {
			t.Errorf("%s: want %s, open to any origin, in %s", path, want, page.Body)
		}
	}
}

func TestErrors(t *testing.T) {
	t.Parallel()
	_, c := serve(t)
	for _, e := range []struct {
		path   string
		status int
		cause  string
	}{
		{"search?sort=best", 400, "sort must be one of relevance, popularity, "},
		{"search?library=GONE", 400, `not "GONE"`},
		{"search?page=0", 400, "page must be"},
		{"search?page=501", 400, "10000"},
		{"search?q=" + strings.Repeat("a", 1001), 400, "too long"},
		{"records/none", 404, "no such record"},
		{"records/%00", 404, "no such record"},
		{"nothing", 404, "nothing at this address"},
	} {
		if got := read[struct{ Error string }](t, c, "/api/v1/"+e.path, e.status); !strings.Contains(got.Error, e.cause) {
			t.Errorf("%.40s: the error is %q, want %q in it", e.path, got.Error, e.cause)
		}
	}
}

type schema struct {
	Ref        string `json:"$ref"`
	Required   []string
	Properties map[string]schema
	Items      *schema
}

func TestOpenAPIDescribesEveryField(t *testing.T) {
	t.Parallel()
	_, c := serve(t)
	schemas := read[struct {
		Components struct{ Schemas map[string]schema }
	}](t, c, "/api/v1/openapi.json", http.StatusOK).Components.Schemas

	var check func(place string, s schema, value json.RawMessage)
	check = func(place string, s schema, value json.RawMessage) {
		if s.Ref != "" {
			s = schemas[strings.TrimPrefix(s.Ref, "#/components/schemas/")]
		}
		var list []json.RawMessage
		if s.Items != nil && (json.Unmarshal(value, &list) != nil || list == nil) {
			t.Errorf("%s is not a list", place)
		}
		for _, item := range list {
			check(place+"[]", *s.Items, item)
		}
		var fields map[string]json.RawMessage
		if json.Unmarshal(value, &fields) != nil {
			return
		}
		for _, name := range slices.AppendSeq(s.Required, maps.Keys(fields)) {
			if property, described := s.Properties[name]; !described || fields[name] == nil {
				t.Errorf("%s.%s is in only one of the answer and the document", place, name)
			} else {
				check(place+"."+name, property, fields[name])
			}
		}
	}
	for path, name := range map[string]string{
		"browse?by=call_number":             "BrowsePage",
		"search?q=emma&class=title&group=1": "Page", "search?q=emma+ebook&forgive=1": "Page", "records/r7": "Record", "records/e%2F8%20%C3%A9": "Record",
	} {
		check(name, schemas[name], read[json.RawMessage](t, c, "/api/v1/"+path, http.StatusOK))
	}
	check("Error", schemas["Error"], read[json.RawMessage](t, c, "/api/v1/records/none", http.StatusNotFound))
}

func TestSearchIsStrictUnlessAskedToForgive(t *testing.T) {
	t.Parallel()
	_, c := serve(t)
	for params, want := range map[string]string{
		"q=emmma":                     "",
		"q=emmma&forgive=0":           "",
		"q=emma&forgive=1":            "",
		"q=emmma+ebook&forgive=1":     `{"q":"emma","class":"keyword","filters":[{"name":"format","value":"ebook"}],"left_out":[],"near_miss":false}`,
		"q=emma+returns&forgive=1":    `{"q":"emma","class":"keyword","filters":[],"left_out":["returns"],"near_miss":true}`,
		"q=books+by+austen&forgive=1": `{"q":"austen","class":"author","filters":[],"left_out":[],"near_miss":false}`,
	} {
		got := read[struct{ Reading json.RawMessage }](t, c, "/api/v1/search?"+params, http.StatusOK)
		if string(got.Reading) != want {
			t.Errorf("%s: the reading is %s, want %s", params, got.Reading, want)
		}
	}
	read[json.RawMessage](t, c, "/api/v1/search?q=emma&forgive=perhaps", http.StatusBadRequest)
}
