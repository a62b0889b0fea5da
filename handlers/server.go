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
	"time"

	"github.com/labstack/echo/v4"

	"laurel/assets"
)

const (
	headerTimeout   = 10 * time.Second
	readTimeout     = 30 * time.Second
	writeTimeout    = 2 * time.Minute
	idleTimeout     = 2 * time.Minute
	shutdownTimeout = 15 * time.Second
	maxHeaderBytes  = 64 << 10
)

// Feature is a part of the site that owns some routes.
type Feature interface {
	Routes(r *Router)
}

// Config is what the server needs besides its features.
type Config struct {
	Log *slog.Logger
}

// Server answers HTTP requests.
type Server struct {
	router *Router
	log    *slog.Logger
}

// New makes a server for the features.
func New(config Config, features ...Feature) *Server {
	s := &Server{router: newRouter(), log: config.Log}
	s.router.IPExtractor = echo.ExtractIPDirect()
	s.router.HTTPErrorHandler = s.handleError
	s.router.Use(s.chain()...)

	s.router.Read("/healthz", func(c echo.Context) error { return c.String(http.StatusOK, "ok\n") })
	s.router.Read(assets.Prefix+"*", serveAsset)
	for _, feature := range features {
		feature.Routes(s.router)
	}
	return s
}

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
		ErrorLog:          slog.NewLogLogger(s.log.Handler(), slog.LevelWarn),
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
		s.log.Warn("requests still running at shutdown were cut off")
		return server.Close()
	}
	return err
}
