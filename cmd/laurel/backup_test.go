package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"laurel/db/dbtest"
)

func (p program) refuses(want string, args ...string) {
	p.t.Helper()
	if r := p.expect(statusFailed, args...); !strings.Contains(r.stderr, want) {
		p.t.Errorf("laurel %v said %q, want %q", args, r.stderr, want)
	}
}

// The step into a new data folder is also how a catalogue moves to a new major version of PostgreSQL.
func TestBackupMovesBetweenOutsideAndPrivateServers(t *testing.T) {
	file := filepath.Join(t.TempDir(), "laurel.backup")
	outside, private := onDatabase(t, dbtest.URL(t)), onDataDir(t, t.TempDir())
	outside.ok("flag", "set", "mpim", "1.75")
	outside.ok("backup", file)
	if info, err := os.Stat(file); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the backup is not closed to other users: %v, %v", info, err)
	}
	private.ok("restore", file)
	private.ok("backup", file)

	outside.ok("flag", "set", "mpim", "1.25")
	outside.refuses("add --overwrite", "restore", file)
	outside.ok("restore", "--overwrite", file)
	if flags := outside.ok("flag", "list"); !strings.Contains(flags, "1.75") {
		t.Errorf("the flag did not come back:\n%s", flags)
	}
}

func TestFailedBackupLeavesFilesAlone(t *testing.T) {
	dir := t.TempDir()
	earlier, notes := filepath.Join(dir, "earlier"), filepath.Join(dir, "notes.txt")
	laurel := onDatabase(t, dbtest.URL(t))
	files := map[string]string{earlier: laurel.ok("backup", "-"), notes: "precious"}
	for path, text := range files {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	laurel.refuses("is not a Laurel backup", "backup", notes)
	laurel.refuses("is not a file", "backup", dir)
	laurel.refuses("no such file", "backup", filepath.Join(dir, "missing", "file"))
	laurel.refuses("notes.txt: not a Laurel backup", "restore", notes)
	onDatabase(t, "postgres://[").refuses("not valid", "backup", earlier)
	onDataDir(t, filepath.Join(dir, "mistyped")).refuses("there is no catalogue", "backup", earlier)

	if entries, _ := os.ReadDir(dir); len(entries) != len(files) {
		t.Errorf("the folder holds %v", entries)
	}
	for path, want := range files {
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("%s has changed", path)
		}
	}
	laurel.ok("restore", earlier)
}
