package search

import (
	"context"
	"slices"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

// maxMembersShown bounds how many of a work's records are read to describe its formats.
const maxMembersShown = 200

// result is a matching record, or in a grouped search a work.
type result struct {
	ranking.Candidate
	match   query.Relevance
	members []*result // of a work: its matching records, in order
}

// newWork stands for the matching records of one work, which must be in order.
func newWork(members []*result) *result {
	candidates := make([]*ranking.Candidate, len(members))
	for i, member := range members {
		candidates[i] = &member.Candidate
	}
	return &result{ranking.Group(candidates), members[0].match, members}
}

// pageOf cuts the wanted page from a list that begins with the first result.
func pageOf[T any](search catalog.Search, list []T) []T {
	from := min((search.Page-1)*search.PerPage, len(list))
	return list[from:min(from+search.PerPage, len(list))]
}

// describe reads what a page of results shows.
func (s *request) describe(ctx context.Context, page []*result, total int) (catalog.Results, error) {
	var ids []catalog.RecordID
	for _, r := range page {
		ids = append(ids, r.Record)
		for _, member := range r.members[:min(len(r.members), maxMembersShown)] {
			ids = append(ids, member.Record)
		}
	}
	editions, err := s.editions(ctx, ids)
	if err != nil {
		return catalog.Results{}, err
	}

	results := catalog.Results{Search: s.search, Total: total, Exact: true}
	results.Hits = slices.Grow(results.Hits, len(page))
	badges := s.InForce(s.search.Library)
	for _, r := range page {
		hit := catalog.Hit{
			Edition: editions[r.Record], Match: r.match, Relevance: r.Relevance, Popularity: r.Standing.Popularity(),
			Score: s.order.Score(&r.Candidate),
		}
		hit.Multiplier = ranking.Multiplier(hit.Popularity, s.search.MPIM)
		hit.Popularity = max(hit.Popularity, 0) // a demotion is not shown
		mostPopular := r.Record
		for _, member := range slices.Backward(r.members) {
			if member.Standing == r.Standing {
				mostPopular = member.Record
			}
		}
		hit.Badges = s.popularity.Earned(badges, mostPopular)
		for _, member := range r.members {
			hit.Members = append(hit.Members, member.Code)
			if edition, ok := editions[member.Record]; ok {
				hit.Editions = addByFormat(hit.Editions, edition)
			}
		}
		results.Hits = append(results.Hits, hit)
	}
	return results, s.addReferences(ctx, results.Hits)
}

func (s *request) editions(ctx context.Context, ids []catalog.RecordID) (map[catalog.RecordID]catalog.Edition, error) {
	switch {
	case s.search.Brief:
		return s.records.Briefs(ctx, ids)
	case s.search.WithoutHoldings:
		return s.records.WithoutHoldings(ctx, ids)
	}
	return s.records.Editions(ctx, ids, s.search.Library)
}

// addByFormat keeps the first edition of each format, and adds the holdings of later ones to it.
func addByFormat(editions []catalog.Edition, edition catalog.Edition) []catalog.Edition {
	i := slices.IndexFunc(editions, func(e catalog.Edition) bool { return e.Record.Format() == edition.Record.Format() })
	if i < 0 {
		return append(editions, edition)
	}
	sum := &editions[i].Holdings
	sum.Copies += edition.Holdings.Copies
	sum.Available += edition.Holdings.Available
	sum.Online = sum.Online || edition.Holdings.Online
	return editions
}
