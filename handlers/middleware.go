package handlers

import (
	"compress/gzip"
	"errors"
	"fmt"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"laurel/assets"
)

const (
	maxBody       = 1 << 20
	uploadTimeout = time.Hour

	// The image sources come last so that AllowImages can add to them.
	contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'; img-src 'self' data:"
)

// chain is the middleware that every request passes, outermost first.
func (s *Server) chain() []echo.MiddlewareFunc {
	return []echo.MiddlewareFunc{
		s.observe,
		s.warnOfUntrustedProxy(),
		secureHeaders,
		enforceHTTPS,
		compress(),
		s.limitTime,
		answerErrors,
		s.limitBody,
		s.admit,
	}
}

// observe logs and measures a request by its route. The URL and the client are left out, so nothing shows who read what.
func (s *Server) observe(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		begun := time.Now()
		err := next(c)
		status, took := c.Response().Status, time.Since(begun)
		s.config.Log.Debug("request", "method", c.Request().Method, "route", c.Path(), "status", status, "took", took)
		if s.config.Observe != nil {
			s.config.Observe(c.Path(), status, took)
		}
		return err
	}
}

// answerErrors turns errors and panics into responses, so that the middleware outside it sees their status.
func answerErrors(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		defer func() {
			switch cause := recover(); cause {
			case nil:
			case http.ErrAbortHandler: //nolint:errorlint // net/http compares it in the same way
				panic(cause)
			default:
				c.Error(fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
			}
		}()
		if err := next(c); err != nil {
			c.Error(err)
		}
		return nil
	}
}

func secureHeaders(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		header := c.Response().Header()
		header.Set(echo.HeaderContentSecurityPolicy, contentPolicy)
		header.Set(echo.HeaderXContentTypeOptions, "nosniff")
		header.Set(echo.HeaderXFrameOptions, "DENY")
		// What a patron searched for must not reach a cover service or a publisher.
		header.Set(echo.HeaderReferrerPolicy, "same-origin")
		return next(c)
	}
}

// AllowImages lets the page being sent load images from one more origin.
func AllowImages(c echo.Context, origin string) {
	c.Response().Header().Set(echo.HeaderContentSecurityPolicy, contentPolicy+" "+origin)
}

// compress leaves out assets, which are compressed already, and staff pages,
// where the size of a compressed response could give away the form token in it.
func compress() echo.MiddlewareFunc {
	return middleware.GzipWithConfig(middleware.GzipConfig{
		Level:     gzip.BestSpeed,
		MinLength: 1024,
		Skipper: func(c echo.Context) bool {
			return below(c, assets.Prefix) || below(c, "/staff") || !acceptsGzip(c)
		},
	})
}

func (s *Server) limitBody(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		request := c.Request()
		limit, upload := s.router.uploads[c.Path()]
		if !upload {
			limit = maxBody
		}
		if request.ContentLength > limit {
			return &http.MaxBytesError{Limit: limit}
		}
		if upload && request.ContentLength != 0 {
			control, deadline := http.NewResponseController(c.Response()), time.Now().Add(uploadTimeout)
			err := errors.Join(control.SetReadDeadline(deadline), control.SetWriteDeadline(deadline))
			if err != nil && !errors.Is(err, http.ErrNotSupported) {
				return err
			}
		}
		request.Body = http.MaxBytesReader(c.Response(), request.Body, limit)
		return next(c)
	}
}
