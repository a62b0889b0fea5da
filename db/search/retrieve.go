package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
)

// Retrieve finds a range of the records that meet a condition, with their MARC and copies.
func (e *Engine) Retrieve(ctx context.Context, wanted catalog.Retrieval) (catalog.Retrieved, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (found catalog.Retrieved, err error) {
		ev := evaluator{reader: r, library: wanted.Library}
		visible, err := ev.matching(ctx, catalog.Search{Library: wanted.Library})
		if err != nil {
			return found, err
		}
		matches, err := ev.evaluate(ctx, wanted.Condition, visible)
		if err != nil {
			return found, err
		}
		found.Total = int(matches.Count())
		end := min(wanted.Offset+wanted.Limit, found.Total, catalog.MaxDepth)
		if end <= wanted.Offset {
			return found, nil
		}
		first, err := r.sortFirst(ctx, wanted, matches, end)
		if err != nil {
			return found, err
		}
		page := first[wanted.Offset:]
		details, err := r.records.Details(ctx, page)
		for _, record := range page {
			found.Records = append(found.Records, details[record])
		}
		return found, err
	})
}

// evaluator works out a condition as a set of records.
type evaluator struct {
	*reader
	library catalog.LibraryID
	checked int // records read so far
}

// evaluate gives those records of a set that meet the condition. It does not change the set.
func (ev *evaluator) evaluate(ctx context.Context, c catalog.Condition, within *bitset.BitSet) (*bitset.BitSet, error) {
	within, err := ev.lookUp(ctx, c, within)
	if err != nil || !hasCheck(c) {
		return within, err
	}
	return ev.check(ctx, c, within)
}

// lookUp applies the parts of a condition that the index can decide, and so narrows what check has to read.
func (ev *evaluator) lookUp(ctx context.Context, c catalog.Condition, within *bitset.BitSet) (_ *bitset.BitSet, err error) {
	if within.None() {
		return within, nil
	}
	if c.Text != "" || len(c.Filters) > 0 || c.HeldAt != 0 {
		matches, err := ev.matching(ctx, catalog.Search{Text: c.Text, Filters: c.Filters, Library: cmp.Or(c.HeldAt, ev.library)})
		if err != nil {
			return nil, err
		}
		within = within.Intersection(matches)
	}
	if c.Codes != nil {
		ids, err := ev.records.WithCodes(ctx, c.Codes)
		if err != nil {
			return nil, err
		}
		within = within.Intersection(postings.SetOf(ids))
	}
	for _, part := range c.All {
		if within, err = ev.lookUp(ctx, part, within); err != nil {
			return nil, err
		}
	}
	return ev.combine(ctx, c, within, false)
}

// check applies the parts of a condition that lookUp left.
func (ev *evaluator) check(ctx context.Context, c catalog.Condition, within *bitset.BitSet) (_ *bitset.BitSet, err error) {
	if c.Check != nil {
		ev.checked += int(within.Count())
		if ev.checked > catalog.MaxExamined {
			return nil, catalog.ErrTooManyToCheck
		}
		passed, err := ev.records.Checked(ctx, postings.IDsOf(within), c.Check)
		if err != nil {
			return nil, err
		}
		within = postings.SetOf(passed)
	}
	for _, part := range c.All {
		if within, err = ev.check(ctx, part, within); err != nil {
			return nil, err
		}
	}
	return ev.combine(ctx, c, within, true)
}

// combine applies a condition's Any and None: either those that have a check, or those that have not.
func (ev *evaluator) combine(ctx context.Context, c catalog.Condition, within *bitset.BitSet, withChecks bool) (*bitset.BitSet, error) {
	if c.Any != nil && slices.ContainsFunc(c.Any, hasCheck) == withChecks {
		union := new(bitset.BitSet)
		for _, option := range c.Any {
			matches, err := ev.evaluate(ctx, option, within.Difference(union))
			if err != nil {
				return nil, err
			}
			union.InPlaceUnion(matches)
		}
		within = union
	}
	for _, unwanted := range c.None {
		if hasCheck(unwanted) != withChecks {
			continue
		}
		matches, err := ev.evaluate(ctx, unwanted, within)
		if err != nil {
			return nil, err
		}
		within = within.Difference(matches)
	}
	return within, nil
}

func hasCheck(c catalog.Condition) bool {
	return c.Check != nil || slices.ContainsFunc(slices.Concat(c.All, c.Any, c.None), hasCheck)
}

// matching is the records that a search finds.
func (r *reader) matching(ctx context.Context, search catalog.Search) (*bitset.BitSet, error) {
	s, err := r.start(ctx, search)
	if err != nil {
		return nil, err
	}
	matches, err := s.match(ctx)
	if err != nil {
		return nil, err
	}
	return matches.Records(), nil
}
