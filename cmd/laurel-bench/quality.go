package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/ranking"
	"laurel/ranking/query"
)

// exactBelow is the number of matches under which order and count must be exact.
const exactBelow = 5000

// answer is a page of results from the JSON API.
type answer struct {
	Total   int  `json:"total"`
	Exact   bool `json:"total_is_exact"`
	Results []struct {
		ID         string  `json:"id"`
		Title      string  `json:"title"`
		Popularity float64 `json:"popularity"`
	} `json:"results"`
}

func (s *site) ask(ctx context.Context, text, parameters string) (a answer, ids []string, err error) {
	page, err := s.fetch(ctx, searchPath("/api/v1/search", text, parameters))
	if err == nil {
		err = json.Unmarshal(page.body, &a)
	}
	for _, result := range a.Results {
		ids = append(ids, result.ID)
	}
	return a, ids, err
}

// checker compares what the site answers with exhaustive ranking.
type checker struct {
	site   *site
	engine *search.Engine

	shared                                  map[ranking.Sort]tally // records of first pages, over exactBelow matches
	exact, honest, topRated, paging, titles tally
	faults                                  []string
}

func (c *checker) check(t *tally, good bool, fault string) {
	if t.count(good); !good {
		c.faults = append(c.faults, "- "+fault+"\n")
	}
}

