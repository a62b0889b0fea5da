// Package handlers is the HTTP server that every feature shares: one middleware
// chain, one error handler and one way of sending a page. Its sub-packages are
// the features, and package site puts them together.
package handlers

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"github.com/labstack/echo/v4"
	"golang.org/x/time/rate"

	"laurel/assets"
)

const (
	headerTimeout   = 10 * time.Second
	readTimeout     = 30 * time.Second
	writeTimeout    = 2 * time.Minute
	idleTimeout     = 2 * time.Minute
	shutdownTimeout = 15 * time.Second
	maxHeaderBytes  = 64 << 10

	healthPath = "/healthz"
	assetsPath = assets.Prefix + "*"
)

// Feature is a part of the site that owns some routes.
type Feature interface {
	Routes(r *Router)
}

// Config is what the server needs besides its features.
type Config struct {
	Log    *slog.Logger
	Limits Limits
	// TrustedProxies are believed about a client's address and scheme.
	TrustedProxies []netip.Prefix
	// Classify gives a routed request's kind. If it is nil, all are Public.
	Classify func(echo.Context) Traffic
	// Observe, if set, is called for every request answered. An address that matches no route has the route "".
	Observe func(route string, status int, took time.Duration)
	// Background, if set, runs while Serve does. Its context ends after the last request, and Serve waits for it to return.
	Background func(context.Context)
}

// Server answers HTTP requests.
type Server struct {
	config    Config
	router    *Router
	admission *admission
	outages   rate.Sometimes // keeps an outage or a flood from filling the log
}

// New makes a server for the features.
func New(config Config, features ...Feature) *Server {
	s := &Server{config: config, router: newRouter(), admission: newAdmission(config.Limits), outages: rate.Sometimes{Interval: 10 * time.Second}}
	s.router.trustProxies(config.TrustedProxies)
	s.router.HTTPErrorHandler = s.handleError
	s.router.Use(s.chain()...)

	s.router.Read(healthPath, func(c echo.Context) error { return c.String(http.StatusOK, "ok\n") })
	s.router.Read(assetsPath, serveAsset)
	for _, feature := range features {
		feature.Routes(s.router)
	}
	return s
}

// Routes lists every route.
func (s *Server) Routes() []*echo.Route { return s.router.Routes() }

// ServeHTTP implements http.Handler.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.router.ServeHTTP(w, r) }

// Serve answers on the listener until ctx ends, then lets requests under way finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler:           s,
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       readTimeout,
		WriteTimeout:      writeTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog:          slog.NewLogLogger(s.config.Log.Handler(), slog.LevelWarn),
	}
	if s.config.Background != nil {
		var running sync.WaitGroup
		defer running.Wait()
		background, stop := context.WithCancel(context.WithoutCancel(ctx))
		defer stop()
		running.Go(func() { s.config.Background(background) })
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return fmt.Errorf("serve: %w", err)
	case <-ctx.Done():
	}

	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	err := server.Shutdown(grace)
	if errors.Is(err, context.DeadlineExceeded) {
		s.config.Log.Warn("requests still running at shutdown were cut off")
		return server.Close()
	}
	return err
}
