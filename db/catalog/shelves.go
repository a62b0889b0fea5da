package catalog

import (
	"cmp"
	"slices"
	"strconv"
)

// ShelfID identifies a shelf, as "badge:3" or "list:5".
type ShelfID string

// HomeShelf is a row of the home page. Exactly one of its badge and its list is set.
type HomeShelf struct {
	Badge *Badge
	List  *List
}

// ID identifies the shelf.
func (s HomeShelf) ID() ShelfID {
	if s.List != nil {
		return ShelfID("list:" + strconv.Itoa(int(s.List.ID)))
	}
	return ShelfID("badge:" + strconv.Itoa(int(s.Badge.ID)))
}

// Name is the name of the badge or the list.
func (s HomeShelf) Name() string {
	if s.List != nil {
		return s.List.Name
	}
	return s.Badge.Name
}

// Library is the owner of the badge or the list.
func (s HomeShelf) Library() LibraryID {
	if s.List != nil {
		return s.List.Library
	}
	return s.Badge.Library
}

// HomeShelves arranges the shelves that a library and those above it have. Any that the order lacks come
// first, so that a new one is seen: the nearest library's first, its newest lists, then its badges by weight.
func HomeShelves(tree Tree, library LibraryID, lists []List, badges []Badge, order []ShelfID) []HomeShelf {
	upward := tree.Upward(tree.Narrowest(library))
	var shelves []HomeShelf
	for _, list := range slices.SortedFunc(slices.Values(lists), func(a, b List) int { return cmp.Compare(b.ID, a.ID) }) {
		if list.Published && slices.Contains(upward, list.Library) {
			shelves = append(shelves, HomeShelf{List: &list})
		}
	}
	badges = InForce(badges, tree, library)
	slices.SortFunc(badges, func(a, b Badge) int { return cmp.Or(b.Weight-a.Weight, cmp.Compare(a.ID, b.ID)) })
	for _, badge := range badges {
		if badge.Shelf {
			shelves = append(shelves, HomeShelf{Badge: &badge})
		}
	}
	slices.SortStableFunc(shelves, func(a, b HomeShelf) int {
		return cmp.Or(slices.Index(order, a.ID())-slices.Index(order, b.ID()), slices.Index(upward, a.Library())-slices.Index(upward, b.Library()))
	})
	return shelves
}