func (b *bench) quality(ctx context.Context) error {
	store, err := b.connect(laurelDatabase)
	if err != nil {
		return err
	}
	defer store.Close()
	c := &checker{engine: search.New(store), shared: map[ranking.Sort]tally{}}
	c.engine.Timeout = time.Hour
	_, err = b.serve(ctx, func(s *site) error {
		c.site = s
		for _, q := range withSyntax(b.checkedQueries()) {
			for _, sort := range ranking.Sorts() {
				if err := errors.Join(c.firstPage(ctx, q.text, sort), c.pages(ctx, q, sort)); err != nil {
					return err
				}
			}
		}
		for _, record := range newSample(b.manifest.Library).titles(12 * b.Checks) {
			// A record whose only copy is missing is rightly not found.
			var visible bool
			err := store.Pool().GetContext(ctx, &visible, `
				SELECT EXISTS (SELECT FROM records r JOIN search_documents ON record_id = r.id WHERE r.code = $1)`, record.ID)
			if err != nil {
				return err
			}
			if !visible {
				continue
			}
			for _, class := range []query.Class{query.Keyword, query.Title} {
				if err := c.title(ctx, record.ID, wholeTitle(record), class); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err == nil {
		c.report(&b.report)
	}
	return err
}

// checkedQueries are evenly spread by their number of matches, on each side of exactBelow.
func (b *bench) checkedQueries() (checked []probe) {
	sorted := slices.SortedFunc(slices.Values(b.queries), func(a, b probe) int { return cmp.Compare(a.matches, b.matches) })
	split, _ := slices.BinarySearchFunc(sorted, exactBelow, func(q probe, n int) int { return cmp.Compare(q.matches, n) })
	for _, side := range [][]probe{sorted[:split], sorted[split:]} {
		count := min(b.Checks, len(side))
		for i := range count {
			checked = append(checked, side[(2*i+1)*len(side)/(2*count)])
		}
	}
	return checked
}

// withSyntax adds each kind of syntax, on the words of the two-word query in the middle of those with many matches.
func withSyntax(queries []probe) []probe {
	pairs := slices.DeleteFunc(slices.Clone(queries), func(q probe) bool { return q.matches < exactBelow || !strings.Contains(q.text, " ") })
	if len(pairs) == 0 {
		return queries
	}
	first, second, _ := strings.Cut(pairs[len(pairs)/2].text, " ")
	for _, form := range []string{`"%s %s"`, "%s-%s", "%s OR %s", "%s -%s", "%s %.3s*"} {
		queries = append(queries, probe{text: fmt.Sprintf(form, first, second)})
	}
	return queries
}

func (c *checker) firstPage(ctx context.Context, text string, sort ranking.Sort) error {
	want, err := c.engine.Exhaustive(ctx, catalog.Search{Text: text, Sort: sort})
	if err != nil {
		return err
	}
	got, ids, err := c.site.ask(ctx, text, "sort="+string(sort))
	if err != nil {
		return err
	}
	which := fmt.Sprintf("%q by %s, %d matches: ", text, sort, want.Total)
	var wantIDs []string
	page, rated := tally{}, len(ids) == len(want.Hits)
	for i, hit := range want.Hits {
		wantIDs = append(wantIDs, hit.Record.Code)
		page.count(slices.Contains(ids, hit.Record.Code))
		rated = rated && got.Results[i].Popularity == hit.Popularity
	}
	if want.Total < exactBelow {
		c.check(&c.exact, got.Exact && got.Total == want.Total && slices.Equal(ids, wantIDs), which+"the order or count differs")
		return nil
	}
	c.shared[sort] = tally{c.shared[sort].good + page.good, c.shared[sort].of + page.of}
	if page.good < page.of {
		c.faults = append(c.faults, fmt.Sprintf("- %sthe first page has %d of the right %d\n", which, page.good, page.of))
	}
	c.check(&c.honest, !got.Exact || got.Total == want.Total, which+"a wrong count is called exact")
	if sort == ranking.ByPopularity {
		c.check(&c.topRated, rated, which+"a more popular record is missing")
	}
	return nil
}

// pages reads the same results in small pages and in large ones. A record skipped or repeated makes them differ.
func (c *checker) pages(ctx context.Context, q probe, sort ranking.Sort) error {
	const depth = 2 * catalog.MaxPerPage
	var read [2][]string
	total := 1
	for i, size := range []int{catalog.DefaultPerPage, catalog.MaxPerPage} {
		for page := 0; page*size < min(total, depth); page++ {
			got, ids, err := c.site.ask(ctx, q.text, fmt.Sprintf("sort=%s&per_page=%d&page=%d", sort, size, page+1))
			if err != nil {
				return err
			}
			read[i], total = append(read[i], ids...), got.Total
		}
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(read[0]))))
	c.check(&c.paging, slices.Equal(read[0], read[1]) && distinct == min(total, depth), fmt.Sprintf("%q by %s: paging repeats or skips", q.text, sort))
	return nil
}

// title wants the record on the first page, unless that is full of records with the same title.
func (c *checker) title(ctx context.Context, id, title string, class query.Class) error {
	got, ids, err := c.site.ask(ctx, title, "class="+string(class))
	same := 0
	for _, result := range got.Results {
		if slices.Equal(words(result.Title), words(title)) {
			same++
		}
	}
	c.check(&c.titles, slices.Contains(ids, id) || same == catalog.DefaultPerPage, fmt.Sprintf("%s %q: record %s is not on the first page", class, title, id))
	return err
}

func (c *checker) report(r *report) {
	r.all("Under 5,000 matches: order and count equal exhaustive ranking's", c.exact)
	for _, sort := range ranking.Sorts() {
		if t := c.shared[sort]; t.of > 0 {
			share := 100 * float64(t.good) / float64(t.of)
			r.add(row{
				work:   "Over 5,000 matches: first page shared with exhaustive ranking, " + sort.Label(),
				laurel: fmt.Sprintf("%d of %d", t.good, t.of), result: fmt.Sprintf("%.1f%%", share), target: "at least 95%", met: share >= 95,
			})
		}
	}
	r.all("Over 5,000 matches: no more popular record missed under Most Popular", c.topRated)
	r.all("Over 5,000 matches: the count is right or called an estimate", c.honest)
	r.all("An exact title is on the first page", c.titles)
	r.all("The first 200 results page without repeat or skip", c.paging)
	if c.faults != nil {
		r.details = append(r.details, "Differences:\n\n"+strings.Join(c.faults, ""))
	}
}
