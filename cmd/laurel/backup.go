package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"laurel/db"
	"laurel/db/backup"
	"laurel/db/local"
)

type backupCommand struct {
	File string `arg:"" help:"File to write, or - for standard output. An earlier backup there is replaced."`
}

func (c *backupCommand) Run(ctx context.Context, a *app) error {
	// A mistyped folder must not replace last night's backup with one of a new, empty catalogue.
	if dir, err := a.dataDir("laurel"); a.DatabaseURL == "" && err == nil && !local.Exists(dir) {
		return fmt.Errorf("there is no catalogue in %s; name one with --data-dir or --database-url", dir)
	}
	var made backup.Manifest
	var store *db.Store
	write := func(to io.Writer) (err error) {
		if store, err = a.openMigrated(ctx); err == nil {
			made, err = backup.Write(ctx, store, to, version(), a.Now())
		}
		return err
	}
	if err := c.writeFile(a, write); err != nil {
		return err
	}
	if c.File != "-" {
		fmt.Fprintf(a.Stdout, "Backed up to %s (%s).\n", c.File, backupContents(made))
	}
	// The backup is good even if this fails, as it does on a replica.
	if err := store.NoteBackup(ctx, made.Made); err != nil {
		a.Log.Warn("the staff home page will not know of this backup", "error", err)
	}
	return nil
}

func (c *backupCommand) writeFile(a *app, write func(io.Writer) error) error {
	if c.File == "-" {
		return write(a.Stdout)
	}
	if err := checkReplaceable(c.File); err != nil {
		return err
	}
	return writeWhole(c.File, write)
}

func backupContents(m backup.Manifest) string {
	return fmt.Sprintf("records: %d, items: %d, loans: %d, badges: %d", m.Rows("records"), m.Rows("items"), m.Rows("loans"), m.Rows("badges"))
}

// checkReplaceable allows only a new file, an empty one or a backup.
func checkReplaceable(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a file; name the file to write, or - for standard output", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if info.Size() > 0 && !backup.Recognise(file) {
		return fmt.Errorf("%s exists and is not a Laurel backup; choose another name", path)
	}
	return nil
}

// writeWhole writes a file that only its owner can read, and puts it in place once it is complete.
func writeWhole(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".unfinished-")
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("write %s: %w", path, failure.Err)
	} else if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	if err := errors.Join(write(file), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
