package lab

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/ranking"
	"laurel/ranking/trial"
)

// limits bound a period's time and memory, whatever the size of the library. Tests make them small.
type limits struct {
	matches int // of one query; a broader one is left out
	held    int // matches of all queries together, at 16 bytes each; the sample ends when they are used up
	rare    int // rarely borrowed titles to look up
}

var defaultLimits = limits{matches: 20_000, held: 8_000_000, rare: 500}

const (
	// maxRareLoans is the most loans that a rarely borrowed title has ever had.
	maxRareLoans = 1
	// batch is how many titles are read, and searched for, between reports of progress.
	batch = 200
)

// period is the searches that one stretch of loans gives rise to, and what was known when it began.
type period struct {
	*experiment
	start   time.Time
	past    db.Past
	records []db.PastRecord // by id
	later   []int32         // the period's own loans, by id; only for the hindsight baseline
	ratings []map[float64]ranking.Ratings

	loans    catalog.LabLoans
	cases    []trial.Case
	kinds    []catalog.QueryKind // of each case
	tooBroad map[catalog.QueryKind]int
	rare     []trial.Case

	lists map[inferredQuery]*trial.List // nil for a query that is too broad
	held  int
}

// observe searches once for each distinct query. Every ranking is then worked out in memory.
func (e *experiment) observe(ctx context.Context, asOf, until time.Time, name string) (*period, error) {
	p := &period{
		experiment: e, start: asOf.In(e.Zone), past: e.Store.Past(e.tree, e.library, asOf.In(e.Zone)),
		lists: map[inferredQuery]*trial.List{}, tooBroad: map[catalog.QueryKind]int{},
	}
	counts, drawn, err := p.past.LaterLoans(ctx, until, e.Sample, e.Seed)
	p.loans = counts
	if err != nil || len(drawn) == 0 {
		return p, err
	}
	if p.records, err = p.past.Records(ctx); err != nil {
		return nil, err
	}
	if err := p.findRareTitles(ctx); err != nil {
		return nil, err
	}
	return p, p.findBorrowedTitles(ctx, drawn, name)
}

func (p *period) record(id catalog.RecordID) db.PastRecord {
	if int(id) >= len(p.records) {
		return db.PastRecord{}
	}
	return p.records[id]
}

func (p *period) findRareTitles(ctx context.Context) error {
	var rare []catalog.RecordID
	for id, record := range p.records {
		if record.Existed && !record.OnlineOnly && record.Loans <= maxRareLoans {
			rare = append(rare, catalog.RecordID(id))
		}
	}
	random := rand.New(rand.NewPCG(uint64(p.Seed), 0)) // a sample that can be drawn again
	random.Shuffle(len(rare), func(i, j int) { rare[i], rare[j] = rare[j], rare[i] })
	rare = rare[:min(len(rare), p.limits.rare)]
	titles, err := p.past.Titles(ctx, rare)
	if err != nil {
		return err
	}
	for _, id := range rare {
		if q, ok := infer(catalog.ByFullTitle, titles[id]); ok && p.held < p.limits.held/4 {
			if err := p.search(ctx, q); err != nil {
				return err
			}
			if list := p.lists[q]; list != nil {
				if c, found := list.Case(id, 1); found {
					p.rare = append(p.rare, c)
				}
			}
		}
	}
	return nil
}

// findBorrowedTitles takes loans in the order drawn, so that stopping early leaves a fair sample.
func (p *period) findBorrowedTitles(ctx context.Context, drawn []catalog.RecordID, name string) error {
	type guess struct {
		kind  catalog.QueryKind
		title catalog.RecordID
		query inferredQuery
	}
	patronQueries, err := p.findPatronQueries(ctx)
	if err != nil {
		return err
	}
	var guesses []guess
	loans := map[catalog.RecordID]int{}
	for ids := range slices.Chunk(drawn, batch) {
		if p.held >= p.limits.held {
			break
		}
		if err := p.progress(ctx, fmt.Sprintf("Searching for the loans of %s: %d of %d", name, p.loans.Tested, len(drawn))); err != nil {
			return err
		}
		titles, err := p.past.Titles(ctx, ids)
		if err != nil {
			return err
		}
		for i := 0; i < len(ids) && p.held < p.limits.held; i++ {
			id := ids[i]
			p.loans.Tested++
			loans[id]++
			if loans[id] > 1 {
				continue
			}
			for _, kind := range kinds {
				if q, ok := infer(kind, titles[id]); ok {
					if err := p.search(ctx, q); err != nil {
						return err
					}
					guesses = append(guesses, guess{kind, id, q})
				}
			}
		}
	}
	for _, g := range guesses {
		if list := p.lists[g.query]; list == nil {
			p.tooBroad[g.kind] += loans[g.title]
			p.tooBroad[catalog.AllQueries] += loans[g.title]
		} else if c, found := list.Case(g.title, loans[g.title]); found {
			p.cases, p.kinds = append(p.cases, c), append(p.kinds, g.kind)
		}
	}
	p.addPatronCases(patronQueries, loans)
	return nil
}

// search adds a query's matches to lists, less the records that did not yet exist. A record's
// relevance depends on no other record, so those that remain rank as they would have then.
func (p *period) search(ctx context.Context, q inferredQuery) error {
	if _, known := p.lists[q]; known {
		return nil
	}
	request := catalog.Search{Text: q.text, Class: q.class, Library: p.library.ID, Sort: ranking.ByRelevance}
	matches, err := p.engine.Matches(ctx, request, p.limits.matches)
	if errors.Is(err, search.ErrTooBroad) {
		p.lists[q] = nil
		return nil
	}
	if err != nil {
		return fmt.Errorf("search for %q: %w", q.text, err)
	}
	list := trial.NewList(slices.DeleteFunc(matches, func(c ranking.Candidate) bool { return !p.record(c.Record).Existed }))
	p.lists[q], p.held = &list, p.held+list.Len()
	return nil
}
