package backup

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pressly/goose/v3"

	"laurel/db"
	"laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.SlowMain(m) }

// sample uses only the first migration's tables, with values that are awkward to write as text.
const sample = `
	INSERT INTO libraries (code, name, parent_id) VALUES ('B', E'tab\t line\n return\r slash\\ Émile 日本', 1), ('N', '\N', 1), ('E', '', NULL);
	UPDATE libraries SET name = '\.' WHERE id = 1;
	INSERT INTO location_groups (name, owner_id, locations) VALUES ('g', 2, ARRAY['a,b', 'c"d', '', 'NULL', '\t']);
	INSERT INTO records (created, digest, code, attributes) VALUES ('1850-03-04 05:06:07.123456+01', -1, 'r1', '{}'), ('infinity', 1, 'r2', '{}');
	INSERT INTO record_details VALUES (1, repeat('long ', 100000), '\x00ff0a095c');`

const sampleScores = `
	INSERT INTO badges (library_id, name, definition) VALUES (2, 'b', '{"name": "a\nb"}');
	INSERT INTO badge_results VALUES (1, 1, 2, '{1,2}', ARRAY[0.1::float8 + 0.2::float8, 1e-300], '{1,5}');`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// subject is a database that is opened anew for each step, as by separate commands.
type subject struct {
	t   *testing.T
	url string
}

func (d subject) use(work func(*db.Store)) {
	store := must(db.OpenUnmigrated(d.t.Context(), db.Config{URL: d.url}))
	defer store.Close()
	work(store)
}

func (d subject) exec(sql string) subject {
	d.use(func(s *db.Store) { s.Pool().MustExecContext(d.t.Context(), sql) })
	return d
}

func (d subject) ask(query string) (answers []string) {
	d.t.Helper()
	d.use(func(s *db.Store) {
		if err := s.Pool().SelectContext(d.t.Context(), &answers, query); err != nil {
			d.t.Fatal(err)
		}
	})
	return answers
}

