package local

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lib/pq"
)

const (
	pidFile = cluster + "/postmaster.pid"

	// Recovery after a crash, and the last checkpoint, can take minutes on a slow disk.
	controlTimeout = 15 * time.Minute
	// How long the children of a killed server get to notice and end.
	childExitTimeout = 30 * time.Second

	maxLogBytes = 8 << 20
)

var errStopped = errors.New("the private PostgreSQL server stopped while starting")

// ensureRunning returns once the server answers, having created and started it if need be.
func (s *Server) ensureRunning(ctx context.Context, at address) error {
	if s.folder.running() {
		// It may be shutting down, if the process that was stopping it was killed.
		if err := s.awaitReady(ctx, at); !errors.Is(err, errStopped) {
			return err
		}
	}
	major, err := s.folder.major()
	if err != nil {
		return err
	}
	bin, err := s.finder.find(ctx, major, s.log)
	if err != nil {
		return err
	}
	if major == 0 {
		if err := s.create(ctx, bin, at); err != nil {
			return err
		}
	}
	if err := s.folder.write(filepath.Join(cluster, settingsFile), s.settings(at)); err != nil {
		return err
	}
	if err := s.launch(ctx, bin); err != nil {
		return err
	}
	return s.awaitReady(ctx, at)
}

func (s *Server) launch(ctx context.Context, bin string) error {
	if info, err := s.folder.Stat(logFile); err == nil && info.Size() > maxLogBytes {
		_ = s.folder.Rename(logFile, logFile+".old") // a long log is no reason not to start
	}
	for deadline := time.Now().Add(childExitTimeout); ; {
		// PostgreSQL will not start if any process, even a zombie, has the id in its old lock files.
		if !s.folder.running() {
			_ = s.folder.Remove(pidFile)
			_ = s.folder.Remove(socketName + ".lock")
		}
		// If pg_ctl were cancelled, it could leave a server that has not yet written the pid file needed to stop it.
		logged, err := s.control(context.WithoutCancel(ctx), bin, "start")
		if err == nil || strings.Contains(logged, "already exists") && s.folder.running() {
			return nil
		}
		if !strings.Contains(logged, "is still in use") || time.Now().After(deadline) {
			return fmt.Errorf("start the private PostgreSQL server: %w; %s says:\n%s", err, s.folder.path(logFile), logged)
		}
		if err := sleep(ctx, watchInterval); err != nil {
			return err
		}
	}
}

func (s *Server) shutDown(ctx context.Context, mode string) error {
	if !s.folder.running() {
		return nil
	}
	major, err := s.folder.major()
	if err != nil {
		return err
	}
	bin, err := s.finder.find(ctx, major, s.log)
	if err != nil {
		return err
	}
	if logged, err := s.control(ctx, bin, "stop", "--mode", mode); err != nil && s.folder.running() {
		return fmt.Errorf("stop the private PostgreSQL server: %w\n%s", err, logged)
	}
	return nil
}

// control runs pg_ctl, and returns what it and the server wrote to the log meanwhile.
func (s *Server) control(ctx context.Context, bin string, args ...string) (string, error) {
	log, err := s.folder.open(logFile, os.O_APPEND)
	if err != nil {
		return "", err
	}
	defer func() { _ = log.Close() }()
	from, err := log.Seek(0, io.SeekEnd)
	if err != nil {
		return "", err
	}
	args = append(args, "--wait", "--silent", fmt.Sprintf("--timeout=%.0f", controlTimeout.Seconds()))
	err = s.folder.run(ctx, bin, cluster, log, "pg_ctl", args...)
	if err == nil {
		return "", nil
	}
	text, _ := s.folder.ReadFile(logFile)
	return strings.TrimSpace(string(text[min(int(from), len(text)):])), err
}

// run runs one of PostgreSQL's programs as the server's account, on the cluster with the given name.
func (f *folder) run(ctx context.Context, bin, name string, output io.Writer, program string, args ...string) error {
	cmd := exec.CommandContext(ctx, filepath.Join(bin, program), args...)
	// The user's own PostgreSQL settings are meant for another server.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "PG") })
	// The path goes in a variable, because pg_ctl passes its arguments through the shell.
	cmd.Env = append(cmd.Env, "PGDATA="+f.serverPath(name), "LC_ALL=C")
	cmd.Stdout, cmd.Stderr = output, output
	return f.runAsAccount(cmd)
}

func (f *folder) output(ctx context.Context, bin, name, program string, args ...string) ([]byte, error) {
	var output bytes.Buffer
	err := f.run(ctx, bin, name, &output, program, args...)
	return output.Bytes(), err
}

// awaitReady waits until the server takes connections and has Laurel's database.
func (s *Server) awaitReady(ctx context.Context, at address) error {
	connector, err := pq.NewConnector(at.url("postgres"))
	if err != nil {
		return fmt.Errorf("connect to the private PostgreSQL server: %w", err)
	}
	pool := sql.OpenDB(connector)
	defer func() { _ = pool.Close() }()
	for began := time.Now(); ; {
		err := ensureDatabase(ctx, pool)
		if err == nil {
			return nil
		}
		if !s.folder.running() {
			return fmt.Errorf("%w; see %s", errStopped, s.folder.path(logFile))
		}
		limit := childExitTimeout
		if serverErr, ok := errors.AsType[*pq.Error](err); ok {
			limit = 0
			if serverErr.Code.Class() == "57" { // starting, recovering or stopping
				limit = controlTimeout
			}
		}
		if time.Since(began) > limit {
			return fmt.Errorf("connect to the private PostgreSQL server: %w", err)
		}
		if err := sleep(ctx, pollInterval); err != nil {
			return err
		}
	}
}

func ensureDatabase(ctx context.Context, pool *sql.DB) error {
	var exists bool
	err := pool.QueryRowContext(ctx, `SELECT EXISTS (SELECT FROM pg_database WHERE datname = $1)`, database).Scan(&exists)
	if err == nil && !exists {
		_, err = pool.ExecContext(ctx, `CREATE DATABASE `+database)
	}
	return err
}
