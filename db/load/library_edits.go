package load

import (
	"cmp"
	"context"
	"strconv"

	"laurel/db/catalog"
)

var errNoLibrary = catalog.Errorf(catalog.NotFound, "There is no such library; it may have been merged into another.")

// EditLibrary lets change set a library's Name, Parent, Hidden and Contact. A waiting library has no
// name until it is given one. A field that is set back to what imports say follows them again.
func (e Editor) EditLibrary(ctx context.Context, id catalog.LibraryID, change func(*catalog.Library)) error {
	return e.change(ctx, func(ed edit) (entry catalog.AuditEntry, err error) {
		tree := ed.libraries.tree
		old, found := tree.Get(id)
		if !found {
			return entry, errNoLibrary
		}
		library := old
		if old.Waiting {
			library.Name = ""
		}
		change(&library)
		if err := checkLibrary(tree, old, library); err != nil {
			return entry, err
		}
		library.Imported = overridden(old, library)
		library.Name = cmp.Or(library.Name, old.Name)
		if library == old {
			return entry, nil
		}
		entry = libraryEntry(tree, old, library)
		write := func() error { return ed.writeLibrary(ctx, library) }
		if library.Parent == old.Parent && library.Hidden == old.Hidden {
			return entry, write()
		}
		return entry, ed.reshape(ctx, id, library.Parent, write)
	})
}

func checkLibrary(tree catalog.Tree, old, library catalog.Library) error {
	if problems := library.Problems(); len(problems) > 0 {
		return problems
	}
	_, known := tree.Get(library.Parent)
	switch {
	case old.Parent == 0 && (library.Parent != 0 || library.Hidden && !old.Hidden):
		return catalog.Errorf(catalog.Invalid, "The top library cannot be moved or hidden.")
	case old.Parent != 0 && !known:
		return catalog.Errorf(catalog.Invalid, "Choose the library that it belongs to.")
	case tree.Covers(old.ID, library.Parent):
		return catalog.Errorf(catalog.Invalid, "%s cannot be put below itself.", old.Name)
	}
	return nil
}

// overridden remembers what imports said of each field that staff are changing, or forgets it if they are changing it back.
func overridden(old, library catalog.Library) catalog.Imported {
	imported := old.Imported
	if library.Name != "" && (library.Name != old.Name || old.Waiting) {
		imported.Name = cmp.Or(imported.Name, old.Name)
		if library.Name == imported.Name && !old.Waiting {
			imported.Name = ""
		}
	}
	if library.Parent != old.Parent {
		imported.Parent = cmp.Or(imported.Parent, old.Parent)
		if library.Parent == imported.Parent {
			imported.Parent = 0
		}
	}
	if library.Hidden != old.Hidden {
		imported.Hidden = catalog.Override{Set: true, Value: old.Hidden}
		if old.Imported.Hidden == (catalog.Override{Set: true, Value: library.Hidden}) {
			imported.Hidden = catalog.Override{}
		}
	}
	return imported
}

func libraryEntry(tree catalog.Tree, old, library catalog.Library) catalog.AuditEntry {
	oldParent, _ := tree.Get(old.Parent)
	parent, _ := tree.Get(library.Parent)
	entry := catalog.AuditEntry{Kind: catalog.AuditLibrary, Subject: nameAndCode(library), Action: "changed"}
	entry.Changes.Note("Name", old.Name, library.Name)
	entry.Changes.Note("Part of", nameAndCode(oldParent), nameAndCode(parent))
	entry.Changes.Note("Hidden", strconv.FormatBool(old.Hidden), strconv.FormatBool(library.Hidden))
	entry.Changes.Note("Address", old.Address, library.Address)
	entry.Changes.Note("Opening hours", old.Hours, library.Hours)
	entry.Changes.Note("Place hold", string(old.Hold), string(library.Hold))
	return entry
}

func nameAndCode(library catalog.Library) string { return library.Name + " (" + library.Code + ")" }
