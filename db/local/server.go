// Package local runs Laurel's private PostgreSQL server under a data folder.
//
// Processes that use one folder share one server. Each holds a shared file lock
// while it does, which the system releases however the process ends; the one
// that finds itself alone on leaving stops the server. A second, exclusive lock
// makes starting and stopping take turns.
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

// Server is one process's hold on the private server.
type Server struct {
	options Options
	log     *slog.Logger
	folder  *folder
	finder  finder
	hold    *flock.Flock
	address address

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
	if s.hold, err = folder.lockFile(usersLock); err != nil {
		return nil, errors.Join(err, folder.Close())
	}
	if err := s.inTurn(ctx, s.join); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	if !options.Throwaway {
		s.watch(ctx)
	}
	return s, nil
}

// URL is the connection string of Laurel's database. It may hold a password.
func (s *Server) URL() string { return s.address.url(database) }

// Close lets go of the server, and stops it if no other process is using it.
func (s *Server) Close() error {
	s.stopWatching()
	var err error
	if s.hold.RLocked() {
		err = s.inTurn(context.Background(), s.leave)
	}
	return errors.Join(err, s.hold.Close(), s.folder.Close())
}

// Crash ends the server at once, whoever is using it, so that the next start has to recover.
func (s *Server) Crash(ctx context.Context) error {
	return s.inTurn(ctx, func(ctx context.Context) error { return s.shutDown(ctx, "immediate") })
}

// Resume starts the server at its old address, unless it is running.
func (s *Server) Resume(ctx context.Context) error {
	return s.inTurn(ctx, func(ctx context.Context) error { return s.bringUp(ctx, s.address) })
}

// inTurn runs work while no other process is starting or stopping the server.
func (s *Server) inTurn(ctx context.Context, work func(context.Context) error) error {
	turn, err := s.folder.lockFile(turnLock)
	if err != nil {
		return err
	}
	if _, err := turn.TryLockContext(ctx, pollInterval); err != nil {
		return fmt.Errorf("lock %s: %w", turn.Path(), err)
	}
	return errors.Join(work(ctx), turn.Close())
}

func (s *Server) join(ctx context.Context) error {
	alone, err := s.alone()
	if err != nil {
		return err
	}
	if err := s.hold.RLock(); err != nil {
		return fmt.Errorf("lock %s: %w", s.hold.Path(), err)
	}
	if s.address, err = s.folder.loadAddress(); err != nil {
		return err
	}
	// Other users, and a server that outlived its last one, fix the address.
	if s.address.Port == 0 || alone && !s.folder.running() {
		if s.address, err = s.chooseAddress(ctx, s.address); err != nil {
			return err
		}
	}
	return s.bringUp(ctx, s.address)
}

func (s *Server) leave(ctx context.Context) error {
	if err := s.hold.Unlock(); err != nil {
		return err
	}
	if alone, err := s.alone(); err != nil || !alone {
		return err
	}
	return s.shutDown(ctx, "fast")
}

// alone reports whether no process holds the server.
func (s *Server) alone() (bool, error) {
	free, err := s.hold.TryLock()
	if err != nil {
		return false, fmt.Errorf("lock %s: %w", s.hold.Path(), err)
	}
	return free, s.hold.Unlock()
}

// watch starts the server again whenever it dies, until Close.
func (s *Server) watch(ctx context.Context) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	done := make(chan struct{})
	s.stopWatching = func() { cancel(); <-done }
	go func() {
		defer close(done)
		for pause(ctx, watchInterval) == nil {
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

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
