package main

import (
	"context"
	"fmt"
	"net"
	"strconv"

	"laurel/handlers/site"
)

type listenFlag struct {
	Listen string `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to answer (default 127.0.0.1:8080). \":8080\" is every network interface."`
}

type serveCommand struct {
	listenFlag
	NoJobs    bool           `help:"Only serve pages, and leave recalculation and other jobs to another process."`
	Drop      dropFlags      `embed:"" prefix:"drop-" group:"Drop folder"`
	Evergreen evergreenFlags `embed:"" prefix:"evergreen-" group:"Evergreen"`
}

func (c *serveCommand) Run(ctx context.Context, a *app) error {
	if c.NoJobs && c.Drop.Folder != "" {
		return usageError("--drop-folder is a job, so it cannot go with --no-jobs")
	}
	if err := c.Evergreen.check(c.NoJobs); err != nil {
		return err
	}
	// A port that is taken should be reported before the wait for a database.
	listener, err := listen(ctx, c.Listen)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // Serve has closed it, unless it was never reached

	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	if !c.NoJobs {
		tasks, err := c.Drop.tasks(a, store)
		if err != nil {
			return err
		}
		stop, err := a.startJobs(ctx, store, append(tasks, c.Evergreen.tasks(a, store)...)...)
		if err != nil {
			return err
		}
		defer stop()
	}
	fmt.Fprintf(a.Stdout, "Laurel is serving at %s\n", siteAddress(listener))
	return site.New(site.Config{Store: store, Log: a.Log, Zone: a.Zone, Now: a.Now}).Serve(ctx, listener)
}

// listen opens the address that --listen gives.
func listen(ctx context.Context, address string) (net.Listener, error) {
	_, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return nil, usageError(fmt.Sprintf("--listen takes a host and a port, such as 127.0.0.1:8080 or :8080, not %q", address))
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another address with --listen", err)
	}
	return listener, nil
}

// siteAddress is where a browser on this machine finds the listener.
func siteAddress(listener net.Listener) string {
	if address, ok := listener.Addr().(*net.TCPAddr); ok && address.IP.IsUnspecified() {
		return fmt.Sprintf("http://localhost:%d", address.Port)
	}
	return "http://" + listener.Addr().String()
}
