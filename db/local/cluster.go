package local

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const unfinishedPrefix = "unfinished-"

// Whoever can reach the socket could read the files beside it, so it asks for no password.
const accessRules = `local all         laurel              trust
local replication laurel              trust
host  all         laurel 127.0.0.1/32 scram-sha-256
host  replication laurel 127.0.0.1/32 scram-sha-256
`

// create makes the cluster under another name and then renames it, so that a kill never leaves half of one.
func (s *Server) create(ctx context.Context, bin string, at address) error {
	s.folder.removeUnfinished()
	name := unfinishedPrefix + rand.Text()
	defer s.folder.removeUnfinished()
	if s.options.StandbyOf != "" {
		output, err := s.folder.output(ctx, bin, name, "pg_basebackup", "--pgdata", s.folder.serverPath(name),
			"--dbname", s.options.StandbyOf, "--write-recovery-conf", "--checkpoint=fast", "--no-sync")
		if err != nil {
			return fmt.Errorf("copy the primary server: %w\n%s", err, output)
		}
		return s.folder.Rename(name, cluster)
	}
	if err := s.initdb(ctx, bin, name, at.Password); err != nil {
		return err
	}
	conf, err := s.folder.open(filepath.Join(name, "postgresql.conf"), os.O_APPEND)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(conf, "\ninclude '%s'\n", settingsFile)
	err = errors.Join(err, conf.Sync(), conf.Close(), s.folder.write(filepath.Join(name, "pg_hba.conf"), accessRules))
	if err != nil {
		return err
	}
	return s.folder.Rename(name, cluster)
}

func (s *Server) initdb(ctx context.Context, bin, name, password string) error {
	passwordFile := name + ".password"
	if err := s.folder.write(passwordFile, password+"\n"); err != nil {
		return err
	}
	args := []string{
		"--username", role, "--pwfile", s.folder.serverPath(passwordFile), "--auth=scram-sha-256",
		"--encoding=UTF8", "--lc-messages=C", "--data-checksums",
	}
	if s.options.Throwaway {
		args = append(args, "--no-sync")
	}
	var output []byte
	var err error
	// Systems spell their UTF-8 locales differently; the last is Windows's.
	for _, locale := range []string{"C.UTF-8", "en_US.UTF-8", "en-US"} {
		if output, err = s.folder.output(ctx, bin, name, "initdb", append(args, "--locale", locale)...); err == nil {
			return nil
		}
		if !bytes.Contains(output, []byte("invalid locale name")) {
			break
		}
	}
	return fmt.Errorf("create the private database in %s: %w\n%s", s.folder.Name(), err, bytes.TrimSpace(output))
}

// removeUnfinished clears what an interrupted create left. What it cannot remove does no harm.
func (f *folder) removeUnfinished() {
	entries, _ := fs.ReadDir(f.FS(), ".")
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), unfinishedPrefix) {
			_ = f.RemoveAll(entry.Name())
		}
	}
}
