package search_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/ingest/ingesttest"
	"laurel/ranking"
)

var consortium = map[string]string{
	"libraries.csv": "code,name,parent\nTOP,Top,\nNORTH,North,TOP\nELM,Elm,NORTH\nOAK,Oak,NORTH\nBAY,Bay,TOP\n",
	"records.csv": `id,title,author,year,format,subjects,url,url_library,created
emma,Emma,"Austen, Jane",1815,book,Courtship;England,,,2000-01-01
emma-audio,Emma: a novel,"Austen, Jane",2005,audiobook,Courtship,,,2000-01-01
emma-e,Emma,"Austen, Jane",2015,ebook,Courtship,https://example.org/emma,NORTH,2000-01-01
sea,The sea,"Banville, John",2005,book,Grief,,,2000-01-01
sea-wolf,The sea wolf,"London, Jack",1904,book,Sailors,,,2000-01-01
sea-long,Under the deep cold sea,"Zed, Al",,dvd,Sailors;England,,,2000-01-01
sea-tales,Sea tales,,1999,ebook,Sailors,https://example.org/tales,,2000-01-01
bare,A sea bibliography of the whole wide world,"Able, Bo",1950,book,,,,2000-01-01
lost,Lost sea,,2001,book,,,,2000-01-01
`,
	"items.csv": `barcode,record,owner,library,status,call_number,circ_modifier
1,emma,ELM,,available,FIC AUS,
2,emma,ELM,,checked out,FIC AUS,
3,emma,BAY,,missing,X,
4,emma-audio,BAY,,checked out,CD AUS,hot
5,sea,OAK,BAY,available,FIC BAN,
6,sea-wolf,ELM,,checked out,FIC LON,hot
7,sea-long,OAK,,available,DVD,hot
8,lost,ELM,,lost,,
`,
	"badges.json": `[
		{"name": "Hot", "scope": "TOP", "parameter": "has_copies", "circ_modifier_filter": "hot", "fixed_rating": 5, "weight": 3},
		{"name": "Elm's own", "scope": "ELM", "parameter": "copy_count"}]`,
}

func TestVisibility(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	for code, want := range map[string]string{
		"TOP":   "emma-e emma-audio sea sea-tales bare sea-wolf emma sea-long",
		"NORTH": "emma-e sea-tales sea-wolf emma sea-long",
		"ELM":   "emma-e sea-tales sea-wolf emma",
		"BAY":   "emma-audio sea sea-tales",
	} {
		l.expect(catalog.Search{Library: l.at(code), Sort: ranking.ByNewest}, want)
	}
	l.expect(catalog.Search{Library: l.at("ELM"), Sort: ranking.ByNewest, Available: true}, "emma-e sea-tales emma")

	ingesttest.Files(t, l.store, map[string]string{"items.csv": "barcode,record,owner,status,call_number\n6,sea-wolf,ELM,available,FIC LON\n8,lost,ELM,available,\n1,emma,BAY,available,\n"})
	l.expect(catalog.Search{Library: l.at("ELM"), Sort: ranking.ByNewest, Available: true}, "emma-e lost sea-tales sea-wolf")
}

func TestSorts(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	for sort, want := range map[ranking.Sort]string{
		ranking.ByRelevance:  "sea sea-tales sea-wolf sea-long bare",
		ranking.ByAdjusted:   "sea sea-wolf sea-tales sea-long bare",
		ranking.ByPopularity: "sea-wolf sea-long sea sea-tales bare",
		ranking.ByTitle:      "sea bare sea-tales sea-wolf sea-long",
		ranking.ByAuthor:     "bare sea sea-wolf sea-long sea-tales",
		ranking.ByNewest:     "sea sea-tales bare sea-wolf sea-long",
		ranking.ByOldest:     "sea-wolf bare sea-tales sea sea-long",
	} {
		l.expect(catalog.Search{Text: "sea", Sort: sort}, want)
	}
	l.expect(catalog.Search{Text: "sea", PerPage: 2, Page: 2}, "sea-tales sea-long")
}

func TestFlagsTakeEffectAtOnce(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	hit := l.find(catalog.Search{Text: "wolf"}).Hits[0]
	if hit.Popularity != 5 || math.Abs(hit.Score-hit.Match.Base*1.2*1.1) > 1e-12 {
		t.Errorf("got %+v", hit)
	}
	l.store.Pool().MustExec(`INSERT INTO settings VALUES ('mpim', '1')`)
	l.expect(catalog.Search{Text: "sea", PerPage: 3}, "sea sea-tales sea-wolf")
	l.store.Pool().MustExec(`INSERT INTO settings VALUES ('default_sort', 'oldest')`)
	l.expect(catalog.Search{Text: "sea", PerPage: 2}, "sea-wolf bare")
}

