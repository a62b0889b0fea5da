// Package local runs Laurel's private PostgreSQL server under a data folder.
//
// Processes that use one folder share one server. Each holds a shared file lock
// while it does, which the system releases however the process ends; the last
// one to leave stops the server. A second, exclusive lock lets only one process
// at a time start or stop it.
package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/gofrs/flock"
)

const (
	pollInterval  = 50 * time.Millisecond
	watchInterval = time.Second
)

// Options says which server to start, and how.
type Options struct {
	Dir    string       // the data folder; made if missing
	BinDir string       // the folder of PostgreSQL's programs; empty to look for them
	Log    *slog.Logger // nil to say nothing

	// Throwaway is for tests: the server is small, does not survive a power
	// cut, and once stopped stays so until Resume.
	Throwaway bool
	// TCP listens on the loopback interface, with a password, in place of a socket.
	TCP bool
	// StandbyOf is the URL of a TCP server. A new folder becomes its streaming replica.
	StandbyOf string
}

// Server is one process's use of the private server.
type Server struct {
	options   Options
	log       *slog.Logger
	folder    *folder
	finder    finder
	usersLock *flock.Flock
	address   address

	stopWatching func()
}

// Start joins the folder's server, first creating or starting it if need be.
func Start(ctx context.Context, options Options) (*Server, error) {
	return start(ctx, options, newFinder(options.BinDir))
}

func start(ctx context.Context, options Options, finder finder) (*Server, error) {
	folder, err := openFolder(options.Dir)
	if err != nil {
		return nil, err
	}
	s := &Server{
		options:      options,
		log:          cmp.Or(options.Log, slog.New(slog.DiscardHandler)),
		folder:       folder,
		finder:       finder,
		stopWatching: func() {},
	}
	if s.usersLock, err = folder.lockFile(usersLockFile); err != nil {
		return nil, errors.Join(err, folder.Close())
	}
	if err := s.withControlLock(ctx, s.join); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	if !options.Throwaway {
		s.watch(ctx)
	}
	return s, nil
}

// URL is the connection string of Laurel's database. It may hold a password.
func (s *Server) URL() string { return s.address.url(database) }

// Close stops the server, unless another process is using it.
func (s *Server) Close() error {
	s.stopWatching()
	var err error
	if s.usersLock.RLocked() {
		err = s.withControlLock(context.Background(), s.leave)
	}
	return errors.Join(err, s.usersLock.Close(), s.folder.Close())
}

// Crash ends the server at once, whoever is using it, so that the next start has to recover.
func (s *Server) Crash(ctx context.Context) error {
	return s.withControlLock(ctx, func(ctx context.Context) error { return s.shutDown(ctx, "immediate") })
}

// Resume starts the server at its old address, unless it is running.
func (s *Server) Resume(ctx context.Context) error {
	return s.withControlLock(ctx, func(ctx context.Context) error { return s.ensureRunning(ctx, s.address) })
}

// withControlLock runs work while no other process is starting or stopping the server.
func (s *Server) withControlLock(ctx context.Context, work func(context.Context) error) error {
	lock, err := s.folder.lockFile(controlLockFile)
	if err != nil {
		return err
	}
	if _, err := lock.TryLockContext(ctx, pollInterval); err != nil {
		return fmt.Errorf("lock %s: %w", lock.Path(), err)
	}
	return errors.Join(work(ctx), lock.Close())
}

func (s *Server) join(ctx context.Context) error {
	unused, err := s.unused()
	if err != nil {
		return err
	}
	if err := s.usersLock.RLock(); err != nil {
		return fmt.Errorf("lock %s: %w", s.usersLock.Path(), err)
	}
	if s.address, err = s.folder.loadAddress(); err != nil {
		return err
	}
	// The address cannot change while the server is running, or another process knows it.
	if s.address.Port == 0 || unused && !s.folder.running() {
		if s.address, err = s.chooseAddress(ctx, s.address); err != nil {
			return err
		}
	}
	return s.ensureRunning(ctx, s.address)
}

func (s *Server) leave(ctx context.Context) error {
	if err := s.usersLock.Unlock(); err != nil {
		return err
	}
	if unused, err := s.unused(); err != nil || !unused {
		return err
	}
	return s.shutDown(ctx, "fast")
}

// unused reports whether no process is using the server.
func (s *Server) unused() (bool, error) {
	free, err := s.usersLock.TryLock()
	if err != nil {
		return false, fmt.Errorf("lock %s: %w", s.usersLock.Path(), err)
	}
	return free, s.usersLock.Unlock()
}

// watch starts the server again whenever it dies, until Close.
func (s *Server) watch(ctx context.Context) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	done := make(chan struct{})
	s.stopWatching = func() { cancel(); <-done }
	go func() {
		defer close(done)
		for sleep(ctx, watchInterval) == nil {
			if s.folder.running() {
				continue
			}
			s.log.WarnContext(ctx, "the private PostgreSQL server has stopped; starting it again")
			if err := s.Resume(ctx); err != nil && ctx.Err() == nil {
				s.log.ErrorContext(ctx, "the private PostgreSQL server did not start", "error", err)
			}
		}
	}()
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