// contents lists every row, index, constraint and counter, by other means than the backup's.
func (d subject) contents() []string {
	all := d.ask(`
		SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
		UNION SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace
		UNION SELECT viewname || definition FROM pg_views WHERE schemaname = 'public'
		UNION SELECT concat(sequencename, ' ', last_value) FROM pg_sequences
		UNION SELECT tgname || tgenabled::text FROM pg_trigger WHERE NOT tgisinternal
		ORDER BY 1`)
	rows := []string{`SELECT '' WHERE false`}
	for _, name := range d.ask(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`) {
		row := "(t.*)"
		if name == goose.DefaultTablename {
			row = "version_id"
		}
		rows = append(rows, fmt.Sprintf(`SELECT '%s ' || %s::text FROM %[1]s t`, name, row))
	}
	return append(all, d.ask(strings.Join(rows, " UNION ALL "))...)
}

func (d subject) mustHold(want []string) {
	d.t.Helper()
	got := d.contents()
	surplus := map[string]int{}
	for _, line := range got {
		surplus[line]++
	}
	for _, line := range want {
		surplus[line]--
	}
	for line, n := range surplus {
		if n != 0 {
			d.t.Errorf("%+d of: %.200s", n, line)
		}
	}
}

func (d subject) backup() []byte {
	var file bytes.Buffer
	d.use(func(s *db.Store) { must(Write(d.t.Context(), s, &file, "test", time.Now())) })
	return file.Bytes()
}

func (d subject) restore(file []byte, overwrite bool) error {
	archive, err := Open(bytes.NewReader(file), int64(len(file)))
	if err == nil {
		d.use(func(s *db.Store) { err = archive.Restore(d.t.Context(), s, overwrite) })
	}
	return err
}

func (d subject) mustRestore(file []byte, overwrite bool) subject {
	d.t.Helper()
	if err := d.restore(file, overwrite); err != nil {
		d.t.Fatal(err)
	}
	return d
}

func filled(t *testing.T) subject   { return migrated(t).exec(sample + sampleScores) }
func migrated(t *testing.T) subject { return subject{t, dbtest.URL(t)} }
func empty(t *testing.T) subject    { return subject{t, dbtest.EmptyURL(t)} }

func TestRestoresEverythingIntoANewOrUnusedDatabase(t *testing.T) {
	t.Parallel()
	source := filled(t)
	want := source.contents()
	source.exec(`DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET extra_float_digits = -3', current_database()); END $$`)
	file := source.backup()
	for _, target := range []subject{empty(t), migrated(t)} {
		target.mustRestore(file, false)
		dbtest.Open(t, target.url)
		target.mustHold(want)
	}
}

func TestOverwritesOnlyWhenTold(t *testing.T) {
	t.Parallel()
	source := filled(t)
	file := source.backup()
	for _, change := range []string{`INSERT INTO settings VALUES ('mpim', '2')`, `UPDATE libraries SET name = 'Ours'`} {
		target := migrated(t).exec(change)
		before := target.contents()
		if err := target.restore(file, false); !errors.Is(err, ErrOccupied) {
			t.Errorf("after %s: %v", change, err)
		}
		target.mustHold(before)
		target.mustRestore(file, true).mustHold(source.contents())
	}
}

func TestLeavesOtherPeoplesTablesAlone(t *testing.T) {
	t.Parallel()
	const theirs = `CREATE TABLE report (n serial); INSERT INTO report DEFAULT VALUES`
	source := filled(t).exec(theirs)
	file := source.backup()
	migrated(t).exec(theirs).mustRestore(file, true).mustHold(source.contents())

	for want, target := range map[string]subject{
		"view mine depends on": migrated(t).exec(`CREATE VIEW mine AS SELECT * FROM loans`),
		"already exists":       empty(t).exec(`CREATE TABLE items AS SELECT 1 AS n`),
		"newer Laurel":         migrated(t).exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (99999, true)`),
	} {
		before := target.contents()
		if err := target.restore(file, true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		target.mustHold(before)
	}
}

func TestRefusesWhileLaurelIsRunning(t *testing.T) {
	t.Parallel()
	target := filled(t)
	dbtest.Open(t, target.url)
	if err := target.restore(target.backup(), true); !errors.Is(err, errInUse) {
		t.Errorf("got %v", err)
	}
}

// Each schema costs three whole migrations, so only the first, the released one and the last but one are tried.
func TestBackupOfAnOlderSchemaRestoresAndMigrates(t *testing.T) {
	t.Parallel()
	all := must(readMigrations(db.Migrations()))
	for _, version := range []int64{all[0].version, 10, all[len(all)-2].version} {
		old := empty(t)
		old.use(func(s *db.Store) {
			must(must(goose.NewProvider(goose.DialectPostgres, s.Pool().DB, db.Migrations())).UpTo(t.Context(), version))
		})
		file := old.exec(sample).backup()
		dbtest.Open(t, old.url)
		empty(t).mustRestore(file, false).mustHold(old.contents())
	}
}

// edited is a sound ZIP file with one entry's text changed.
func edited(file []byte, name, old, replacement string) []byte {
	var out bytes.Buffer
	files := zip.NewWriter(&out)
	for _, entry := range must(zip.NewReader(bytes.NewReader(file), int64(len(file)))).File {
		text := string(must(io.ReadAll(must(entry.Open()))))
		if entry.Name == name {
			text = strings.Replace(text, old, replacement, 1)
		}
		must(io.WriteString(must(files.Create(entry.Name)), text))
	}
	return must(out.Bytes, files.Close())()
}

func TestBadFileIsRefusedAndChangesNothing(t *testing.T) {
	t.Parallel()
	file := filled(t).backup()
	flipped := slices.Clone(file)
	flipped[bytes.Index(file, []byte("tables/record_details.tsv"))+200] ^= 0x55
	var otherZip bytes.Buffer
	must(0, zip.NewWriter(&otherZip).Close())

	target := migrated(t).exec(`INSERT INTO settings VALUES ('mpim', '2')`)
	before := target.contents()
	for i, c := range []struct {
		file []byte
		want string
	}{
		{nil, "not a Laurel backup"},
		{[]byte("PGDMP\x01\x0e"), "not a Laurel backup"},
		{otherZip.Bytes(), "not a Laurel backup"},
		{file[:len(file)/2], "incomplete"},
		{file[:len(file)-1], "incomplete"},
		{flipped, "damaged at tables/record_details.tsv"},
		{edited(file, manifestName, `{`, `[`), "damaged at laurel-backup.json"},
		{edited(file, manifestName, `"format":1`, `"format":2`), "newer Laurel"},
		{edited(file, manifestName, `"migrations":[`, `"migrations":[99999,`), "newer Laurel"},
		{edited(file, manifestName, `"parent_id"`, `"mother_id"`), "not those of its migrations"},
		{edited(file, "tables/records.tsv", "infinity", "never"), "restore table records"},
		{edited(file, "tables/records.tsv", "\n", "\t"), "should have 2"},
		{edited(file, "tables/location_groups.tsv", "g\t2", "g\t77"), "foreign key"},
	} {
		if err := target.restore(c.file, true); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("file %d: got %v, want %q", i, err, c.want)
		}
	}
	target.mustHold(before)
}

// meddler calls meddle at the first write, which comes before the later tables are read.
type meddler struct {
	file   bytes.Buffer
	meddle func()
}

func (m *meddler) Write(p []byte) (int, error) {
	if m.file.Len() == 0 {
		m.meddle()
	}
	return m.file.Write(p)
}

func TestBackupIsOfOneMoment(t *testing.T) {
	t.Parallel()
	source := filled(t).exec(`INSERT INTO items (record_id, owner_id, library_id, available, on_loan, holdable, hidden, withdrawn, barcode)
		SELECT 1, 1, 1, true, false, true, false, false, md5(n::text) FROM generate_series(1, 2000) AS n`)
	want := source.contents()
	out := &meddler{meddle: func() { source.exec(`DELETE FROM records; INSERT INTO settings VALUES ('mpim', '2')`) }}
	source.use(func(s *db.Store) { must(Write(t.Context(), s, out, "test", time.Now())) })
	empty(t).mustRestore(out.file.Bytes(), false).mustHold(want)
}

func TestBackupWaitsOutATableBeingRebuilt(t *testing.T) {
	t.Parallel()
	source := filled(t)
	store := dbtest.Open(t, source.url)
	tx := store.Pool().MustBeginTx(t.Context(), nil)
	tx.MustExecContext(t.Context(), `TRUNCATE settings; INSERT INTO settings VALUES ('mpim', '2')`)

	ctx, cancel := context.WithTimeout(t.Context(), 3*retryInterval)
	defer cancel()
	if _, err := Write(ctx, store, io.Discard, "test", time.Now()); err == nil {
		t.Error("the backup did not wait")
	}
	time.AfterFunc(2*retryInterval, func() { _ = tx.Commit() })
	if m := must(Write(t.Context(), store, io.Discard, "test", time.Now())); m.Rows("settings") != 1 {
		t.Errorf("the backup has %d settings, want 1", m.Rows("settings"))
	}
}

// A migration that makes an object in a way that declared cannot read would leave it out of backups.
func TestEveryObjectOfTheMigrationsIsKnown(t *testing.T) {
	t.Parallel()
	d := migrated(t)
	d.use(func(s *db.Store) {
		tx := must(s.Pool().BeginTxx(t.Context(), nil))
		must(0, errors.Join(must(readMigrations(db.Migrations())).drop(t.Context(), tx), tx.Commit()))
	})
	left := d.ask(`
		SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace
		UNION SELECT proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace
		UNION SELECT typname FROM pg_type WHERE typnamespace = 'public'::regnamespace`)
	if len(left) > 0 {
		t.Errorf("backup does not know of %v", left)
	}
}
