package load

import (
	"cmp"
	"context"
	"strconv"

	"laurel/db"
	"laurel/db/catalog"
)

// ListEntry puts on a list the record with an id or, failing that, every record with an ISBN.
type ListEntry struct {
	catalog.ListEntry
	Record string
	ISBN   string // the long form
	// WrittenISBN is the ISBN as the file has it, by which a reject is reported.
	WrittenISBN string
}

func listStage() stage {
	return stage{name: "staged_list", columns: `
		place integer, list text, record text COLLATE "C", isbn text COLLATE "C", written text, value float8, dated timestamptz`}
}

// listEntryKey names the stored entry e for a replacing import.
const listEntryKey = `concat_ws(' ', e.list_id, e.record_id, e.dated)`

// ListEntry stores an entry, in place of one from the same source with the same list, record and date.
func (f *File) ListEntry(ctx context.Context, place int, entry ListEntry) error {
	cause := cmp.Or(checkCode("record", entry.Record, false), checkCode("record or ISBN", cmp.Or(entry.Record, entry.ISBN), true))
	if err := entry.Validate(); err != nil {
		cause = err.Error()
	}
	if cause != "" {
		f.Reject(catalog.Lists, place, cause)
		return f.Keep(ctx, catalog.Lists, entry.Record)
	}
	f.list.int(int64(place)).string(catalog.ListName(entry.List)).optionalString(entry.Record).optionalString(entry.ISBN).
		optionalString(entry.WrittenISBN).string(strconv.FormatFloat(entry.Value, 'g', -1, 64)).time(entry.Date)
	return f.list.add(ctx, f.im)
}

func (f *File) mergeList(ctx context.Context) error {
	if f.list.count == 0 {
		return nil
	}
	im, tally := f.im, f.Tally(catalog.Lists)
	if err := f.list.ready(ctx, im); err != nil {
		return err
	}
	if err := db.LockOnline(ctx, im.tx); err != nil {
		return err
	}
	if err := f.matchList(ctx); err != nil {
		return err
	}
	var lists []string
	err := im.tx.SelectContext(ctx, &lists, `
		SELECT DISTINCT name FROM list_changes JOIN lists ON id = list_id WHERE old IS DISTINCT FROM value`)
	if err != nil {
		return err
	}
	_, err = im.tx.ExecContext(ctx, `
		INSERT INTO list_entries (list_id, record_id, origin, source_id, dated, value)
		SELECT list_id, record_id, 'table', $1::smallint, dated, value FROM list_changes WHERE old IS DISTINCT FROM value
		ON CONFLICT (list_id, record_id, origin, source_id, dated, rater) DO UPDATE SET value = excluded.value`, im.source)
	if err != nil {
		return err
	}
	err = im.tx.QueryRowContext(ctx, `
		SELECT count(*) FILTER (WHERE old IS NULL), count(*) FILTER (WHERE old <> value), count(*) FILTER (WHERE old = value)
		FROM list_changes`).Scan(&tally.Added, &tally.Updated, &tally.Unchanged)
	if err != nil {
		return err
	}
	if err := im.keepAll(ctx, catalog.Lists, `SELECT `+listEntryKey+` FROM list_changes e`); err != nil {
		return err
	}
	if err := db.QueueListBadges(ctx, im.tx, lists...); err != nil {
		return err
	}
	return im.exec(ctx, `DROP TABLE list_matches, list_changes; TRUNCATE staged_list`)
}

// matchList finds each staged row's records, rejects the rows that have none,
// and leaves the rest in list_changes beside the values that they replace.
func (f *File) matchList(ctx context.Context) error {
	err := f.im.exec(ctx, `
		CREATE TEMPORARY TABLE list_matches ON COMMIT DROP AS
		SELECT s.*, coalesce(r.id, i.record_id) AS record_id FROM staged_list s
		LEFT JOIN records r ON r.code = s.record AND NOT r.deleted
		LEFT JOIN record_identifiers i ON r.id IS NULL AND i.identifier = 'isbn:' || s.isbn;

		INSERT INTO lists (name)
		SELECT DISTINCT ON (lower(list)) list FROM list_matches
		WHERE record_id IS NOT NULL AND lower(list) NOT IN (SELECT name FROM import_lists) ORDER BY lower(list), place`)
	if err != nil {
		return err
	}
	cause := `'there is no ' || concat_ws(' and no ', 'record "' || record || '"', 'record with ISBN ' || written)`
	if f.input.Private {
		cause = `'its record is unknown'`
	}
	if err := f.rejectRows(ctx, catalog.Lists, `SELECT place, `+cause+` FROM list_matches WHERE record_id IS NULL ORDER BY place`); err != nil {
		return err
	}
	_, err = f.im.tx.ExecContext(ctx, `
		CREATE TEMPORARY TABLE list_changes ON COMMIT DROP AS
		SELECT n.*, e.value AS old
		FROM (SELECT l.id AS list_id, m.record_id, m.dated, max(m.value) AS value
		      FROM list_matches m JOIN import_lists l ON l.name = lower(m.list) WHERE m.record_id IS NOT NULL GROUP BY 1, 2, 3) n
		LEFT JOIN list_entries e ON (e.list_id, e.record_id, e.origin, e.source_id) = (n.list_id, n.record_id, 'table', $1::smallint)
		 AND coalesce(e.dated, 'infinity') = coalesce(n.dated, 'infinity')`, f.im.source)
	return err
}

// removeOtherListEntries keeps what staff entered and what came with the records.
func (im *Import) removeOtherListEntries(ctx context.Context) (removed int, err error) {
	if err := db.LockOnline(ctx, im.tx); err != nil {
		return 0, err
	}
	var lists []catalog.List
	err = im.tx.SelectContext(ctx, &lists, `
		WITH gone AS (
			DELETE FROM list_entries e WHERE origin = 'table' AND source_id = $1
			AND NOT EXISTS (SELECT FROM kept_list WHERE key = `+listEntryKey+`)
			AND NOT EXISTS (SELECT FROM kept_list JOIN records r ON r.code = key WHERE r.id = e.record_id)
			RETURNING list_id)
		SELECT name, count(*) AS records FROM gone JOIN lists ON id = list_id GROUP BY id`, im.source)
	if err != nil {
		return 0, err
	}
	for _, list := range lists {
		if err := db.QueueListBadges(ctx, im.tx, list.Name); err != nil {
			return 0, err
		}
		removed += list.Records
	}
	return removed, nil
}
