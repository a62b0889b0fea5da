package load

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/lib/pq"
	"github.com/lib/pq/pqerror"

	"laurel/db"
	"laurel/db/catalog"
)

// MergeLibrary gives all that belongs to one library to another, and takes the first out of the tree. Its code then stands for the other.
func (e Editor) MergeLibrary(ctx context.Context, id, intoID catalog.LibraryID) error {
	return e.change(ctx, func(ed edit) (entry catalog.AuditEntry, err error) {
		tree := ed.libraries.tree
		from, fromFound := tree.Get(id)
		into, intoFound := tree.Get(intoID)
		switch {
		case !fromFound || !intoFound:
			return entry, errNoLibrary
		case tree.Covers(from.ID, into.ID):
			return entry, catalog.Errorf(catalog.Invalid, "%s cannot be merged into itself, or into a library below it.", from.Name)
		}
		entry = catalog.AuditEntry{Kind: catalog.AuditLibrary, Subject: nameAndCode(from), Action: "merged into " + nameAndCode(into)}
		return entry, ed.reshape(ctx, from.ID, into.ID, func() error { return ed.merge(ctx, from, into) })
	})
}

func (ed edit) merge(ctx context.Context, from, into catalog.Library) error {
	if err := ed.resolveClashes(ctx, from, into); err != nil {
		return err
	}
	// Two tables go on naming the merged library: a sync knows a unit by its row, and a
	// loan count would otherwise replace the other library's for the same period.
	if err := ed.moveReferences(ctx, from, into, "evergreen_libraries", "loan_counts"); err != nil {
		return err
	}
	_, err := ed.tx.ExecContext(ctx, `UPDATE libraries SET merged_into = $2, parent_id = $2 WHERE id = $1`, from.ID, into.ID)
	return err
}

// resolveClashes deals with what two libraries can each have, but one cannot have twice. In its statements $1 is merged into $2.
func (ed edit) resolveClashes(ctx context.Context, from, into catalog.Library) error {
	const (
		code = `(SELECT code FROM libraries WHERE id = $1)`
		twin = `twin.owner_id = $2 AND g.owner_id = $1 AND lower(twin.name) = lower(g.name)`
	)
	if err := db.LockOnline(ctx, ed.tx); err != nil {
		return err
	}
	for _, statement := range []string{
		// A badge with a name that is taken gains its library's code.
		`UPDATE badges b SET name = new.name, definition = jsonb_set(definition, '{name}', to_jsonb(new.name)), version = version + 1
		 FROM (SELECT id, name || ' (' || ` + code + ` || ')' FROM badges) new (id, name)
		 WHERE b.id = new.id AND b.library_id = $1 AND lower(b.name) IN (SELECT lower(name) FROM badges WHERE library_id = $2)`,
		// Groups with one name become one group.
		`WITH moved AS (DELETE FROM location_groups g USING location_groups twin WHERE ` + twin + ` RETURNING twin.id, g.locations, g.edited)
		 UPDATE location_groups g SET edited = g.edited OR moved.edited,
		        locations = ARRAY(SELECT DISTINCT unnest(g.locations || moved.locations) COLLATE "C" ORDER BY 1)
		 FROM moved WHERE g.id = moved.id`,
		`DELETE FROM online_choices WHERE library_id = $1 AND library_id <> $2`,
		// Daily totals of searches are added up.
		`WITH moved AS (DELETE FROM search_counts WHERE library_id = $1 RETURNING *)
		 INSERT INTO search_counts AS c (digest, day, library_id, searches, empty, rescued, results)
		 SELECT digest, day, $2::integer, searches, empty, rescued, results FROM moved
		 ON CONFLICT (digest, day, library_id)
		 DO UPDATE SET searches = c.searches + excluded.searches, empty = c.empty + excluded.empty, rescued = c.rescued + excluded.rescued`,
		`WITH moved AS (DELETE FROM search_opens WHERE library_id = $1 RETURNING *)
		 INSERT INTO search_opens AS o (digest, day, library_id, record_id, opens) SELECT digest, day, $2::integer, record_id, opens FROM moved
		 ON CONFLICT (digest, day, library_id, record_id) DO UPDATE SET opens = o.opens + excluded.opens`,
		// See MergedPlatform. A batch from an earlier merge has its code already.
		`UPDATE online_batches b SET platform = platform || ' (' || ` + code + ` || ')' WHERE library_id = $1 AND library_id <> $2
		 AND NOT EXISTS (SELECT FROM libraries l WHERE merged_into = $1 AND right(b.platform, length(l.code) + 3) = ' (' || l.code || ')')`,
	} {
		if _, err := ed.tx.ExecContext(ctx, statement, from.ID, into.ID); err != nil {
			return err
		}
	}
	return nil
}

// MergedPlatform names the platform of online use that is reported for a merged library, whose code may be empty.
// A library has one report for each platform and month, so without the code the two libraries' reports would replace each other.
func MergedPlatform(platform, mergedCode string) string {
	if mergedCode == "" {
		return platform
	}
	return platform + " (" + mergedCode + ")"
}

// moveReferences points every column that names one library at another, but for those of some tables.
func (im *Import) moveReferences(ctx context.Context, from, into catalog.Library, except ...string) error {
	var statements []string
	err := im.tx.SelectContext(ctx, &statements, `
		SELECT format('UPDATE %s SET %2$I = $2 WHERE %2$I = $1', relation, name) FROM (
			SELECT conrelid::regclass::text, attname::text FROM pg_constraint
			JOIN pg_attribute ON attrelid = conrelid AND attnum = conkey[1] WHERE confrelid = 'libraries'::regclass
			UNION VALUES ('items', 'owner_id'), ('items', 'library_id'), ('links', 'library_id'),
			             ('loans', 'library_id'), ('holds', 'library_id'), ('uses', 'library_id'), ('loan_counts', 'library_id')
		) reference (relation, name) WHERE relation <> ALL($1)`, append(pq.StringArray{}, except...))
	if err != nil {
		return err
	}
	if into.Parent == 0 { // the top library's lists name no library
		statements = slices.Insert(statements, 0, `UPDATE lists SET library_id = NULL WHERE library_id IN ($1, $2)`)
	}
	for _, statement := range statements {
		_, err := im.tx.ExecContext(ctx, statement, from.ID, into.ID)
		if clash, ok := errors.AsType[*pq.Error](err); ok && clash.Code == pqerror.UniqueViolation {
			return catalog.Errorf(catalog.Conflict, "%s and %s cannot become one library while both have %s of the same name; rename or remove one of those first",
				from.Name, into.Name, strings.ReplaceAll(clash.Table, "_", " "))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
