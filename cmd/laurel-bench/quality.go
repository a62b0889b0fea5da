package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"laurel/cmd/laurel-bench/synthetic"
	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/ranking"
	"laurel/ranking/query"
)

// scope is a way of narrowing or grouping a search.
type scope struct {
	name            string
	group, atBranch bool
}

var scopes = []scope{{"plain", false, false}, {"grouped", true, false}, {"at a branch", false, true}, {"grouped at a branch", true, true}}

// checker compares what the site answers with exhaustive ranking.
type checker struct {
	site    *site
	store   *db.Store
	engine  *search.Engine
	library synthetic.Library
	branch  catalog.LibraryID

	order                  map[scope]*tally
	counts, paging, titles tally
	faults                 []string
}

func (c *checker) check(t *tally, good bool, fault string) {
	t.count(good)
	if !good {
		c.faults = append(c.faults, "- "+fault+"\n")
	}
}

func (b *bench) quality(ctx context.Context) error {
	store, err := b.connect(laurelDatabase)
	if err != nil {
		return err
	}
	defer store.Close()
	c := &checker{store: store, engine: search.New(store), library: b.manifest.Library, order: map[scope]*tally{}}
	c.engine.Timeout = time.Hour
	for _, in := range scopes {
		c.order[in] = &tally{}
	}
	sample := newSample(c.library)
	queries := withOperators(sample.typedQueries(b.Checks))
	_, err = b.serve(ctx, func(s *site) error {
		c.site = s
		if err := c.compareAll(ctx, queries, b.CheckTime); err != nil {
			return err
		}
		sorts := ranking.Sorts()
		for i, text := range queries {
			if err := c.checkPaging(ctx, text, sorts[i%len(sorts)]); err != nil {
				return err
			}
		}
		for _, record := range sample.titles(12 * b.Checks) {
			if err := c.checkTitle(ctx, record); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		c.report(&b.report, len(queries)*len(ranking.Sorts()))
	}
	return err
}

// withOperators follows every other word pair with the same words joined by an operator.
func withOperators(queries []typedQuery) (texts []string) {
	forms := []string{"%s OR %s", "%s -%s", "%s-%s", "%s %.3s*"}
	pairs := 0
	for _, q := range queries {
		texts = append(texts, q.text)
		if q.kind != wordPair {
			continue
		}
		pairs++
		if first, second, _ := strings.Cut(q.text, " "); pairs%2 == 0 {
			texts = append(texts, fmt.Sprintf(forms[pairs/2%len(forms)], first, second))
		}
	}
	return texts
}

// compareAll gives each query every sort, one sort a round, until the time is up. The scope
// and page change from one comparison to the next, so a run that is cut short still has them all.
func (c *checker) compareAll(ctx context.Context, queries []string, limit time.Duration) error {
	tree, err := c.store.Libraries(ctx)
	if err != nil {
		return err
	}
	branch, _ := tree.ByCode(synthetic.Branch)
	c.branch = branch.ID
	sorts, pages, deadline := ranking.Sorts(), []int{1, 1, 10}, time.Now().Add(limit)
	for round := range sorts {
		for i, text := range queries {
			if time.Now().After(deadline) {
				return nil
			}
			turn := i + round
			request := catalog.Search{Text: text, Sort: sorts[turn%len(sorts)], Page: pages[turn%len(pages)]}
			if err := c.compare(ctx, request, scopes[turn%len(scopes)]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *checker) compare(ctx context.Context, request catalog.Search, in scope) error {
	parameters := fmt.Sprintf("sort=%s&page=%d", request.Sort, request.Page)
	if in.group {
		request.Group = true
		parameters += "&group=1"
	}
	if in.atBranch {
		request.Library = c.branch
		parameters += "&library=" + synthetic.Branch
	}
	which := fmt.Sprintf("%q, %s: ", request.Text, parameters)
	got, err := c.site.search(ctx, request.Text, parameters)
	if errors.Is(err, errRefused) {
		c.check(c.order[in], false, which+err.Error())
		return nil
	}
	if err != nil {
		return err
	}
	want, err := c.engine.Exhaustive(ctx, request)
	if err != nil {
		return fmt.Errorf("%s%w", which, err)
	}
	same := slices.EqualFunc(got.ids(), want.Hits, func(id string, hit catalog.Hit) bool { return id == hit.Record.Code })
	c.check(c.order[in], same, which+"the page differs")
	c.check(&c.counts, got.Exact && got.Total == want.Total, fmt.Sprintf("%sthe count is %d (exact: %t), not %d", which, got.Total, got.Exact, want.Total))
	return nil
}

// checkPaging reads the same results in small pages and in large ones. A record skipped or repeated makes them differ.
func (c *checker) checkPaging(ctx context.Context, text string, sort ranking.Sort) error {
	const depth = 2 * catalog.MaxPerPage
	which := fmt.Sprintf("%q by %s: ", text, sort)
	var read [2][]string
	total := 1
	for i, size := range []int{catalog.DefaultPerPage, catalog.MaxPerPage} {
		for page := 0; page*size < min(total, depth); page++ {
			got, err := c.site.search(ctx, text, fmt.Sprintf("sort=%s&per_page=%d&page=%d", sort, size, page+1))
			if errors.Is(err, errRefused) {
				c.check(&c.paging, false, which+err.Error())
				return nil
			}
			if err != nil {
				return err
			}
			read[i], total = append(read[i], got.ids()...), got.Total
		}
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(read[0]))))
	c.check(&c.paging, slices.Equal(read[0], read[1]) && distinct == min(total, depth), which+"paging repeats or skips")
	return nil
}

// checkTitle wants the record on the first page, unless that is full of records with the same title.
// Where real records are repeated, any one with the title will do.
func (c *checker) checkTitle(ctx context.Context, record synthetic.Record) error {
	// A record whose only copy is missing is rightly not found.
	var visible bool
	err := c.store.Pool().GetContext(ctx, &visible, `
		SELECT EXISTS (SELECT FROM records r JOIN search_documents ON record_id = r.id WHERE r.code = $1)`, record.ID)
	if err != nil || !visible {
		return err
	}
	title, enough := wholeTitle(record), catalog.DefaultPerPage
	if c.library.Distinct() < c.library.Records {
		enough = 1
	}
	for _, class := range []query.Class{query.Keyword, query.Title} {
		got, err := c.site.search(ctx, asTyped(title), "class="+string(class))
		if err != nil && !errors.Is(err, errRefused) {
			return err
		}
		same := 0
		for _, result := range got.Results {
			if slices.Equal(words(result.Title), words(title)) {
				same++
			}
		}
		c.check(&c.titles, slices.Contains(got.ids(), record.ID) || same >= enough, fmt.Sprintf("%s %q: record %s is not on the first page", class, title, record.ID))
	}
	return nil
}

func (c *checker) report(r *report, planned int) {
	done := 0
	for _, in := range scopes {
		r.all("The page equals exhaustive ranking's, "+in.name, *c.order[in])
		done += c.order[in].of
	}
	r.all("The count is exact, and equals exhaustive ranking's", c.counts)
	if done < planned {
		r.add(row{work: "Comparisons made within --check-time", laurel: fmt.Sprintf("%d of %d", done, planned)})
	}
	r.all("An exact title is on the first page", c.titles)
	r.all("The first 200 results page without repeat or skip", c.paging)
	if c.faults != nil {
		r.details = append(r.details, "Differences:\n\n"+strings.Join(c.faults, ""))
	}
}
