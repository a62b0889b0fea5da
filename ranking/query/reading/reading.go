// Package reading works out what a patron meant by a query that finds nothing, or only weak matches.
//
// Rules first mark the words that need not be in a record, such as "by", "dvd" or a citation's
// publisher. A few loose searches then gather likely records. The query is aligned with each
// record, at a cost for every slip, and the cheapest alignment gives the reading: a strict search
// that finds that record.
package reading

import (
	"context"
	"regexp"
	"slices"

	"laurel/ranking"
	"laurel/ranking/query"
)

// weakMatches is the most that a query of plain words may find and still be suspected of a slip.
const weakMatches = 10

// numberRunOn matches a word with a number joined to it, as in "fahrenheit451".
var numberRunOn = regexp.MustCompile(`(\pL{4})(\d{1,4})\b`)

// Catalogue is what a query is read against.
type Catalogue interface {
	// Uses counts how often titles, names and headings use each of the folded words. It leaves out those that they lack.
	Uses(ctx context.Context, words []string) (map[string]int, error)
	// Similar is Uses for the words that begin with the same letter and are within query.Tolerance of this one.
	Similar(ctx context.Context, word string) (map[string]int, error)
	// Search gives the first page of a strict search, the best and most popular first.
	Search(ctx context.Context, search Search) (Matches, error)
}

// Search is a strict search.
type Search struct {
	Text      string
	Class     query.Class
	Formats   []ranking.Format // any of these, if there are any
	Audiences []string         // likewise, by MARC code
}

// Matches is a page of what a search found.
type Matches struct {
	Total   int
	Records []Record
}

// Reading is the search that a query was taken to mean.
type Reading struct {
	Search
	LeftOut []string // the words that were typed and not searched for, apart from those such as "by"
	Near    bool     // the catalogue lacks what was asked for, and this finds the closest
	Volume  Series   // the series and number that were asked for, if Text names that book
}

// Settled reports whether some page of a query's own results shows that it needs no reading.
// It asks nothing of the catalogue, so a query that needs no help costs no more for being forgiven.
func Settled(text string, class query.Class, found Matches) bool {
	typed, ok := parse(text, class)
	return !ok || typed.settledBy(found)
}

// Read finds the best reading of a query. It is nil if the query should stand as it was typed.
// It makes at most ten searches and four look-ups of words, and usually three and two.
func Read(ctx context.Context, catalogue Catalogue, text string, class query.Class) (*Reading, error) {
	typed, ok := parse(text, class)
	if !ok {
		return nil, nil
	}
	strict, err := catalogue.Search(ctx, Search{Text: text, Class: class})
	if err != nil || typed.settledBy(strict) {
		return nil, err
	}
	if spaced := numberRunOn.ReplaceAllString(text, "$1 $2"); spaced != text && strict.Total == 0 {
		if respaced, ok := parse(spaced, class); ok {
			typed = respaced
		}
	}
	r := &reader{catalogue: catalogue, typed: typed, strict: strict}
	if len(typed.required()) == 0 {
		return r.browse(ctx)
	}
	if err := r.findBest(ctx); err != nil {
		return nil, err
	}
	if r.best != nil && r.improves(r.best) {
		return r.narrow(ctx, r.best.reading())
	}
	if strict.Total > 0 && typed.namesOneBook() && r.best != nil && r.best.reading().Near {
		return &Reading{Search: Search{Text: text, Class: class}, Near: true}, nil // its words are there, but not as a title
	}
	return nil, nil
}

// reader is one reading in progress.
type reader struct {
	catalogue Catalogue
	typed     *typedQuery
	strict    Matches // what the query finds as it was typed

	searched []string // the texts already tried
	seen     []string // the ids of the records already aligned
	best     *alignment
}

// improves reports whether a reading is better than what the query finds as it was typed.
func (r *reader) improves(a *alignment) bool {
	switch {
	case r.strict.Total == 0:
		return true
	case a.volume != nil:
		return a.missing <= a.count(inLine)+1 // "narnia 2" names a series, and "algebra 2" does not
	case a.count(leftOut) > 0:
		// A record that has every word somewhere gives way only to a long title.
		long := a.count(inLine) >= 3 && a.missing <= a.count(leftOut)
		return (long || a.whole && a.lostOnlyMinorWords()) && a.record.ID != r.strict.Records[0].ID
	case a.respelt():
		return a.whole && a.record.ID != r.strict.Records[0].ID
	}
	return r.typed.cued && a.count(skipped) > 0
}

// narrow adds the class and the filters that the query's words ask for, if anything passes them.
func (r *reader) narrow(ctx context.Context, reading *Reading) (*Reading, error) {
	if r.best.prefers == query.Subject {
		found, err := r.catalogue.Search(ctx, Search{Text: reading.Text, Class: query.Subject})
		if err != nil {
			return nil, err
		}
		if found.Total > 0 {
			reading.Class = query.Subject
		}
	}
	narrowed, words := r.typed.filtered(reading.Search, r.best)
	if len(words) == 0 {
		return reading, nil
	}
	found, err := r.catalogue.Search(ctx, narrowed)
	switch {
	case err != nil:
		return nil, err
	case found.Total > 0 && !r.onlyMentioned(narrowed, found):
		reading.Search = withoutUnusedValues(narrowed, found)
	case r.strict.Total > 0:
		return nil, nil
	default:
		reading.LeftOut, reading.Near = append(reading.LeftOut, words...), true
	}
	return reading, nil
}

// onlyMentioned reports whether a title was asked for in some format, and what is in that format merely has its words here and there.
func (r *reader) onlyMentioned(search Search, found Matches) bool {
	title := &typedQuery{terms: termsOf(search.Text)}
	return search.Formats != nil && r.best.whole && r.best.line.field == query.Titles && !slices.ContainsFunc(found.Records, title.matchesWell)
}

// browse reads a query that is nothing but filters, such as "dvds for kids".
func (r *reader) browse(ctx context.Context) (*Reading, error) {
	search, words := r.typed.filtered(Search{Class: query.Keyword}, nil)
	if len(words) == 0 {
		return nil, nil
	}
	found, err := r.catalogue.Search(ctx, search)
	if err != nil || found.Total == 0 {
		return nil, err
	}
	return &Reading{Search: withoutUnusedValues(search, found)}, nil
}

// withoutUnusedValues shortens the filters that the patron is shown, when every match is in hand.
func withoutUnusedValues(search Search, found Matches) Search {
	if found.Total > len(found.Records) {
		return search
	}
	search.Formats = slices.DeleteFunc(slices.Clone(search.Formats), func(format ranking.Format) bool {
		return !slices.ContainsFunc(found.Records, func(r Record) bool { return slices.Contains(r.Formats, format) })
	})
	search.Audiences = slices.DeleteFunc(slices.Clone(search.Audiences), func(audience string) bool {
		return !slices.ContainsFunc(found.Records, func(r Record) bool { return r.Audience == audience })
	})
	return search
}
