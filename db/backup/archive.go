// Package backup copies Laurel's database to a file and back.
//
// A backup is a ZIP file: a manifest, and each table's rows in PostgreSQL's COPY
// text format. It holds no SQL. The manifest names the migrations that had been
// applied, and a restore builds the tables by running those again. So a backup
// needs none of PostgreSQL's programs, and fits any version of the server.
package backup

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"laurel/db"
)

const (
	format       = 1
	manifestName = "laurel-backup.json"
	// Far more than a manifest of a thousand tables would take.
	maxManifestBytes = 1 << 20
)

// Manifest describes a backup.
type Manifest struct {
	Format     int        `json:"format"`
	Release    string     `json:"release"` // of the Laurel that made it
	Made       time.Time  `json:"made"`
	Migrations []int64    `json:"migrations"`
	Tables     []table    `json:"tables"`
	Sequences  []sequence `json:"sequences"`
}

type table struct {
	Name    string   `json:"name"`
	Columns []string `json:"columns"`
	Rows    int64    `json:"rows"`
}

func (t table) file() string { return "tables/" + t.Name + ".tsv" }

type sequence struct {
	Name string `json:"name" db:"name"`
	Last int64  `json:"last" db:"last"`
}

// Rows is the number of rows of the table with the given name.
func (m Manifest) Rows(name string) int64 {
	if i := slices.IndexFunc(m.Tables, func(t table) bool { return t.Name == name }); i >= 0 {
		return m.Tables[i].Rows
	}
	return 0
}

// Archive is a backup that has been checked, and that this release can restore.
type Archive struct {
	Manifest
	files      *zip.Reader
	migrations migrations
}

var errNotBackup = errors.New("not a Laurel backup")

// Recognise reports whether a file starts as a backup does, whether or not it is whole.
func Recognise(file io.ReaderAt) bool {
	// A ZIP file starts with the header of its first entry, whose name is at this offset.
	const nameOffset = 30
	start := make([]byte, nameOffset+len(markerName))
	_, err := file.ReadAt(start, 0)
	return err == nil && string(start[:2]) == "PK" && string(start[nameOffset:]) == markerName
}

// Open reads a backup from end to end, and refuses one that is damaged, too new or not a backup.
func Open(file io.ReaderAt, size int64) (*Archive, error) {
	files, err := zip.NewReader(file, size)
	switch {
	case err != nil && Recognise(file):
		return nil, errors.New("the backup is incomplete: its end is missing or damaged")
	case err != nil:
		return nil, errNotBackup
	}
	a := &Archive{files: files}
	if a.migrations, err = readMigrations(db.Migrations()); err != nil {
		return nil, err
	}
	if err := a.readManifest(); err != nil {
		return nil, err
	}
	if a.Format > format || !a.migrations.include(a.Migrations) {
		return nil, fmt.Errorf("the backup was made by a newer Laurel (%s); upgrade Laurel to restore it", a.Release)
	}
	for _, t := range a.Tables {
		if err := a.read(t.file(), func(r io.Reader) error { _, err := io.Copy(io.Discard, r); return err }); err != nil {
			return nil, damaged(t.file(), err)
		}
	}
	return a, nil
}

func (a *Archive) readManifest() error {
	if !slices.ContainsFunc(a.files.File, func(f *zip.File) bool { return f.Name == manifestName || f.Name == markerName }) {
		return errNotBackup
	}
	err := a.read(manifestName, func(r io.Reader) error {
		text, err := io.ReadAll(io.LimitReader(r, maxManifestBytes))
		if err != nil {
			return err
		}
		return json.Unmarshal(text, &a.Manifest)
	})
	// A later format may have changed the other fields.
	if a.Format > format {
		return nil
	}
	if err == nil && (a.Format < 1 || len(a.Migrations) == 0) {
		err = errors.New("it names no format or no migrations")
	}
	if err != nil {
		return damaged(manifestName, err)
	}
	return nil
}

func (a *Archive) read(name string, use func(io.Reader) error) error {
	file, err := a.files.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	return use(file)
}

func damaged(name string, err error) error {
	return fmt.Errorf("the backup is damaged at %s: %w", name, err)
}
