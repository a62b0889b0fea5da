package search

import (
	"cmp"
	"context"
	"slices"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/db/internal/authority"
	"laurel/db/search/internal/browse"
	"laurel/db/search/internal/postings"
	"laurel/ranking/query"
)

// recordsPerCallNumber is how many of a call number's records its entry shows.
const recordsPerCallNumber = 3

// Browse gives a page of a list of headings or call numbers.
func (e *Engine) Browse(ctx context.Context, request catalog.Browse) (catalog.BrowsePage, error) {
	if !slices.Contains(catalog.BrowseLists(), request.List) {
		return catalog.BrowsePage{}, catalog.Errorf(catalog.Invalid, "%q is not a list to browse; the lists are %v.", request.List, catalog.BrowseLists())
	}
	if utf8.RuneCountInString(request.From) > query.MaxLength {
		return catalog.BrowsePage{}, catalog.Errorf(catalog.Invalid, "The place to browse from may have %d characters at most.", query.MaxLength)
	}
	return read(ctx, e, func(ctx context.Context, r *reader) (page catalog.BrowsePage, err error) {
		b, err := r.startBrowsing(ctx, request.List, request.Within)
		if err != nil {
			return page, err
		}
		headings, page, err := b.readPage(ctx, request)
		if err != nil {
			return page, err
		}
		page.Entries, err = b.entries(ctx, headings)
		return page, err
	})
}

// browsing is a list, limited to the matches of a search.
type browsing struct {
	*request
	list     catalog.BrowseList
	headings *browse.Reader
}

func (r *reader) startBrowsing(ctx context.Context, list catalog.BrowseList, within catalog.Search) (*browsing, error) {
	within.Group, within.Page = false, 0
	s, err := r.start(ctx, within)
	if err != nil {
		return nil, err
	}
	matches, err := s.match(ctx)
	if err != nil {
		return nil, err
	}
	headings, err := s.openList(ctx, list, browse.Filter{Records: matches.Records()})
	return &browsing{s, list, headings}, err
}

// openList lists only the call numbers of the search location's copies.
func (s *request) openList(ctx context.Context, list catalog.BrowseList, filter browse.Filter) (*browse.Reader, error) {
	filter.Libraries = s.Tree.Within(s.search.Library)
	return s.engine.lists.Open(ctx, s.tx, s.index.Segments(), list, filter)
}

// addHeadingFilter limits the search to the records that a list has under a heading.
func (s *request) addHeadingFilter(ctx context.Context, list catalog.BrowseList, heading string) error {
	headings, err := s.openList(ctx, list, browse.Filter{})
	if err != nil {
		return err
	}
	found, err := headings.Find(ctx, browse.Key(list, heading))
	var records []catalog.RecordID
	if len(found) > 0 {
		records = found[0].Records
	}
	s.limitTo(postings.SetOf(records))
	return err
}

// readPage gives the page's headings in order, and its cursors.
func (b *browsing) readPage(ctx context.Context, request catalog.Browse) (headings []browse.Heading, page catalog.BrowsePage, err error) {
	cursor := cmp.Or(request.After, request.Before)
	key, ok := cursor.Key()
	if !ok {
		return nil, page, catalog.Errorf(catalog.Invalid, "%.100q is not a place in the list.", cursor)
	}
	if cursor == "" {
		if key, err = b.keyOfTyped(ctx, request.From); err != nil {
			return nil, page, err
		}
	}
	// One heading more on each side shows whether the list goes on.
	size, backwards := b.search.PerPage, request.After == "" && request.Before != ""
	wantBefore, wantAfter := 1, size+1
	if backwards {
		wantBefore, wantAfter = size+1, 1
	}
	before, err := b.headings.Scan(ctx, key, browse.Backwards, wantBefore)
	if err != nil {
		return nil, page, err
	}
	after, err := b.headings.Scan(ctx, key, browse.Forwards, wantAfter)
	if err != nil {
		return nil, page, err
	}
	slices.Reverse(before)
	headings = slices.Concat(before, after)
	start, end := len(before), min(len(before)+size, len(headings))
	if backwards {
		start, end = max(len(before)-size, 0), len(before)
	}
	if start > 0 {
		page.Previous = catalog.CursorBefore(key)
		if start < len(headings) {
			page.Previous = catalog.CursorBefore(headings[start].Key)
		}
	}
	if end < len(headings) {
		page.Next = catalog.CursorBefore(headings[end].Key)
	}
	return headings[start:end], page, nil
}

func (b *browsing) entries(ctx context.Context, headings []browse.Heading) ([]catalog.BrowseEntry, error) {
	used, err := b.usedTargets(ctx, headings)
	if err != nil {
		return nil, err
	}
	var shown []catalog.RecordID
	entries := make([]catalog.BrowseEntry, len(headings))
	for i, h := range headings {
		entries[i] = catalog.BrowseEntry{Heading: h.Text, Count: len(h.Records), Filter: catalog.Filter{Facet: b.list.Facet(), Value: h.Filed}}
		entries[i].See, entries[i].SeeAlso = b.references(h, used)
		if b.list == catalog.BrowseCallNumbers {
			shown = append(shown, h.Records[:min(len(h.Records), recordsPerCallNumber)]...)
		}
	}
	if len(shown) == 0 {
		return entries, nil
	}
	editions, err := b.records.Editions(ctx, shown, b.search.Library)
	for i, h := range headings {
		for _, record := range h.Records[:min(len(h.Records), recordsPerCallNumber)] {
			entries[i].Records = append(entries[i].Records, editions[record])
		}
	}
	return entries, err
}

// usedTargets says, by key, which of the headings that reciprocal references lead to have records.
func (b *browsing) usedTargets(ctx context.Context, headings []browse.Heading) (map[string]bool, error) {
	var keys []string
	for _, h := range headings {
		for _, reference := range h.References {
			if reference.Relation == authority.Reciprocal {
				keys = append(keys, browse.Key(b.list, reference.Target))
			}
		}
	}
	targets, err := b.headings.Find(ctx, keys...)
	used := map[string]bool{}
	for _, target := range targets {
		used[target.Key] = len(target.Records) > 0
	}
	return used, err
}

// references puts a heading's cross references in order. One that has records of its own can only say "see also".
func (b *browsing) references(h browse.Heading, used map[string]bool) (see, seeAlso []string) {
	type keyed struct {
		browse.Reference
		key string
	}
	var all []keyed
	for _, reference := range h.References {
		key := browse.Key(b.list, reference.Target)
		if key != h.Key && (reference.Relation != authority.Reciprocal || used[key]) {
			all = append(all, keyed{reference, key})
		}
	}
	slices.SortFunc(all, func(a, b keyed) int {
		return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.Relation, b.Relation), cmp.Compare(b.Target, a.Target))
	})
	for _, reference := range slices.CompactFunc(all, func(a, b keyed) bool { return a.key == b.key }) {
		if reference.Relation == authority.See && len(h.Records) == 0 {
			see = append(see, reference.Target)
		} else {
			seeAlso = append(seeAlso, reference.Target)
		}
	}
	return see, seeAlso
}
