package local

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gofrs/flock"
)

// The server's folder within the data folder, and what it holds.
const (
	serverFolder    = "postgres"
	cluster         = "data"
	addressFile     = "address.json"
	logFile         = "server.log"
	controlLockFile = "turn.lock"
	usersLockFile   = "users.lock"
)

// folder is the server's folder, which only the account that runs the server may enter.
// Files are reached through an os.Root so that root never follows that account's links out of it.
type folder struct {
	*os.Root
	account account
}

// Exists reports whether a data folder has a database. It is true of a folder that cannot be read.
func Exists(dataDir string) bool {
	_, err := os.Stat(filepath.Join(dataDir, serverFolder, cluster))
	return !errors.Is(err, fs.ErrNotExist)
}

func openFolder(dataDir string) (*folder, error) {
	if dataDir == "" {
		return nil, errors.New("the private server needs a data folder")
	}
	root, err := openRoot(dataDir)
	if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("open the data folder %s: %w; run Laurel as the account that owns it", dataDir, err)
	} else if err != nil {
		return nil, fmt.Errorf("open the data folder %s: %w", dataDir, err)
	}
	f := &folder{Root: root}
	if err := f.restrictAccess(); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// openRoot refuses a server's folder that is a link out of the data folder.
func openRoot(dataDir string) (*os.Root, error) {
	path, err := filepath.Abs(dataDir)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Join(path, serverFolder), 0o700); err != nil {
		return nil, err
	}
	// Every spelling of the path must lead to one address.
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return nil, err
	}
	parent, err := os.OpenRoot(path)
	if err != nil {
		return nil, err
	}
	defer parent.Close()
	return parent.OpenRoot(serverFolder)
}

// restrictAccess closes the folder to other users, unless Laurel did not make it.
func (f *folder) restrictAccess() error {
	entries, err := fs.ReadDir(f.FS(), ".")
	if err != nil {
		return fmt.Errorf("read %s: %w", f.Name(), err)
	}
	ours := func(entry fs.DirEntry) bool { return entry.Name() == usersLockFile || entry.Name() == addressFile }
	if len(entries) > 0 && !slices.ContainsFunc(entries, ours) {
		return fmt.Errorf("%s was not made by Laurel; choose another data folder", f.Name())
	}
	if f.account, err = accountFor(f.Name()); err != nil {
		return err
	}
	if err := errors.Join(f.Chmod(".", 0o700), f.chown(".")); err != nil {
		return fmt.Errorf("close %s to other users: %w", f.Name(), err)
	}
	return nil
}

// path is where this process finds a file of the folder.
func (f *folder) path(name string) string { return filepath.Join(f.Name(), name) }

// open opens or creates a file that belongs to the server's account.
func (f *folder) open(name string, flag int) (*os.File, error) {
	file, err := f.OpenFile(name, os.O_CREATE|os.O_WRONLY|flag, 0o600)
	if err != nil {
		return nil, fmt.Errorf("in %s: %w", f.Name(), err)
	}
	if err := f.chown(name); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// write replaces a file whole.
func (f *folder) write(name, text string) error {
	file, err := f.open(name+".new", os.O_TRUNC)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return f.Rename(name+".new", name)
}

func (f *folder) lockFile(name string) (*flock.Flock, error) {
	file, err := f.open(name, 0)
	if err != nil {
		return nil, err
	}
	return flock.New(f.path(name)), file.Close()
}

// major is the PostgreSQL version that made the cluster, or 0 if there is none yet.
func (f *folder) major() (int, error) {
	if _, err := f.Stat(cluster); errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	major, err := f.readNumber(filepath.Join(cluster, "PG_VERSION"))
	if err != nil {
		return 0, fmt.Errorf("%s is damaged (%w); move it aside and restore a backup", f.path(cluster), err)
	}
	return major, nil
}

// running reports whether the server's main process is alive.
func (f *folder) running() bool {
	pid, err := f.readNumber(pidFile)
	return err == nil && isPostgres(pid)
}

// readNumber reads the first line of a file as a number.
func (f *folder) readNumber(name string) (int, error) {
	text, err := f.ReadFile(name)
	if err != nil {
		return 0, err
	}
	line, _, _ := strings.Cut(string(text), "\n")
	return strconv.Atoi(strings.TrimSpace(line))
}
