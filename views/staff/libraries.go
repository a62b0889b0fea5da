package staff

import (
	"fmt"
	"slices"

	"github.com/a-h/templ"

	"laurel/db/catalog"
)

// Where libraries and their location groups are shown and changed.
const (
	LibrariesPath = "/staff/libraries"
	GroupsPath    = LibrariesPath + "/groups"
)

func libraryPath(library catalog.Library) string { return fmt.Sprint(LibrariesPath, "/", library.ID) }

func groupPath(group catalog.LocationGroup) string { return fmt.Sprint(GroupsPath, "/", group.ID) }

// LibraryList is the content of the Libraries page.
type LibraryList struct {
	Tree   catalog.Tree
	Copies map[catalog.LibraryID]int
	Groups []catalog.LocationGroup
}

// copiesWithin counts the copies at a library and those below it.
func (l LibraryList) copiesWithin(id catalog.LibraryID) (copies int) {
	for _, within := range l.Tree.Within(id) {
		copies += l.Copies[within]
	}
	return copies
}

func waitingLibraries(tree catalog.Tree) catalog.Tree {
	return slices.DeleteFunc(slices.Clone(tree), func(l catalog.Library) bool { return !l.Waiting || l.Hidden })
}

// WaitingLibrariesPanel is nil if no library is waiting for a name.
func WaitingLibrariesPanel(tree catalog.Tree) templ.Component {
	if waiting := waitingLibraries(tree); len(waiting) > 0 {
		return waitingPanel(len(waiting))
	}
	return nil
}

// detailsSet says which of a library's details patrons are given.
func detailsSet(library catalog.Library) string {
	var set []string
	for _, detail := range [][2]string{{library.Address, "Address"}, {library.Hours, "Hours"}, {string(library.Hold), "Hold link"}} {
		if detail[0] != "" {
			set = append(set, detail[1])
		}
	}
	return joinFacts(set...)
}

// LibraryEditor is the form for a library.
type LibraryEditor struct {
	Form    Form
	Tree    catalog.Tree
	Library catalog.Library // as it is stored
}

// Arranges reports whether the user may move, hide and merge the library.
func (e LibraryEditor) Arranges(user catalog.User) bool {
	return user.IsAdmin() && e.Library.Parent != 0
}

// MergeTargets are the libraries that it could be merged into, or put below.
func (e LibraryEditor) MergeTargets() catalog.Tree {
	within := e.Tree.Within(e.Library.ID)
	return slices.DeleteFunc(slices.Clone(e.Tree), func(l catalog.Library) bool { return slices.Contains(within, l.ID) })
}

func (e LibraryEditor) nameHint() string {
	switch imported := e.Library.Imported.Name; {
	case e.Library.Waiting:
		return "Once it has a name, patrons can choose it."
	case imported != "" && imported != e.Library.Code:
		return "Imports call it “" + imported + "”. Type that to follow them again."
	}
	return "Imports will not undo a change."
}

func (e LibraryEditor) parentHint() string {
	if imported, moved := e.Tree.Get(e.Library.Imported.Parent); moved {
		return "Imports put it in " + imported.Name + ". Choose that to follow them again."
	}
	return "It counts in the searches, badges and reports of the libraries above it."
}

// GroupEditor is the form for a location group.
type GroupEditor struct {
	Form      Form
	Tree      catalog.Tree
	Group     catalog.LocationGroup // as it is stored; a new one has only its owner
	Locations []string              // to choose from
}

func (e GroupEditor) title() string {
	if e.Group.ID == 0 {
		return "Add a location group"
	}
	return e.Group.Name
}
