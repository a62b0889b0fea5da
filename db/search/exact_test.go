package search_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/jobs/ingest/ingesttest"
	"laurel/ranking"
	"laurel/ranking/query"
)

// vocabulary has shared stems, shared beginnings, articles and compounds. The earlier words are the commoner.
var vocabulary = strings.Fields(`the of garden report gardens a title reporting page gardening committee reports spider-man man committees
	spider gardener william spiderman williams history historical j.r.r. jrr l'étranger dying die an 1999 pages titled river rivers stone
	5 five v twenty-one 21 colour color colors cheval chevaux müller mueller`)

type generator struct {
	*rand.Rand
	zipf *rand.Zipf
}

func newGenerator() generator {
	random := rand.New(rand.NewPCG(1, 2))
	return generator{random, rand.NewZipf(random, 1.1, 6, uint64(len(vocabulary)-1))}
}

func (g generator) words(most int) string {
	words := make([]string, 1+g.IntN(most))
	for i := range words {
		words[i] = vocabulary[g.zipf.Uint64()]
	}
	return strings.Join(words, " ")
}

func pick[T any](g generator, options ...T) T { return options[g.IntN(len(options))] }

// files describes the records with ids from first up to last, with their copies and loans.
func (g generator) files(first, last int) map[string]string {
	var records, items, loans strings.Builder
	records.WriteString("id,title,author,subjects,series,summary,year,format,language,hidden,created\n")
	items.WriteString("barcode,record,owner,status\n")
	loans.WriteString("record,library,checkout\n")
	title, author := "", ""
	for id := first; id < last; id++ {
		if id == first || g.IntN(4) > 0 { // otherwise another edition of the last
			title, author = g.words(4)+pick(g, "", "", ": "+g.words(4)), pick(g, "", g.words(2), g.words(3))
		}
		fmt.Fprintf(&records, "%d,%s,%s,%s;%s,%s,%s,%s,%s,%s,%s,2000-01-01\n", id, title, author, g.words(2), g.words(3), pick(g, "", g.words(2)),
			g.words(15), pick(g, "", fmt.Sprint(1980+g.IntN(30)), "2005"), pick(g, "book", "book", "dvd"), pick(g, "eng", "eng", "fre"),
			pick(g, "", "", "", "", "", "", "", "", "", "yes"))
		for n := range 1 + g.IntN(6) {
			fmt.Fprintf(&items, "%d-%d,%d,B%d,%s\n", id, n, id, g.IntN(3), pick(g, "available", "checked out", "checked out"))
		}
		for range int(g.ExpFloat64() * 2) {
			fmt.Fprintf(&loans, "%d,B%d,2020-01-01\n", id, g.IntN(3))
		}
	}
	return map[string]string{"records.csv": records.String(), "items.csv": items.String(), "loans.csv": loans.String()}
}

// crowded is a library in several segments, with deleted documents in them and hundreds of distinct popularities.
func crowded(t *testing.T, g generator) library {
	files := g.files(0, 1200)
	files["libraries.csv"] = "code,parent\nTOP,\nB0,TOP\nB1,TOP\nB2,TOP\n"
	files["badges.json"] = `[
		{"name": "Lent", "scope": "TOP", "parameter": "circulations", "age_horizon": "500 years", "weight": 23},
		{"name": "Copies", "scope": "TOP", "parameter": "copy_count", "percentile": 50, "weight": 7},
		{"name": "Recent", "scope": "TOP", "parameter": "publication_age", "weight": 3},
		{"name": "Lent here", "scope": "B1", "parameter": "circulations", "age_horizon": "500 years", "weight": 11}]`
	l := newLibrary(t, files)
	ingesttest.Files(t, l.store, g.files(1000, 1400))
	ingesttest.Files(t, l.store, g.files(1350, 1450))
	if n := l.segments(); n != 3 {
		t.Fatalf("there are %d segments", n)
	}
	return l
}

