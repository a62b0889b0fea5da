package main

import (
	"time"

	"laurel/jobs/connection"
)

// librarySystem is Evergreen or Koha, which give the status of copies between syncs.
type librarySystem interface {
	Connection(every time.Duration) connection.Connection
	StatusConnection(every time.Duration) connection.Connection
}

type statusOnlyFlag struct {
	StatusOnly bool `help:"Only refresh the status of copies."`
}

// librarySystemFlags are serve's flags for any library system.
type librarySystemFlags struct {
	Every       time.Duration `default:"1h" placeholder:"DURATION" help:"The time between those syncs, such as 15m or 24h (default 1h)."`
	StatusEvery time.Duration `default:"3m" placeholder:"DURATION" help:"The time between refreshes of copy status (default 3m); 0 for none."`
	NoLive      bool          `help:"Record pages do not ask it for live status."`
	LiveOnly    bool          `help:"Use it only for live status, and leave syncing to another process. For use with --no-jobs."`
}

// schedule checks the flags, whose names begin with prefix.
func (f librarySystemFlags) schedule(prefix string, system librarySystem) ([]connection.Connection, error) {
	if f.LiveOnly {
		return nil, nil
	}
	connections := []connection.Connection{system.Connection(f.Every)}
	if err := checkEvery(prefix+"every", f.Every); err != nil || f.StatusEvery == 0 {
		return connections, err
	}
	return append(connections, system.StatusConnection(f.StatusEvery)), checkEvery(prefix+"status-every", f.StatusEvery)
}

// liveStatus is nil unless the flags name a library system to ask.
func (f *connectionFlags) liveStatus(a *app) (*connection.Live, error) {
	var reader connection.StatusReader
	var err error
	switch {
	case f.Evergreen.From != "" && !f.Evergreen.NoLive:
		reader, err = f.Evergreen.statusReader(a)
	case f.Koha.From != "" && !f.Koha.NoLive:
		reader, err = f.Koha.statusReader(a.Zone)
	}
	if reader == nil || err != nil {
		return nil, err
	}
	return connection.NewLive(reader, a.Now, a.Log), nil
}
