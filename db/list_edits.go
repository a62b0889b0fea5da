package db

import (
	"context"
	"slices"
	"strconv"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// SaveList adds the list if its ID is 0, and otherwise changes its name, description and library.
// Badges that use the list follow it to a new name. A name that is taken is a Conflict.
func (s listStore) SaveList(ctx context.Context, list catalog.List) (catalog.List, error) {
	list.Name = catalog.ListName(list.Name)
	if err := (catalog.ListEntry{List: list.Name}).Validate(); err != nil {
		return list, err
	}
	err := s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		tree, err := ReadLibraries(ctx, tx)
		if err != nil {
			return err
		}
		lists, err := readLists(ctx, tx)
		if err != nil {
			return err
		}
		if err := checkListName(list, lists, tree); err != nil {
			return err
		}
		if list.ID != 0 {
			return changeList(ctx, tx, list, lists, tree)
		}
		err = tx.GetContext(ctx, &list.ID, `INSERT INTO lists (library_id, name, description) VALUES (nullif($1::integer, $2::integer), $3, $4) RETURNING id`,
			list.Library, tree.Top().ID, list.Name, list.Description)
		if err != nil {
			return err
		}
		return listChanged(ctx, tx, list, "added", compareLists(catalog.List{}, list, tree))
	})
	return list, err
}

func checkListName(list catalog.List, lists []catalog.List, tree catalog.Tree) error {
	library, known := tree.Get(list.Library)
	if !known {
		return catalog.Errorf(catalog.NotFound, "there is no such library")
	}
	for _, other := range lists {
		switch {
		case other.ID == list.ID || other.Library != list.Library || !other.IsCalled(list.Name):
		case other.ImportedAs == "":
			return catalog.Errorf(catalog.Conflict, "%s has a list called “%s” already", library.Name, other.Name)
		default:
			return catalog.Errorf(catalog.Conflict, "%s has a list called “%s” already, which is imported as “%s”", library.Name, other.Name, other.ImportedAs)
		}
	}
	return nil
}

func changeList(ctx context.Context, tx *sqlx.Tx, list catalog.List, lists []catalog.List, tree catalog.Tree) error {
	i := slices.IndexFunc(lists, func(l catalog.List) bool { return l.ID == list.ID })
	if i < 0 {
		return errNoList
	}
	old := lists[i]
	changes := compareLists(old, list, tree)
	if len(changes) == 0 {
		return nil
	}
	var imported bool
	if err := tx.GetContext(ctx, &imported, `SELECT EXISTS (SELECT FROM list_entries WHERE list_id = $1 AND origin <> 'staff')`, list.ID); err != nil {
		return err
	}
	list.ImportedAs = old.ImportedAs
	if imported && list.ImportedAs == "" && !old.IsCalled(list.Name) {
		list.ImportedAs = old.Name
	}
	if imported && list.Library != old.Library {
		return catalog.Errorf(catalog.Invalid, "an imported list stays with %s, where the next import will look for it", tree.Top().Name)
	}
	_, err := tx.ExecContext(ctx, `UPDATE lists SET library_id = nullif($1::integer, $2::integer), name = $3, description = $4, imported_as = $5 WHERE id = $6`,
		list.Library, tree.Top().ID, list.Name, list.Description, list.ImportedAs, list.ID)
	if err != nil {
		return err
	}
	if err := followList(ctx, tx, list, lists, tree); err != nil {
		return err
	}
	return listChanged(ctx, tx, list, "changed", changes)
}

// followList keeps a changed list's badges on it. It refuses a change that would part one from the list.
func followList(ctx context.Context, tx *sqlx.Tx, list catalog.List, before []catalog.List, tree catalog.Tree) error {
	badges, err := ReadBadges(ctx, tx)
	if err != nil {
		return err
	}
	after, err := readLists(ctx, tx)
	if err != nil {
		return err
	}
	for _, badge := range catalog.BadgesOfList(list.ID, before, tree, badges) {
		if found, _ := catalog.FindList(after, tree, badge.Library, list.Name); found.ID != list.ID {
			return catalog.Errorf(catalog.Invalid, "the badge “%s” (%s) would lose this list, since a badge uses the list of that name at its own library or the nearest one above",
				badge.Name, badge.Scope)
		}
		if badge.List != list.Name {
			badge.List = list.Name
			if _, err := saveBadge(ctx, tx, badge); err != nil {
				return err
			}
		}
	}
	return nil
}

func compareLists(from, to catalog.List, tree catalog.Tree) (changes catalog.Differences) {
	before, _ := tree.Get(from.Library)
	after, _ := tree.Get(to.Library)
	changes.Note("Name", from.Name, to.Name)
	changes.Note("Library", before.Code, after.Code)
	changes.Note("Description", from.Description, to.Description)
	return changes
}

// PublishList makes a list a shelf, or takes the shelf away.
func (s listStore) PublishList(ctx context.Context, id catalog.ListID, published bool) error {
	return s.editList(ctx, id, func(tx *sqlx.Tx, list catalog.List) (changes catalog.Differences, err error) {
		changes.Note("Published", strconv.FormatBool(list.Published), strconv.FormatBool(published))
		_, err = tx.ExecContext(ctx, `UPDATE lists SET published = $2 WHERE id = $1`, id, published)
		return changes, err
	})
}

// RemoveList deletes a list with all of its entries. Badges that use it stay.
func (s listStore) RemoveList(ctx context.Context, id catalog.ListID) error {
	return s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		list, err := readList(ctx, tx, id)
		if err != nil {
			return err
		}
		if err := listChanged(ctx, tx, list, "deleted", nil); err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `DELETE FROM lists WHERE id = $1`, id)
		return err
	})
}

// editList runs an edit, and passes on the changes that it reports.
func (s listStore) editList(ctx context.Context, id catalog.ListID, edit func(*sqlx.Tx, catalog.List) (catalog.Differences, error)) error {
	return s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		list, err := readList(ctx, tx, id)
		if err != nil {
			return err
		}
		changes, err := edit(tx, list)
		if err != nil || len(changes) == 0 {
			return err
		}
		return listChanged(ctx, tx, list, "changed", changes)
	})
}

// listChanged tells the audit log, the badges and the shelves.
func listChanged(ctx context.Context, tx *sqlx.Tx, list catalog.List, action string, changes catalog.Differences) error {
	subject, err := withLibraryCode(ctx, tx, list.Name, list.Library)
	if err != nil {
		return err
	}
	if err := writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditList, Subject: subject, Action: action, Changes: changes}); err != nil {
		return err
	}
	return QueueListBadges(ctx, tx, list.Name)
}

// withLibraryCode names something that a library owns, for the audit log.
func withLibraryCode(ctx context.Context, tx *sqlx.Tx, name string, library catalog.LibraryID) (string, error) {
	var code string
	err := tx.GetContext(ctx, &code, `SELECT code FROM libraries WHERE id = $1`, library)
	return name + " (" + code + ")", err
}