func TestBadgesApplyAtAndBelowTheirLibrary(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	for code, want := range map[string]string{"TOP": "5 [Hot 5]", "NORTH": "5 [Hot 5]", "ELM": "4 [Hot 5 Elm's own 1]"} {
		detail, err := l.Record(t.Context(), "sea-wolf", l.at(code))
		var badges []string
		for _, earned := range detail.Badges {
			badges = append(badges, fmt.Sprint(earned.Badge.Name, " ", earned.Rating))
		}
		if got := fmt.Sprint(detail.Popularity, badges); got != want || err != nil {
			t.Errorf("at %s: got %s, %v; want %s", code, got, err, want)
		}
	}
	l.expect(catalog.Search{Badges: []string{"elm's OWN"}, Library: l.at("ELM")}, "emma sea-wolf")
	l.expect(catalog.Search{Badges: []string{"Elm's own"}}, "")
	l.expect(catalog.Search{MinPopularity: 4.5, Library: l.at("ELM")}, "emma")
}

func TestHoldings(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	detail, err := l.Record(t.Context(), "emma", 0)
	if want := (catalog.Holdings{Copies: 2, Available: 1, CallNumber: "FIC AUS"}); err != nil || detail.Holdings != want || len(detail.Copies) != 2 {
		t.Errorf("got %+v, %v", detail, err)
	}
	for code, want := range map[string]int{"TOP": 1, "ELM": 1, "BAY": 0} {
		if detail, _ := l.Record(t.Context(), "emma-e", l.at(code)); len(detail.Record.Links) != want {
			t.Errorf("at %s the links are %v", code, detail.Record.Links)
		}
	}
	for _, code := range []string{"nothing", "\x00", "\xff"} {
		if _, err := l.Record(t.Context(), code, 0); catalog.KindOf(err) != catalog.NotFound {
			t.Errorf("record %q: %v", code, err)
		}
	}
}

func TestGrouping(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	mean := 0.0
	for _, hit := range l.find(catalog.Search{Text: "emma"}).Hits {
		mean += hit.Relevance / 3
	}
	results := l.find(catalog.Search{Text: "emma", Group: true, Sort: ranking.ByRelevance})
	work := results.Hits[0]
	if results.Total != 1 || strings.Join(work.Members, " ") != "emma-e emma emma-audio" || len(work.Editions) != 3 {
		t.Fatalf("got %+v", results)
	}
	if math.Abs(work.Relevance-mean) > 1e-12 || work.Popularity != 5 || len(work.Badges) != 1 {
		t.Errorf("the work has relevance %v (want %v), popularity %v and badges %v", work.Relevance, mean, work.Popularity, work.Badges)
	}
	others, err := l.Editions(t.Context(), work.Record.ID, l.at("NORTH"))
	if got := editionCodes(others); got != "emma" || err != nil {
		t.Errorf("other editions: %s, %v", got, err)
	}
}

func TestFacetCountsAreWhatTheirFiltersFind(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	for _, group := range []bool{false, true} {
		if facets := l.checkFacets(catalog.Search{Group: group}); len(facets.Groups) < 6 || facets.Available == 0 {
			t.Errorf("got %+v", facets)
		}
	}
	l.expect(catalog.Search{Filters: []catalog.Filter{{Facet: "format", Value: "dvd,audiobook"}}, Sort: ranking.ByNewest}, "emma-audio sea-long")
	l.expect(catalog.Search{Filters: []catalog.Filter{{Facet: "subject", Value: "SAILORS"}, {Facet: "subject", Value: "england"}}}, "sea-long")
	l.expect(catalog.Search{YearTo: 1950, Sort: ranking.ByOldest}, "emma sea-wolf bare")
	l.expect(catalog.Search{YearFrom: 2010, YearTo: 1950}, "")
}

func TestSuggestionsFavourPopularTitles(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	for prefix, want := range map[string]string{
		"se":   "The sea wolf|The sea|Sea tales|A sea bibliography of the whole wide world|Under the deep cold sea",
		"emm":  "Emma",
		"aust": "Austen, Jane",
		"s":    "",
	} {
		suggestions, err := l.Suggest(t.Context(), prefix, 0)
		var texts []string
		for _, suggestion := range suggestions {
			texts = append(texts, suggestion.Text)
		}
		if got := strings.Join(texts, "|"); got != want || err != nil {
			t.Errorf("%q: got %s, %v; want %s", prefix, got, err, want)
		}
	}
}

func TestSimilarAndShelves(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, consortium)
	detail, _ := l.Record(t.Context(), "sea-long", 0)
	similar, err := l.Similar(t.Context(), detail.Record, 0, 5)
	if got := editionCodes(similar); got != "sea-wolf emma sea-tales" || err != nil {
		t.Errorf("similar: %s, %v", got, err)
	}
	state, _ := l.State(t.Context())
	for code, want := range map[string]string{"ELM": "emma sea-wolf", "BAY": ""} {
		shelf, err := l.Shelf(t.Context(), state.Badges[0], l.at(code), 1, 10)
		if got := strings.Join(codes(shelf), " "); got != want || err != nil {
			t.Errorf("%s at %s: %s, %v", state.Badges[0].Name, code, got, err)
		}
	}
}
