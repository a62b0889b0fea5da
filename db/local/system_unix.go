//go:build unix

package local

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
)

// account is whom root runs the server as, since PostgreSQL refuses root. It is nil for everybody else.
type account *syscall.Credential

// accountFor prefers the owner of the server's folder, then of the data folder,
// so that a command run with sudo leaves them usable by that owner.
func accountFor(path string) (account, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	for _, dir := range []string{path, filepath.Dir(path)} {
		info, err := os.Stat(dir)
		if err != nil {
			return nil, err
		}
		if owner, ok := info.Sys().(*syscall.Stat_t); ok && owner.Uid != 0 {
			return &syscall.Credential{Uid: owner.Uid, Gid: owner.Gid}, nil
		}
	}
	for _, name := range []string{"postgres", "nobody"} {
		found, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.ParseUint(found.Uid, 10, 32)
		gid, gidErr := strconv.ParseUint(found.Gid, 10, 32)
		if uidErr == nil && gidErr == nil {
			return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, nil
		}
	}
	return nil, errors.New("PostgreSQL will not run as root, and there is no postgres or nobody account to run it as; run Laurel as an ordinary user")
}

// chown gives a file to the server's account.
func (f *folder) chown(name string) error {
	if f.account == nil {
		return nil
	}
	return f.Lchown(name, int(f.account.Uid), int(f.account.Gid))
}

// serverPath is where the server finds a file of the folder. Its account may
// lack access to the folders above it, as when the data folder is in root's home.
func (f *folder) serverPath(name string) string {
	if f.account == nil || inheritedFolder == "" {
		return f.path(name)
	}
	return filepath.Join(inheritedFolder, name)
}

func (f *folder) runAsAccount(cmd *exec.Cmd) error {
	cmd.Dir = "/"
	// In a group of its own, the program does not get the terminal's Ctrl-C, so Laurel can stop it cleanly.
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: f.account, Setpgid: true}
	if f.account == nil {
		return cmd.Run()
	}
	dir, err := f.Open(".")
	if err != nil {
		return err
	}
	defer func() { _ = dir.Close() }()
	cmd.ExtraFiles = []*os.File{dir}
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("as user %d: %w", f.account.Uid, err)
	}
	return nil
}

func exists(pid int) bool { return pid > 0 && syscall.Kill(pid, 0) == nil }