func (g generator) search(l library) catalog.Search {
	one := func() string { return g.words(1) }
	s := catalog.Search{
		Text: pick(g, one(), one(), g.words(2), g.words(3), g.words(5), `"`+one()+" "+one()+`"`, `"`+g.words(3)+`" `+one(), one()+" OR "+g.words(2),
			one()+" -"+one(), "-"+one(), one()+` -"`+g.words(2)+`"`, pick(g, "gard*", "gardeni*", "re*", "spiderm*", "the hist*"), "title:"+one()+" author:"+one(), ""),
		Class:   pick(g, query.Keyword, query.Keyword, query.Keyword, query.Title, query.Author, query.Subject, query.Series),
		Sort:    pick(g, pick(g, ranking.Sorts()...), ranking.ByRelevance, ranking.ByAdjusted, ranking.ByPopularity),
		Library: l.at(pick(g, "TOP", "TOP", "B1")), Group: g.IntN(3) == 0, MPIM: pick(g, 1, 1.1, 2.0),
		Page: pick(g, 1, 1, 1, 2, 7), PerPage: pick(g, 1, 5, 20),
	}
	switch g.IntN(12) {
	case 0:
		s.Available = true
	case 1:
		s.YearFrom, s.YearTo = 1990, 2005
	case 2:
		s.MinPopularity = 2.5
	case 3:
		s.Badges = []string{"Copies"}
	case 4:
		s.Filters = []catalog.Filter{{Facet: catalog.FacetFormat, Value: "dvd"}}
	}
	return s
}

func TestAnySearchOfACrowdedLibrary(t *testing.T) {
	t.Parallel()
	g := newGenerator()
	l := crowded(t, g)

	t.Run("gives the page that exhaustive ranking does", func(t *testing.T) {
		full := 0
		for range 400 {
			s := g.search(l)
			want, err := l.Exhaustive(t.Context(), s)
			if got := l.find(s); err != nil || !got.Exact || !reflect.DeepEqual(got, want) {
				t.Fatalf("%+v: %v\ngot  %d %v\nwant %d %v", s, err, got.Total, codes(got), want.Total, codes(want))
			}
			if want.Total > s.Page*s.PerPage {
				full++
			}
		}
		if full < 200 {
			t.Errorf("only %d searches had more matches than they showed", full)
		}
	})

	// With nothing cached, a search that has few matches left reads their text in place of large postings.
	t.Run("gives the same page whatever is cached", func(t *testing.T) {
		for range 100 {
			s := g.search(l)
			s.Text = pick(g, "cheval ", "müller ", "stone -", "21 river ") + s.Text
			got, err := search.New(l.store).Search(t.Context(), s)
			if want, wantErr := l.Exhaustive(t.Context(), s); err != nil || wantErr != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("%+v: %v, %v\ngot  %d %v\nwant %d %v", s, err, wantErr, got.Total, codes(got), want.Total, codes(want))
			}
		}
	})

	t.Run("matches the records that a plain reading of their text does", func(t *testing.T) {
		documents := l.documents()
		for range 100 {
			s := g.search(l)
			s = catalog.Search{Text: s.Text, Class: s.Class}
			matches, want := plainMatcher(query.Parse(s.Text, s.Class).Root), 0
			for i := range documents {
				if matches(&documents[i]) {
					want++
				}
			}
			l.expectTotal(s, want)
		}
	})

	t.Run("has facet counts that are what their filters find", func(t *testing.T) {
		for range 4 {
			l.checkFacets(g.search(l))
		}
	})
}

type document struct {
	text      query.Document
	languages query.Languages
}

func (l library) documents() (documents []document) {
	l.t.Helper()
	rows, err := l.store.Pool().QueryContext(l.t.Context(), `
		SELECT titles, authors, subjects, series, identifiers, notes, call_numbers, title_language FROM search_documents`)
	if err == nil {
		err = db.EachRow(rows, func() error {
			var d query.Document
			var languages query.Languages
			err := rows.Scan(&d[0], &d[1], &d[2], &d[3], &d[4], &d[5], &d[6], &languages.Titles)
			documents = append(documents, document{d, languages})
			return err
		})
	}
	if err != nil {
		l.t.Fatal(err)
	}
	return documents
}

