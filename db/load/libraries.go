package load

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strings"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// maxLibraries is the most libraries that a database may have.
const maxLibraries = 5000

var errTooManyLibraries = catalog.Errorf(catalog.Invalid,
	"there would be more than %d libraries; does a library column hold something else?", maxLibraries)

// Library is a library as an import describes it. What it leaves empty stays as it is.
type Library struct {
	Code   string
	Name   string
	Parent string // a code
	Hidden *bool
}

// libraries is the tree as the import has left it so far.
type libraries struct {
	tree     catalog.Tree               // as it was last read, so without any unknown codes added since
	byCode   map[string]catalog.Library // by lower-case code
	merged   map[string]MergedLibrary   // likewise
	top      catalog.Library
	reshaped bool // a library has moved, or been hidden or shown
}

// MergedLibrary is a library that staff have merged into another.
type MergedLibrary struct {
	ID   catalog.LibraryID `db:"id"`
	Code string            `db:"code"`
	Name string            `db:"name"` // as imports give it
	Into catalog.LibraryID `db:"merged_into"`
}

// MergedLibraries lists the libraries that staff have merged into others.
func (im *Import) MergedLibraries() []MergedLibrary {
	return slices.SortedFunc(maps.Values(im.libraries.merged), func(a, b MergedLibrary) int { return cmp.Compare(a.ID, b.ID) })
}

func (im *Import) readLibraries(ctx context.Context) error {
	tree, err := db.ReadLibraries(ctx, im.tx)
	if err != nil {
		return err
	}
	var merged []MergedLibrary
	err = im.tx.SelectContext(ctx, &merged, `
		SELECT id, code, coalesce(imported_name, name) AS name, merged_into FROM libraries WHERE merged_into IS NOT NULL`)
	l := &im.libraries
	l.tree, l.top, l.byCode, l.merged = tree, tree.Top(), map[string]catalog.Library{}, map[string]MergedLibrary{}
	for _, library := range tree {
		l.byCode[strings.ToLower(library.Code)] = library
	}
	for _, library := range merged {
		l.merged[strings.ToLower(library.Code)] = library
	}
	return err
}

// currentCode is the code itself, or for a merged library that of the one it was merged into.
func (l libraries) currentCode(code string) string {
	if merged, is := l.merged[strings.ToLower(code)]; is {
		into, _ := l.tree.Get(merged.Into)
		return into.Code
	}
	return code
}

// Top is the library above all others.
func (im *Import) Top() catalog.Library { return im.libraries.top }

// LibraryID finds the library with a code or, given none, the import's own; it is 0 if there is neither.
// A merged library's code gives the library it was merged into. An unknown code becomes a library under the top one.
func (f *File) LibraryID(ctx context.Context, code string) (catalog.LibraryID, error) {
	code = cmp.Or(code, f.im.options.Library)
	if code == "" {
		return 0, nil
	}
	key := strings.ToLower(code)
	if library, known := f.im.libraries.byCode[key]; known {
		return library.ID, nil
	}
	if merged, is := f.im.libraries.merged[key]; is {
		return merged.Into, nil
	}
	if cause := checkCode("code", code, true); cause != "" {
		return 0, catalog.Errorf(catalog.Invalid, "the library cannot be added: %s", cause)
	}
	f.Notice(fmt.Sprintf("library %q was unknown, and has been added under %s; name it or merge it on the Libraries page", code, f.im.libraries.top.Name))
	if branch, sole := f.im.libraries.tree.SoleBranch(); sole && f.im.records.before > 0 {
		f.Notice(fmt.Sprintf("%s is no longer the only library, so its own badges now apply only when patrons choose it", branch.Name))
	}
	library, err := f.im.addLibrary(ctx, code, true)
	return library.ID, err
}

// statedLibraryID is LibraryID, but a merged library keeps its own id. It is for rows that
// are recognised by their library when they are imported again, which a merge must not change.
func (f *File) statedLibraryID(ctx context.Context, code string) (catalog.LibraryID, error) {
	if len(f.im.libraries.merged) > 0 {
		if merged, is := f.im.libraries.merged[strings.ToLower(cmp.Or(code, f.im.options.Library))]; is {
			return merged.ID, nil
		}
	}
	return f.LibraryID(ctx, code)
}

func (im *Import) addLibrary(ctx context.Context, code string, unlisted bool) (catalog.Library, error) {
	library := catalog.Library{Code: code, Name: code, Parent: im.libraries.top.ID}
	if len(im.libraries.byCode) >= maxLibraries {
		return library, errTooManyLibraries
	}
	err := im.tx.GetContext(ctx, &library.ID, `
		INSERT INTO libraries (code, name, parent_id, unlisted) VALUES ($1, $1, $2, $3) RETURNING id`, code, library.Parent, unlisted)
	im.libraries.byCode[strings.ToLower(code)] = library
	return library, err
}

// writeLibrary stores all of a library that can change, but for its code.
func (im *Import) writeLibrary(ctx context.Context, l catalog.Library) error {
	_, err := im.tx.ExecContext(ctx, `
		UPDATE libraries SET name = $2, parent_id = nullif($3, 0), hidden = $4, address = $5, hours_url = $6, hold_url = $7,
		       imported_name = nullif($8, ''), imported_parent_id = nullif($9, 0), imported_hidden = $10
		WHERE id = $1`, l.ID, l.Name, l.Parent, l.Hidden, l.Address, l.Hours, l.Hold,
		l.Imported.Name, l.Imported.Parent, sql.NullBool{Bool: l.Imported.Hidden.Value, Valid: l.Imported.Hidden.Set})
	return err
}

