package ingest

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"laurel/db/catalog"
)

// maxFiles is the most files in one import.
const maxFiles = 10_000

var errTooManyFiles = catalog.Errorf(catalog.Invalid, "one import may have at most %d files", maxFiles)

// file is a file to import.
type file struct {
	path     string
	name     string // for the user
	optional bool   // it was only found in a folder, and need not be data at all
}

func (f file) hasExtension(extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(f.name)))
}

func (f file) namedAsData() bool {
	return f.hasExtension(".mrc", ".marc", ".mrk", ".dat", ".xml", ".json", ".csv", ".tsv", ".xls", ".xlsx", ".gz", ".zip")
}

// findFiles lists the files named and those in the folders named, at any depth, each once.
func findFiles(paths []string) ([]file, error) {
	var files []file
	seen := map[string]bool{}
	add := func(f file) error {
		if real, err := filepath.Abs(f.path); err == nil && !seen[real] {
			files, seen[real] = append(files, f), true
		}
		if len(files) > maxFiles {
			return errTooManyFiles
		}
		return nil
	}
	for _, path := range paths {
		info, err := os.Stat(path)
		switch {
		case err != nil:
			err = badFile(path, err)
		case info.IsDir():
			err = walk(path, add)
		case !info.Mode().IsRegular():
			err = badFile(path, errors.New("a file is read more than once, so it cannot be a pipe or a device: save it first"))
		default:
			err = add(file{path: path, name: filepath.Base(path)})
		}
		if err != nil {
			return nil, err
		}
	}
	return distinctNames(files), nil
}

func walk(folder string, add func(file) error) error {
	return fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(folder, name)
		switch {
		case err != nil:
			return badFile(path, err)
		case name != "." && isSystemFile(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case isSystemFile(entry.Name()):
			return nil
		}
		info, err := os.Stat(path) // of a link's target
		if err != nil {
			return badFile(path, err)
		}
		if !info.Mode().IsRegular() {
			return nil
		}
		return add(file{path: path, name: name, optional: true})
	})
}

// isSystemFile recognises what operating systems, editors and spreadsheets leave beside a file.
func isSystemFile(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || strings.HasSuffix(name, "~") ||
		name == "__MACOSX" || strings.EqualFold(name, "Thumbs.db") || strings.EqualFold(name, "desktop.ini")
}

// distinctNames calls files by their whole paths where their names alone would not tell them apart.
func distinctNames(files []file) []file {
	uses := map[string]int{}
	for _, f := range files {
		uses[f.name]++
	}
	for i, f := range files {
		if uses[f.name] > 1 {
			files[i].name = f.path
		}
	}
	return files
}

// withoutPath drops the path that the operating system puts in its errors, since messages name the file themselves.
func withoutPath(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	return err
}
