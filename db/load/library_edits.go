package load

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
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
		if err := ed.writeLibrary(ctx, library); err != nil {
			return entry, err
		}
		if library.Parent != old.Parent || library.Hidden != old.Hidden {
			if err := ed.markLibraryStale(ctx, id, library.Parent); err != nil {
				return entry, err
			}
			if err := ed.followReshaping(ctx, tree.Line(id), tree.Upward(library.Parent)); err != nil {
				return entry, err
			}
		}
		return libraryEntry(tree, old, library), nil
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

// markLibraryStale lists the records whose visibility may change when a library is hidden, shown or put below a parent: those
// with a copy at it or below it, and those with a link that shows there or will. A link of the top library's shows everywhere.
func (ed edit) markLibraryStale(ctx context.Context, id, parent catalog.LibraryID) error {
	tree := ed.libraries.tree
	linked := slices.DeleteFunc(append(tree.Line(id), tree.Upward(parent)...), func(id catalog.LibraryID) bool { return id == tree.Top().ID })
	_, err := ed.tx.ExecContext(ctx, `
		INSERT INTO stale_records
		SELECT record_id, false FROM items WHERE library_id = ANY($1::integer[]) AND NOT withdrawn
		UNION SELECT record_id, false FROM links WHERE library_id = ANY($2::integer[])`, bind.Array(tree.Within(id)), bind.Array(linked))
	if err != nil {
		return err
	}
	return ed.markPeersStale(ctx)
}

// followReshaping brings up to date what depends on the shape of the tree, given the libraries that have gained or lost a part.
func (ed edit) followReshaping(ctx context.Context, affected ...[]catalog.LibraryID) error {
	ed.libraries.reshaped = true
	if err := inOrder(ctx, ed.readLibraries, ed.checkBadgesGroups, ed.netLoanCounts); err != nil {
		return err
	}
	return db.QueueBadgesAt(ctx, ed.tx, slices.Concat(affected...))
}
