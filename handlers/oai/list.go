package oai

import (
	"cmp"
	"slices"
	"strings"

	"laurel/db/catalog"
)

func (x *exchange) listIdentifiers(r request) (err error) {
	x.answer.Identifiers, err = x.list(r, false)
	return err
}

func (x *exchange) listRecords(r request) (err error) {
	x.answer.Records, err = x.list(r, true)
	return err
}

func (x *exchange) list(r request, withRecords bool) (*list, error) {
	state, err := x.resume(r)
	if err != nil {
		return nil, err
	}
	found, err := x.harvest(catalog.Harvest{
		Library: state.library, From: state.from, Until: state.until, After: state.after,
		Limit: cmp.Or(x.Repository.PageSize, defaultPageSize), WithRecords: withRecords, WithTotal: r.token == "",
	})
	if err != nil {
		return nil, err
	}
	if len(found.Entries) == 0 {
		return nil, errNoRecords
	}
	page := &list{}
	for i := range found.Entries {
		if !withRecords {
			page.Headers = append(page.Headers, x.header(&found.Entries[i]))
			continue
		}
		whole, err := x.record(&found.Entries[i], state.prefix)
		if err != nil {
			return nil, err
		}
		page.Records = append(page.Records, whole)
	}
	if found.More || r.token != "" {
		page.Token = state.advance(found)
	}
	return page, nil
}

var errNoRecords = refuse(noRecordsMatch, "no record matches the request")

// resume reads a list's state from its resumption token, or starts a new list.
func (x *exchange) resume(r request) (listState, error) {
	if r.token != "" {
		return parseToken(r.token)
	}
	state := listState{prefix: r.prefix, from: r.from, until: r.until}
	if err := checkPrefix(r.prefix); err != nil || r.set == "" {
		return state, err
	}
	// A library that has been hidden is no longer listed as a set, but its harvesters must still learn of the deletions.
	tree := x.state.Tree
	i := slices.IndexFunc(tree, func(library catalog.Library) bool { return strings.EqualFold(setSpec(library), r.set) })
	if i < 0 {
		return state, refuse(noRecordsMatch, "there is no such set; ListSets gives one for each library")
	}
	state.library = tree[i].ID
	return state, nil
}