// plainMatcher says what a query means without postings or positions.
func plainMatcher(node query.Node) func(*document) bool {
	inAField := func(test func(text, language string) bool) func(*document) bool {
		return func(d *document) bool {
			return slices.ContainsFunc(node.Class.Fields(), func(field query.Field) bool { return test(d.text[field], d.languages.Of(field)) })
		}
	}
	var children []func(*document) bool
	for _, child := range node.Children {
		children = append(children, plainMatcher(child))
	}
	switch node.Op {
	case query.Word, query.Prefix:
		stems := query.Stemmer{}
		has := func(d *document, word string) bool {
			pattern := node.Pattern(word)
			return inAField(func(text, language string) bool {
				return slices.ContainsFunc(slices.Collect(query.EachWord(text)), func(other string) bool {
					return pattern.Matches(query.Term{Word: other, Stem: stems.StemIn(language, other)})
				})
			})(d)
		}
		return func(d *document) bool {
			return !slices.ContainsFunc(node.Words, func(word string) bool { return !has(d, word) }) || node.Joined != "" && has(d, node.Joined)
		}
	case query.Phrase:
		const gap, edge = "[" + query.Separators + "]", "[\n" + query.Separators + "]"
		var compounds []string
		for _, child := range node.Children {
			compounds = append(compounds, "("+strings.Join(child.Words, gap)+"|"+strings.Join(child.Words, "")+")")
		}
		phrase := regexp.MustCompile("(^|" + edge + ")" + strings.Join(compounds, gap) + "($|" + edge + ")")
		return inAField(func(text, _ string) bool { return phrase.MatchString(text) })
	case query.Not:
		return func(d *document) bool { return !children[0](d) }
	default:
		wanted := node.Op == query.Any // what settles it
		return func(d *document) bool {
			return slices.ContainsFunc(children, func(child func(*document) bool) bool { return child(d) == wanted }) == wanted
		}
	}
}

func TestTheOneExactMatchLeadsThousandsOfStemmedOnes(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, map[string]string{"badges.json": "[]", "records.csv": rows("id,title,year", "#,Garden design,2020", 0, 6000) + "old,Gardening basics,1950\n"})
	l.expect(catalog.Search{Text: "gardening", PerPage: 3}, "old 0 1")
	l.expectTotal(catalog.Search{Text: "gardening"}, 6001)
}

func TestAmongTiesMostPopularGoesByWeightBeforeYear(t *testing.T) {
	t.Parallel()
	records, items, loans := "id,title,subjects,year\n", "barcode,record,owner\n", "record,checkout\n"
	for id := range 600 {
		records += fmt.Sprintf("%d,Title %d,Gardens,%d\n", id, id, 1400+id)
		items += fmt.Sprintf("%d,%d,MAIN\n", id, id)
	}
	l := newLibrary(t, map[string]string{
		"libraries.csv": "code\nMAIN\n", "records.csv": records, "items.csv": items, "loans.csv": loans + "3,2020-01-01\n7,2020-01-01\n",
		"badges.json": `[{"name": "Held", "scope": "MAIN", "parameter": "copy_count", "fixed_rating": 5},
			{"name": "Lent", "scope": "MAIN", "parameter": "circulations", "age_horizon": "500 years", "fixed_rating": 5}]`,
	})
	l.expect(catalog.Search{Text: "gardens", Sort: ranking.ByPopularity, PerPage: 4}, "7 3 599 598")
	l.expect(catalog.Search{Text: "gardens", Sort: ranking.ByAdjusted, PerPage: 4}, "599 598 597 596")
}

func TestAHeadingThatIsTheQueryLeads(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, map[string]string{
		"badges.json": "[]",
		"records.csv": rows("id,title,subjects,year", "#,Title,Irish history;Modern fiction,2020", 0, 600) + "old,Title,History -- Fiction,1900\n",
	})
	l.expect(catalog.Search{Text: "fiction history", PerPage: 2}, "old 0")
}

func TestADenseMatchInTheNotesLeads(t *testing.T) {
	t.Parallel()
	summary := strings.Repeat("rivers ", 12) + strings.Repeat("and more ", 8)
	l := newLibrary(t, map[string]string{
		"libraries.csv": "code\nMAIN\n", "items.csv": rows("barcode,record,owner", "#,#,MAIN", 0, 601), "loans.csv": "record,checkout\n600,2020-01-01\n",
		"records.csv": rows("id,title,summary,year", "#,Title,rivers of a b c d e f,2000", 0, 600) + "600,Title," + summary + ",1990\n",
		"badges.json": `[{"name": "Lent", "scope": "MAIN", "parameter": "circulations", "age_horizon": "500 years", "fixed_rating": 5}]`,
	})
	for _, sort := range []ranking.Sort{ranking.ByRelevance, ranking.ByAdjusted, ranking.ByPopularity} {
		l.expect(catalog.Search{Text: "rivers", Sort: sort, PerPage: 2}, "600 0")
	}
}
