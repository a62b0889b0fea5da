package search

import (
	"context"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query/reading"
)

// Forgive is Search, but a query that finds nothing or only weak matches gives the results of its best
// reading. A query is read against the whole catalogue, so its reading is the same on every page, in
// every order and under any filter.
func (e *Engine) Forgive(ctx context.Context, search catalog.Search) (catalog.Forgiven, error) {
	if search.Brief { // a reading is judged by the whole of each record
		search.Brief, search.WithoutHoldings = false, true
	}
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.Forgiven, error) {
		typed, err := r.search(ctx, search)
		if err != nil || reading.Settled(search.Text, typed.Search.Class, matchesOf(typed)) {
			return catalog.Forgiven{Results: typed}, err
		}
		if _, synonyms := r.Rules.Expand(typed.Search, r.Tree); len(synonyms) > 0 && typed.Total > 0 {
			return catalog.Forgiven{Results: typed}, nil // staff have said what it means
		}
		trials := &trials{vocabulary: vocabulary{r}, done: []catalog.Results{typed}}
		best, err := reading.Read(ctx, trials, search.Text, typed.Search.Class)
		if err != nil || best == nil {
			return catalog.Forgiven{Results: typed}, err
		}
		meant := &catalog.Reading{
			Text: best.Text, Class: best.Class, Filters: filtersToAdd(search, best.Search), LeftOut: best.LeftOut, Near: best.Near,
			Volume: catalog.Series{Title: best.Volume.Title, Volume: best.Volume.Volume},
		}
		results, err := trials.run(ctx, meant.Apply(typed.Search))
		return catalog.Forgiven{Results: results, Reading: meant}, err
	})
}

// filtersToAdd lists a reading's filters, short of any that would clash with one that the patron chose.
func filtersToAdd(chosen catalog.Search, meant reading.Search) []catalog.Filter {
	var filters []catalog.Filter
	add := func(facet catalog.Facet, codes []string) {
		clashes := slices.ContainsFunc(chosen.Filters, func(f catalog.Filter) bool { return f.Facet == facet })
		if len(codes) > 0 && !clashes && len(chosen.Filters)+len(chosen.Badges)+len(filters) < catalog.MaxFilters {
			filters = append(filters, catalog.Filter{Facet: facet, Value: strings.Join(codes, ",")})
		}
	}
	formats := make([]string, len(meant.Formats))
	for i, format := range meant.Formats {
		formats[i] = string(format)
	}
	add(catalog.FacetFormat, formats)
	add(catalog.FacetAudience, meant.Audiences)
	return filters
}

// trials is the reading.Catalogue of one query. It runs no search twice.
type trials struct {
	vocabulary
	done []catalog.Results
}

func (t *trials) run(ctx context.Context, search catalog.Search) (catalog.Results, error) {
	for _, results := range t.done {
		if reflect.DeepEqual(results.Search, search) {
			return results, nil
		}
	}
	results, err := t.search(ctx, search)
	t.done = append(t.done, results)
	return results, err
}

// Search spells out every default, so that a trial is seen to be the patron's own search when it is.
func (t *trials) Search(ctx context.Context, trial reading.Search) (reading.Matches, error) {
	results, err := t.run(ctx, catalog.Search{
		Text: trial.Text, Class: trial.Class, Filters: filtersToAdd(catalog.Search{}, trial), Library: t.Tree.Top().ID,
		Sort: ranking.ByAdjusted, Page: 1, PerPage: catalog.DefaultPerPage, MPIM: t.Flags.MPIM, WithoutHoldings: t.done[0].Search.WithoutHoldings,
	})
	if catalog.KindOf(err) == catalog.Invalid {
		return reading.Matches{}, nil // a trial that is too broad to rank is no fault of the patron's
	}
	return matchesOf(results), err
}

func matchesOf(results catalog.Results) reading.Matches {
	matches := reading.Matches{Total: results.Total, Records: make([]reading.Record, len(results.Hits))}
	for i := range results.Hits {
		matches.Records[i] = readable(&results.Hits[i])
	}
	return matches
}

func readable(hit *catalog.Hit) reading.Record {
	d := &hit.Record.Description
	record := reading.Record{
		ID: hit.Record.Code, Subjects: d.Subjects, Formats: d.Formats, Audience: d.Audience, Popularity: hit.Popularity,
		Notes: slices.Concat([]string{d.Responsibility, d.Edition, d.Place, d.Publisher, strconv.Itoa(d.Year), d.Summary, d.Contents}, d.Awards, d.Notes),
	}
	for _, title := range slices.Concat([]catalog.Title{d.Title}, d.Vernacular, d.OtherTitles) {
		record.Titles = append(record.Titles, reading.Title{Proper: title.Short(), Subtitle: title.Subtitle})
	}
	for _, name := range slices.Concat([]catalog.Name{d.Author}, d.Contributors) {
		if name.Heading != "" {
			record.Names = append(record.Names, name.Heading)
		}
		if name.Fuller != "" {
			record.Names = append(record.Names, name.Fuller)
		}
	}
	if r := hit.Reference; r != nil && r.Facet == catalog.FacetAuthor {
		record.Names = slices.Insert(record.Names, min(1, len(record.Names)), r.From)
	} else if r != nil {
		record.Subjects = append([]string{r.From}, record.Subjects...)
	}
	for _, series := range d.Series {
		record.Series = append(record.Series, reading.Series{Title: series.Title, Volume: series.Volume})
		record.Notes = append(record.Notes, series.Volume)
	}
	return record
}
