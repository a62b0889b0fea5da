package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/lib/pq"
	"github.com/lib/pq/pqerror"

	"laurel/db"
	"laurel/db/catalog"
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
	byCode   map[string]catalog.Library // by lower-case code
	top      catalog.Library
	reshaped bool // a library has moved, or been hidden or shown
}

func (im *Import) readLibraries(ctx context.Context) error {
	tree, err := db.ReadLibraries(ctx, im.tx)
	if err != nil {
		return err
	}
	im.libraries.top, im.libraries.byCode = tree.Top(), map[string]catalog.Library{}
	for _, library := range tree {
		im.libraries.byCode[strings.ToLower(library.Code)] = library
	}
	return nil
}

// Top is the library above all others.
func (im *Import) Top() catalog.Library { return im.libraries.top }

// LibraryID finds the library with a code or, given none, the import's own; it
// is 0 if there is neither. An unknown code becomes a library under the top one.
func (f *File) LibraryID(ctx context.Context, code string) (catalog.LibraryID, error) {
	code = cmp.Or(code, f.im.options.Library)
	if code == "" {
		return 0, nil
	}
	if library, known := f.im.libraries.byCode[strings.ToLower(code)]; known {
		return library.ID, nil
	}
	if cause := checkCode("code", code, true); cause != "" {
		return 0, catalog.Errorf(catalog.Invalid, "the library cannot be added: %s", cause)
	}
	f.Notice(fmt.Sprintf("library %q was unknown, and has been added under %s", code, f.im.libraries.top.Name))
	library, err := f.im.addLibrary(ctx, code)
	return library.ID, err
}

func (im *Import) addLibrary(ctx context.Context, code string) (catalog.Library, error) {
	library := catalog.Library{Code: code, Name: code, Parent: im.libraries.top.ID}
	if len(im.libraries.byCode) >= maxLibraries {
		return library, errTooManyLibraries
	}
	err := im.tx.GetContext(ctx, &library.ID, `
		INSERT INTO libraries (code, name, parent_id) VALUES ($1, $1, $2) RETURNING id`, code, library.Parent)
	im.libraries.byCode[strings.ToLower(code)] = library
	return library, err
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
	added, grown := map[string]bool{}, false
	for _, row := range plan.rows {
		key := strings.ToLower(row.Code)
		_, known := im.libraries.byCode[key]
		var err error
		if key == plan.newTop {
			err = im.replacePlaceholder(ctx, row.Code)
		} else if !known {
			_, err = im.addLibrary(ctx, row.Code)
		}
		added[key] = !known
		if err != nil {
			return err
		}
	}
	for _, row := range plan.rows {
		key := strings.ToLower(row.Code)
		stored := im.libraries.byCode[key]
		library := stored
		library.Name, library.Parent = cmp.Or(row.Name, stored.Name), im.libraries.byCode[plan.parents[key]].ID
		if row.Hidden != nil {
			library.Hidden = *row.Hidden
		}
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
		_, err := im.tx.ExecContext(ctx, `UPDATE libraries SET name = $2, parent_id = nullif($3, 0), hidden = $4 WHERE id = $1`,
			library.ID, library.Name, library.Parent, library.Hidden)
		if err != nil {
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

// replacePlaceholder gives the placeholder's row to the real top library, so that whatever belongs to the top stays there.
func (im *Import) replacePlaceholder(ctx context.Context, code string) error {
	top := im.libraries.top
	if early, known := im.libraries.byCode[strings.ToLower(code)]; known && early.ID != top.ID {
		if err := im.mergeInto(ctx, early, top); err != nil {
			return err
		}
	}
	if _, err := im.tx.ExecContext(ctx, `UPDATE libraries SET code = $2, name = $2, placeholder = false WHERE id = $1`, top.ID, code); err != nil {
		return err
	}
	return im.readLibraries(ctx)
}

// mergeInto moves all that belongs to one library to another, and removes the first.
func (im *Import) mergeInto(ctx context.Context, from, into catalog.Library) error {
	var statements []string
	err := im.tx.SelectContext(ctx, &statements, `
		SELECT format('UPDATE %s SET %2$I = $2 WHERE %2$I = $1', relation, name) FROM (
			SELECT conrelid::regclass::text, attname::text FROM pg_constraint
			JOIN pg_attribute ON attrelid = conrelid AND attnum = conkey[1] WHERE confrelid = 'libraries'::regclass
			UNION VALUES ('items', 'owner_id'), ('items', 'library_id'), ('links', 'library_id'),
			             ('loans', 'library_id'), ('holds', 'library_id'), ('uses', 'library_id'), ('loan_counts', 'library_id')
		) reference (relation, name)`)
	if err != nil {
		return err
	}
	for _, statement := range statements {
		_, err := im.tx.ExecContext(ctx, statement, from.ID, into.ID)
		if clash, ok := errors.AsType[*pq.Error](err); ok && clash.Code == pqerror.UniqueViolation {
			return catalog.Errorf(catalog.Conflict, "%s cannot take the place of %s while both have %s of the same name; remove one of them first",
				from.Code, into.Name, strings.ReplaceAll(clash.Table, "_", " "))
		}
		if err != nil {
			return err
		}
	}
	im.libraries.reshaped = true
	_, err = im.tx.ExecContext(ctx, `DELETE FROM libraries WHERE id = $1`, from.ID)
	return err
}
