package api

import (
	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

// These types are a promise to scripts; openapi.json describes them. A list is never null.

type page struct {
	Total   int          `json:"total"`
	Exact   bool         `json:"total_is_exact"`
	Page    int          `json:"page"`
	PerPage int          `json:"per_page"`
	Sort    ranking.Sort `json:"sort"`
	Results []result     `json:"results"`
	Reading *reading     `json:"reading,omitempty"`
}

type reading struct {
	Query   string      `json:"q"`
	Class   query.Class `json:"class"`
	Filters []filter    `json:"filters"`
	LeftOut []string    `json:"left_out"`
	Near    bool        `json:"near_miss"`
}

type filter struct {
	Name  catalog.Facet `json:"name"`
	Value string        `json:"value"`
}

type brief struct {
	ID     string         `json:"id"`
	Title  string         `json:"title"`
	Author string         `json:"author"`
	Year   *int           `json:"year"`
	Format ranking.Format `json:"format"`
}

type result struct {
	brief
	Base       float64       `json:"base"`
	Bonuses    query.Bonuses `json:"bonuses"`
	Relevance  float64       `json:"relevance"`
	Popularity float64       `json:"popularity"`
	Score      float64       `json:"score"`
	Badges     []badge       `json:"badges"`
	Records    []string      `json:"records,omitempty"`
}

type badge struct {
	ID      catalog.BadgeID `json:"id"`
	Library string          `json:"library"`
	Name    string          `json:"name"`
	Rating  int             `json:"rating"`
	Exact   float64         `json:"exact_rating"`
	Weight  int             `json:"weight"`
}

type record struct {
	brief
	Popularity   float64      `json:"popularity"`
	Badges       []badge      `json:"badges"`
	Contributors []string     `json:"contributors"`
	Subjects     []string     `json:"subjects"`
	Series       []string     `json:"series"`
	Edition      string       `json:"edition"`
	Publisher    string       `json:"publisher"`
	Summary      string       `json:"summary"`
	Languages    []string     `json:"languages"`
	ISBNs        []string     `json:"isbns"`
	ISSNs        []string     `json:"issns"`
	CallNumber   string       `json:"call_number"`
	Links        []onlineLink `json:"links"`
	Holdings     holdings     `json:"holdings"`
	Copies       []item       `json:"copies"`
}

type onlineLink struct {
	URL   string `json:"url"`
	Label string `json:"label"`
}

type holdings struct {
	Copies    int `json:"copies"`
	Available int `json:"available"`
}

type item struct {
	Library    string `json:"library"`
	Barcode    string `json:"barcode"`
	CallNumber string `json:"call_number"`
	Location   string `json:"location"`
	Status     string `json:"status"`
	Available  bool   `json:"available"`
}

func newPage(results catalog.Results) page {
	s := results.Search
	return page{Total: results.Total, Exact: results.Exact, Page: s.Page, PerPage: s.PerPage, Sort: s.Sort, Results: list(results.Hits, func(hit catalog.Hit) result {
		return result{
			brief: newBrief(&hit.Record), Base: hit.Match.Base, Bonuses: hit.Match.Bonuses, Relevance: hit.Relevance,
			Popularity: hit.Popularity, Score: hit.Score, Badges: list(hit.Badges, newBadge), Records: hit.Members,
		}
	})}
}

func newReading(r *catalog.Reading) *reading {
	if r == nil {
		return nil
	}
	filters := list(r.Filters, func(f catalog.Filter) filter { return filter{f.Facet, f.Value} })
	return &reading{r.Text, r.Class, filters, append([]string{}, r.LeftOut...), r.Near}
}

func newBrief(r *catalog.Record) brief {
	b := brief{ID: r.Code, Title: r.Title.String(), Author: r.Author.Heading, Format: r.Format()}
	if r.Year != 0 {
		b.Year = new(r.Year)
	}
	return b
}

func newBadge(earned catalog.Earned) badge {
	return badge{earned.Badge.ID, earned.Badge.Scope, earned.Badge.Name, earned.Rating, earned.ExactRating(), earned.Badge.Weight}
}

func newRecord(detail *catalog.Detail, libraries catalog.Tree) record {
	r, same := &detail.Record, func(text string) string { return text }
	return record{
		brief: newBrief(r), Popularity: detail.Popularity, Badges: list(detail.Badges, newBadge),
		Contributors: list(r.Contributors, func(n catalog.Name) string { return n.Heading }),
		Series:       list(r.Series, func(s catalog.Series) string { return s.Title }),
		Subjects:     list(r.Subjects, same), Languages: list(r.Languages, same), ISBNs: list(r.ISBNs, same), ISSNs: list(r.ISSNs, same),
		Edition: r.Edition, Publisher: r.Publisher, Summary: r.Summary, CallNumber: detail.Holdings.CallNumber,
		Links:    list(r.WebLinks(), func(l catalog.Link) onlineLink { return onlineLink{l.URL, l.Label} }),
		Holdings: holdings{detail.Holdings.Copies, detail.Holdings.Available},
		Copies: list(detail.Copies, func(c catalog.Copy) item {
			library, _ := libraries.Get(c.Library)
			return item{library.Code, c.Barcode, c.CallNumber, c.Location, c.Status, c.Available}
		}),
	}
}

func list[From, To any](values []From, convert func(From) To) []To {
	converted := make([]To, len(values))
	for i, value := range values {
		converted[i] = convert(value)
	}
	return converted
}
