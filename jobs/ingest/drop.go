package ingest

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
)

const (
	// maxWaitForFiles is how long finished files wait for one that is still being written.
	maxWaitForFiles = time.Hour
	dropRetry       = 10 * time.Minute
)

// DropFolder imports the files that appear in a folder, and moves them to done
// or failed inside it. Those in its subfolder replace are a replacing import,
// which is held if it would remove more than Settings.MaxRemoval or, without that, the default.
type DropFolder struct {
	Importer Importer
	Path     string
	Settings catalog.ImportSettings
	Quiet    time.Duration // how long a file must stay as it is to count as finished

	seen    map[string]fileState // by path
	retryAt time.Time
}

// fileState is a file's state, and since when it has been seen in it. Its own
// date will not do, since copying can preserve that.
type fileState struct {
	size     int64
	modified time.Time
	since    time.Time
}

func (s fileState) matches(info os.FileInfo) bool {
	return s.size == info.Size() && s.modified.Equal(info.ModTime())
}

// Prepare makes the subfolders, which shows that the folder can be used.
func (d *DropFolder) Prepare() error {
	if _, err := os.Stat(d.Path); err != nil {
		return fmt.Errorf("the drop folder: %w", err)
	}
	for _, name := range []string{"replace", "done", "failed"} {
		if err := os.MkdirAll(filepath.Join(d.Path, name), 0o770); err != nil { // The library system writes here under its own account.
			return fmt.Errorf("the drop folder: %w", err)
		}
	}
	return nil
}

// Look imports whatever is finished. It is to be called every few seconds, by one process at a time.
func (d *DropFolder) Look(ctx context.Context) error {
	now := d.Importer.Now()
	if now.Before(d.retryAt) {
		return nil
	}
	err := d.look(ctx, now)
	if err != nil && catalog.KindOf(err) == catalog.Internal {
		d.retryAt = d.Importer.Now().Add(dropRetry)
	}
	return err
}

func (d *DropFolder) look(ctx context.Context, now time.Time) error {
	earlier, replace := d.seen, filepath.Join(d.Path, "replace")
	d.seen = map[string]fileState{}
	whole, writingWhole, err := d.scanFolder(replace, earlier, now)
	if err != nil {
		return err
	}
	changes, writing, err := d.scanFolder(d.Path, earlier, now)
	if err != nil {
		return err
	}
	// A night's files refer to each other, so they go in together.
	overdue := slices.ContainsFunc(slices.Concat(whole, changes), func(f file) bool { return now.Sub(d.seen[f.path].since) >= maxWaitForFiles })
	if (writing || writingWhole) && !overdue {
		return nil
	}
	// A replacing import removes what its files lack, so it waits even for a transfer that has stalled.
	for path, seen := range d.seen {
		name := filepath.Base(path)
		unfinished := isPartial(name) || seen.size == 0 && !isSystemFile(name) && file{name: name}.namedAsData()
		writingWhole = writingWhole || unfinished && filepath.Dir(path) == replace
	}
	if !writingWhole {
		err = d.replace(ctx, whole)
	}
	options := load.Options{ImportSettings: d.Settings}
	options.Replace = false
	return errors.Join(err, d.take(ctx, changes, options))
}

// scanFolder lists a folder's finished files, and reports whether any is still being written.
func (d *DropFolder) scanFolder(folder string, earlier map[string]fileState, now time.Time) (finished []file, writing bool, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil && (folder == d.Path || !errors.Is(err, os.ErrNotExist)) {
		return nil, false, fmt.Errorf("the drop folder: %w", err)
	}
	for _, entry := range entries {
		// Links are not followed: whoever may write here need not be allowed to read what they lead to.
		info, err := entry.Info()
		if err != nil || !info.Mode().IsRegular() {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		seen, known := earlier[path]
		known = known && seen.matches(info)
		if !known {
			seen = fileState{info.Size(), info.ModTime(), now}
		}
		d.seen[path] = seen
		switch {
		case !known || now.Sub(seen.since) < d.Quiet:
			writing = true
		case info.Size() > 0 && !isSystemFile(entry.Name()) && !isPartial(entry.Name()):
			finished = append(finished, file{path: path, name: entry.Name(), optional: true})
		}
	}
	return finished, writing, nil
}

// isPartial recognises the names that transfer programs give a file until they have all of it.
func isPartial(name string) bool {
	return slices.Contains([]string{".part", ".partial", ".filepart", ".tmp", ".temp", ".crdownload", ".download", ".uploading"},
		strings.ToLower(filepath.Ext(name)))
}

// replace imports the files in the subfolder. Held files stay there, so that they
// are tried again with any more that arrive, but not while they are as they were.
func (d *DropFolder) replace(ctx context.Context, files []file) error {
	options := load.Options{ImportSettings: d.Settings, Fingerprint: d.fingerprint(files)}
	options.Replace, options.MaxRemoval = true, cmp.Or(options.MaxRemoval, catalog.DefaultMaxRemoval)
	held, decision, err := d.Importer.Store.HeldImport(ctx, catalog.FromDropFolder, options.Fingerprint)
	switch {
	case err != nil, decision == catalog.DecisionPending:
		return err
	case decision == catalog.DecisionDiscarded:
		return d.moveAside(files, "failed", held)
	case decision == catalog.DecisionConfirmed:
		options.MaxRemoval = ""
	}
	return d.take(ctx, files, options)
}

// fingerprint changes when a file is added, removed or written to.
func (d *DropFolder) fingerprint(files []file) string {
	digest := sha256.New()
	for _, f := range files {
		fmt.Fprintln(digest, f.name, d.seen[f.path].size, d.seen[f.path].modified.UnixNano())
	}
	return hex.EncodeToString(digest.Sum(nil))
}

func (d *DropFolder) take(ctx context.Context, files []file, options load.Options) error {
	if len(files) == 0 {
		return nil
	}
	options.Origin = catalog.FromDropFolder
	report, failure := d.Importer.run(ctx, options, files)
	switch {
	case failure == nil:
		return d.moveAside(files, "done", report.ID)
	case catalog.KindOf(failure) == catalog.Internal, errors.Is(failure, load.ErrRemovalLimit): // The files stay for another try.
		return failure
	}
	return cmp.Or(d.moveAside(files, "failed", report.ID), failure)
}

// moveAside leaves a file that has changed meanwhile, to be imported again.
func (d *DropFolder) moveAside(files []file, outcome string, id catalog.ImportID) error {
	folder := filepath.Join(d.Path, outcome, fmt.Sprintf("%s-import-%d", d.Importer.Now().In(d.Importer.Zone).Format(time.DateOnly), id))
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return fmt.Errorf("move files out of the drop folder: %w", err)
	}
	for _, f := range files {
		if info, err := os.Lstat(f.path); err == nil && d.seen[f.path].matches(info) {
			if err := os.Rename(f.path, filepath.Join(folder, f.name)); err != nil {
				return fmt.Errorf("move files out of the drop folder: %w", err)
			}
			delete(d.seen, f.path)
		}
	}
	return nil
}
