package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"laurel/handlers/site"
	"laurel/jobs"
)

type listenFlag struct {
	Listen string `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to answer (default 127.0.0.1:8080). \":8080\" is every network interface."`
}

type serveCommand struct {
	listenFlag
	webFlags
	ReadDatabaseURL []string  `sep:"none" placeholder:"URL" help:"A streaming replica of --database-url, to answer the catalogue's searches. Repeatable."`
	NoJobs          bool      `help:"Only serve pages, and leave recalculation and other jobs to another process."`
	OIDC            oidcFlags `embed:"" prefix:"oidc-" group:"Single sign-on"`
	Drop            dropFlags `embed:"" prefix:"drop-" group:"Drop folder"`
	connectionFlags
}

func (c *serveCommand) Run(ctx context.Context, a *app) error {
	if c.NoJobs && c.Drop.Folder != "" {
		return usageError("--drop-folder is a job, so it cannot go with --no-jobs")
	}
	connections, err := c.connections()
	if err != nil {
		return err
	}
	if c.NoJobs && len(connections) > 0 {
		return usageError("syncing from " + connections[0].Name + " is a job, so it cannot go with --no-jobs")
	}
	if len(c.replicas()) > 0 && a.DatabaseURL == "" {
		return usageError("--read-database-url names a replica of --database-url, so it needs that too")
	}
	config, err := c.config(a)
	if err != nil {
		return err
	}
	if config.Provider, err = c.OIDC.provider(); err != nil {
		return err
	}
	// A port that is taken should be reported before the wait for a database.
	listener, err := listen(ctx, c.Listen)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // Serve has closed it, unless it was never reached

	if err := a.connectSite(ctx, &config, c.replicas()); err != nil {
		return err
	}
	if config.Live, err = c.liveStatus(a); err != nil {
		return err
	}
	dropTasks, err := c.Drop.tasks(a, config.Store)
	if err != nil {
		return err
	}
	runner := a.jobRunner(config.Store)
	runner.Tasks, runner.Connections = append(runner.Tasks, dropTasks...), connections

	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(servingGCPercent)
	}
	running, ctx := errgroup.WithContext(ctx)
	started := make(chan struct{})
	running.Go(func() error { return c.runJobs(ctx, a, runner, started) })
	select {
	case <-started:
	case <-time.After(startWait):
	case <-ctx.Done():
		return running.Wait()
	}
	fmt.Fprintf(a.Stdout, "Laurel is serving at %s\n", siteAddress(listener))
	running.Go(func() error { return site.New(config).Serve(ctx, listener) })
	return running.Wait()
}

// servingGCPercent is below Go's 100 because a server's heap is mostly caches without pointers.
// Those cost a collection almost nothing, but would let as much garbage again pile up.
const servingGCPercent = 20

// startWait is how long serving waits for an upgrade. A longer one goes on meanwhile, and searches answer 503 until it ends.
const startWait = 10 * time.Second

// runJobs upgrades the catalogue, starts the jobs, closes started, and waits for the context to end.
func (c *serveCommand) runJobs(ctx context.Context, a *app, runner jobs.Runner, started chan<- struct{}) error {
	if err := a.upgrade(ctx, runner.Store); err != nil && ctx.Err() == nil {
		return err
	}
	if !c.NoJobs && ctx.Err() == nil {
		stop, err := runner.Start(ctx)
		if err != nil {
			return err
		}
		defer stop()
	}
	close(started)
	<-ctx.Done()
	return nil
}

// replicas splits a list of URLs at spaces, since the flag's environment variable cannot be repeated.
func (c *serveCommand) replicas() (urls []string) {
	for _, value := range c.ReadDatabaseURL {
		value = strings.TrimSpace(value)
		if strings.HasPrefix(value, "postgres") {
			urls = append(urls, strings.Fields(value)...)
		} else if value != "" { // a keyword string has spaces of its own
			urls = append(urls, value)
		}
	}
	return urls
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
