package catalog

import (
	"cmp"
	"slices"
	"strings"
)

// LibraryID is Laurel's own number for a library.
type LibraryID int32

// Library is a consortium, system or branch.
type Library struct {
	ID          LibraryID `db:"id"`
	Code        string    `db:"code"`
	Name        string    `db:"name"`
	Parent      LibraryID `db:"parent_id"`   // 0 for the top
	Hidden      bool      `db:"hidden"`      // it and its items are kept from patrons
	Placeholder bool      `db:"placeholder"` // stands at the top until a real tree is imported
	Depth       int       `db:"-"`           // 0 for the top

	// Waiting is set if an import brought its code but the table of libraries lacks it. Until staff
	// name it, it is not in the patrons' menu, though its items show.
	Waiting     bool     `db:"waiting"`
	MergedCodes string   `db:"merged_codes"` // of the libraries that were merged into it, a line each
	Imported    Imported `db:"imported"`
	Contact
}

// Codes lists the library's code, and then those of the libraries merged into it.
func (l Library) Codes() []string {
	if l.MergedCodes == "" {
		return []string{l.Code}
	}
	return append([]string{l.Code}, strings.Split(l.MergedCodes, "\n")...)
}

// Tree is every library, each before those below it and siblings by name. A
// database always has exactly one top library.
type Tree []Library

// NewTree arranges libraries into a tree.
func NewTree(libraries []Library) Tree {
	children := map[LibraryID][]Library{}
	for _, library := range libraries {
		children[library.Parent] = append(children[library.Parent], library)
	}
	var tree Tree
	var walk func(LibraryID, int)
	walk = func(parent LibraryID, depth int) {
		slices.SortFunc(children[parent], func(a, b Library) int {
			return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Code, b.Code))
		})
		for _, library := range children[parent] {
			library.Depth = depth
			tree = append(tree, library)
			walk(library.ID, depth+1)
		}
	}
	walk(0, 0)
	return tree
}

// Top is the library above all others.
func (t Tree) Top() Library { return t[0] }

// Get finds a library by id.
func (t Tree) Get(id LibraryID) (Library, bool) {
	return t.find(func(l Library) bool { return l.ID == id })
}

// ByCode finds a library by its code, in any case, or by that of a library merged into it.
func (t Tree) ByCode(code string) (Library, bool) {
	matches := func(known string) bool { return strings.EqualFold(known, code) }
	return t.find(func(l Library) bool {
		return matches(l.Code) || l.MergedCodes != "" && slices.ContainsFunc(l.Codes(), matches)
	})
}

func (t Tree) find(match func(Library) bool) (Library, bool) {
	if i := slices.IndexFunc(t, match); i >= 0 {
		return t[i], true
	}
	return Library{}, false
}

// subtree is the library and those below it.
func (t Tree) subtree(id LibraryID) Tree {
	start := slices.IndexFunc(t, func(l Library) bool { return l.ID == id })
	if start < 0 {
		return nil
	}
	end := start + 1
	for end < len(t) && t[end].Depth > t[start].Depth {
		end++
	}
	return t[start:end:end]
}

// Within lists the library and those below it.
func (t Tree) Within(id LibraryID) []LibraryID { return t.subtree(id).IDs() }

// IDs lists the id of each library.
func (t Tree) IDs() []LibraryID {
	var ids []LibraryID
	for _, library := range t {
		ids = append(ids, library.ID)
	}
	return ids
}

// Upward lists the library and those above it, nearest first.
func (t Tree) Upward(id LibraryID) []LibraryID {
	var ids []LibraryID
	for library, ok := t.Get(id); ok; library, ok = t.Get(library.Parent) {
		ids = append(ids, library.ID)
	}
	return ids
}

// Line lists the library, those above it and those below it.
func (t Tree) Line(id LibraryID) []LibraryID {
	upward := t.Upward(id)
	if len(upward) == 0 {
		return nil
	}
	return append(upward[1:], t.Within(id)...)
}

// Covers reports whether inner is outer or lies below it.
func (t Tree) Covers(outer, inner LibraryID) bool { return slices.Contains(t.Upward(inner), outer) }

// Public is the tree as patrons see it: without hidden libraries, except the top.
func (t Tree) Public() Tree {
	return slices.DeleteFunc(slices.Clone(t), func(l Library) bool { return l.Hidden && l.Parent != 0 })
}

// Menu is the libraries that patrons are offered: the Public ones that are not Waiting.
func (t Tree) Menu() Tree {
	return slices.DeleteFunc(t.Public(), func(l Library) bool { return l.Waiting && l.Parent != 0 })
}

// SoleBranch is the one library that patrons can see below the placeholder, if there is just one. Then the two are the same library.
func (t Tree) SoleBranch() (branch Library, ok bool) {
	if len(t) == 0 || !t.Top().Placeholder {
		return Library{}, false
	}
	for _, library := range t[1:] {
		if library.Hidden {
			continue
		}
		if ok {
			return Library{}, false
		}
		branch, ok = library, true
	}
	return branch, ok
}

// Widest is the top for a SoleBranch, so that it has the usage that names no library. For any other library it is that library.
func (t Tree) Widest(id LibraryID) LibraryID {
	if branch, ok := t.SoleBranch(); ok && branch.ID == id {
		return t.Top().ID
	}
	return id
}

// Narrowest is the reverse of Widest: the SoleBranch for the top, so that the default search is the branch's.
func (t Tree) Narrowest(id LibraryID) LibraryID {
	if branch, ok := t.SoleBranch(); ok && id == t.Top().ID {
		return branch.ID
	}
	return id
}