// Library adds or updates a library when the file ends. Its parent may come after it.
func (f *File) Library(place int, library Library) error {
	if len(f.libraries) >= maxLibraries {
		return errTooManyLibraries
	}
	if cause := cmp.Or(checkCode("code", library.Code, true), checkCode("parent", library.Parent, false)); cause != "" {
		f.Reject(catalog.Libraries, place, cause)
		return nil
	}
	if _, merged := f.im.libraries.merged[strings.ToLower(library.Code)]; merged {
		f.Tally(catalog.Libraries).Unchanged++
		return nil
	}
	if parent := f.im.libraries.currentCode(library.Parent); parent != library.Parent {
		library.Parent = parent
		if strings.EqualFold(parent, library.Code) { // its parent has been merged into it
			library.Parent = ""
		}
	}
	library.Name = shorten(library.Name)
	f.libraries = append(f.libraries, located[Library]{place, library})
	return nil
}

func (f *File) mergeLibraries(ctx context.Context) error {
	if len(f.libraries) == 0 {
		return nil
	}
	im, tally := f.im, f.Tally(catalog.Libraries)
	plan := f.planTree()
	added, err := im.addPlanned(ctx, plan)
	if err != nil {
		return err
	}
	grown := false
	for _, row := range plan.rows {
		key := strings.ToLower(row.Code)
		stored := im.libraries.byCode[key]
		library := im.libraries.updated(stored, row, plan.parents[key])
		switch {
		case added[key]:
			tally.Added++
			grown = grown || library.Parent != im.libraries.top.ID
		case library != stored || key == plan.newTop:
			tally.Updated++
			im.libraries.reshaped = im.libraries.reshaped || library.Parent != stored.Parent || library.Hidden != stored.Hidden
		default:
			tally.Unchanged++
			continue
		}
		if err := im.writeLibrary(ctx, library); err != nil {
			return err
		}
	}
	if grown { // a library's links show at the libraries below it
		if err := im.exec(ctx, `INSERT INTO stale_records SELECT record_id, false FROM links WHERE library_id IS NOT NULL`); err != nil {
			return err
		}
	}
	return im.readLibraries(ctx)
}

// addPlanned stores the plan's new libraries, whose lower-case codes it returns, and notes that the rest are now listed.
func (im *Import) addPlanned(ctx context.Context, plan treePlan) (added map[string]bool, err error) {
	added = map[string]bool{}
	var listed []catalog.LibraryID
	for _, row := range plan.rows {
		key := strings.ToLower(row.Code)
		stored, known := im.libraries.byCode[key]
		if key == plan.newTop {
			err = im.replacePlaceholder(ctx, row.Code)
		} else if !known {
			_, err = im.addLibrary(ctx, row.Code, false)
		}
		if err != nil {
			return nil, err
		}
		added[key], listed = !known, append(listed, stored.ID)
	}
	_, err = im.tx.ExecContext(ctx, `UPDATE libraries SET unlisted = false WHERE unlisted AND id = ANY($1::integer[])`, bind.Array(listed))
	return added, err
}

// updated lays a row, and the parent planned for it, over a stored library. A field that staff have overridden stays as it is.
func (l libraries) updated(library catalog.Library, row Library, parent string) catalog.Library {
	name, hidden := &library.Name, &library.Hidden
	if library.Imported.Name != "" {
		name = &library.Imported.Name
	}
	if library.Imported.Hidden.Set {
		hidden = &library.Imported.Hidden.Value
	}
	*name = cmp.Or(row.Name, *name)
	if row.Hidden != nil {
		*hidden = *row.Hidden
	}
	library.Parent = l.byCode[parent].ID
	if library.Imported.Parent != 0 {
		library.Imported.Parent = cmp.Or(l.byCode[strings.ToLower(row.Parent)].ID, library.Imported.Parent)
	}
	return library
}

// replacePlaceholder gives the placeholder's row to the real top library, so that whatever belongs to the top stays there.
// If the library is already stored under the placeholder, what staff have said about it passes to the top too.
func (im *Import) replacePlaceholder(ctx context.Context, code string) error {
	top := im.libraries.top
	if top.Imported.Name == "" {
		top.Name = code
	}
	if early, known := im.libraries.byCode[strings.ToLower(code)]; known && early.ID != top.ID {
		if err := im.moveReferences(ctx, early, top); err != nil {
			return err
		}
		if _, err := im.tx.ExecContext(ctx, `DELETE FROM libraries WHERE id = $1`, early.ID); err != nil {
			return err
		}
		im.libraries.reshaped = true
		top.Contact = catalog.Contact{Address: cmp.Or(early.Address, top.Address), Hours: cmp.Or(early.Hours, top.Hours), Hold: cmp.Or(early.Hold, top.Hold)}
		if early.Imported.Name != "" {
			top.Name, top.Imported.Name = early.Name, early.Imported.Name
		}
	}
	if _, err := im.tx.ExecContext(ctx, `UPDATE libraries SET code = $2, placeholder = false WHERE id = $1`, top.ID, code); err != nil {
		return err
	}
	if err := im.writeLibrary(ctx, top); err != nil {
		return err
	}
	return im.readLibraries(ctx)
}
