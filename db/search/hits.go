package search

import (
	"cmp"
	"context"
	"database/sql"
	"slices"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
)

// mostMembersShown bounds how many of a work's records are read to describe its formats.
const mostMembersShown = 200

// page turns the wanted page of entries, which are in order from the first, into results.
func (s *run) page(ctx context.Context, entries []*entry, total int, exact bool) (catalog.Results, error) {
	from := min((s.search.Page-1)*s.search.PerPage, len(entries))
	entries = entries[from:min(from+s.search.PerPage, len(entries))]
	var ids []catalog.RecordID
	for _, e := range entries {
		ids = append(ids, e.Record)
		for _, member := range e.members[:min(len(e.members), mostMembersShown)] {
			ids = append(ids, member.Record)
		}
	}
	editions, err := s.editions(ctx, ids, s.search.Library)
	if err != nil {
		return catalog.Results{}, err
	}

	results := catalog.Results{Search: s.search, Total: total, Exact: exact}
	badges := s.InForce(s.search.Library)
	for _, e := range entries {
		hit := catalog.Hit{
			Edition: editions[e.Record], Match: e.match, Relevance: e.Relevance, Popularity: e.Standing.Popularity(),
			Score: s.order.Score(&e.Candidate),
		}
		hit.Multiplier = ranking.Multiplier(hit.Popularity, s.search.MPIM)
		mostPopular := e.Record
		for _, member := range slices.Backward(e.members) {
			if member.Standing == e.Standing {
				mostPopular = member.Record
			}
		}
		hit.Badges = s.scope.earned(badges, mostPopular)
		for _, member := range e.members {
			hit.Members = append(hit.Members, member.Code)
			if edition, ok := editions[member.Record]; ok {
				hit.Editions = addByFormat(hit.Editions, edition)
			}
		}
		results.Hits = append(results.Hits, hit)
	}
	return results, nil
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

// editions reads records, with what a search location has of them, in one query.
func (r *reader) editions(ctx context.Context, ids []catalog.RecordID, library catalog.LibraryID) (map[catalog.RecordID]catalog.Edition, error) {
	editions := make(map[catalog.RecordID]catalog.Edition, len(ids))
	if len(ids) == 0 {
		return editions, nil
	}
	st := &statement{}
	st.text = `SELECT r.id, r.code, r.created, (SELECT description FROM record_details WHERE record_id = r.id), i.*, l.*
		FROM records r,
		LATERAL (SELECT count(*), count(*) FILTER (WHERE available),
		                coalesce(mode() WITHIN GROUP (ORDER BY call_number) FILTER (WHERE call_number <> ''), '')
		         FROM items WHERE record_id = r.id AND ` + itemShown(bind.IDs(&st.Args, r.public(r.Tree.Within(library)))) + ` IS TRUE) i,
		LATERAL (SELECT array_agg(url ORDER BY position), array_agg(label ORDER BY position), array_agg(coalesce(library_id, 0) ORDER BY position)
		         FROM links WHERE record_id = r.id
		          AND (library_id IS NULL OR library_id = ANY(` + bind.IDs(&st.Args, r.public(r.Tree.Line(library))) + `))) l
		WHERE r.id = ANY(` + bind.IDs(&st.Args, ids) + `) AND NOT r.deleted`
	err := r.each(ctx, st, func(rows *sql.Rows) error {
		var e catalog.Edition
		var urls, labels pq.StringArray
		var owners pq.Int32Array
		err := rows.Scan(&e.Record.ID, &e.Record.Code, &e.Record.Created, db.DescriptionOf(&e.Record),
			&e.Holdings.Copies, &e.Holdings.Available, &e.Holdings.CallNumber, &urls, &labels, &owners)
		for i, url := range urls {
			if owner, _ := r.Tree.Get(catalog.LibraryID(owners[i])); !slices.Contains(urls[:i], url) {
				e.Record.Links = append(e.Record.Links, catalog.Link{URL: url, Label: labels[i], Library: owner.Code})
			}
		}
		e.Holdings.CallNumber, e.Holdings.Online = cmp.Or(e.Holdings.CallNumber, e.Record.CallNumber), len(urls) > 0
		editions[e.Record.ID] = e
		return err
	})
	return editions, err
}

// editionsInOrder is editions as a list.
func (r *reader) editionsInOrder(ctx context.Context, ids []catalog.RecordID, library catalog.LibraryID) ([]catalog.Edition, error) {
	editions, err := r.editions(ctx, ids, library)
	var list []catalog.Edition
	for _, id := range ids {
		if edition, ok := editions[id]; ok {
			list = append(list, edition)
		}
	}
	return list, err
}

// public drops the libraries that are hidden from patrons.
func (s *State) public(ids []catalog.LibraryID) []catalog.LibraryID {
	shown := s.Tree.Public().IDs()
	return slices.DeleteFunc(ids, func(id catalog.LibraryID) bool { return !slices.Contains(shown, id) })
}
