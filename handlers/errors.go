package handlers

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/labstack/echo/v4"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/views/ui"
)

// statusClientGone is nginx's status for a request that its sender gave up on.
const statusClientGone = 499

var statuses = map[catalog.Kind]int{
	catalog.Invalid:     http.StatusBadRequest,
	catalog.NotFound:    http.StatusNotFound,
	catalog.Conflict:    http.StatusConflict,
	catalog.Forbidden:   http.StatusForbidden,
	catalog.Unavailable: http.StatusServiceUnavailable,
}

type errorJSON struct {
	Status int    `json:"status"`
	Error  string `json:"error"`
}

func (s *Server) handleError(err error, c echo.Context) {
	request := c.Request()
	if errors.Is(request.Context().Err(), context.Canceled) {
		if !c.Response().Committed {
			c.Response().WriteHeader(statusClientGone)
		}
		return
	}
	failure := describe(err)
	if failure.Status == http.StatusInternalServerError && request.Context().Err() != nil {
		failure = describe(request.Context().Err()) // the deadline is the real cause
	}
	// Only the route is logged, so that what patrons search for and read stays out of the log.
	report := func() {
		s.config.Log.Error("request failed", "method", request.Method, "route", c.Path(), "error", err)
	}
	if failure.Status == http.StatusServiceUnavailable {
		s.outages.Do(report)
	} else if failure.Status >= http.StatusInternalServerError {
		report()
	}
	if c.Response().Committed {
		return
	}

	header := c.Response().Header()
	header.Del(echo.HeaderContentType)
	header.Del(echo.HeaderContentDisposition)
	header.Set(echo.HeaderCacheControl, "no-store")
	if failure.Status == http.StatusServiceUnavailable && header.Get(echo.HeaderRetryAfter) == "" {
		header.Set(echo.HeaderRetryAfter, "5")
	}
	if below(c, "/api") {
		err = c.JSON(failure.Status, errorJSON{failure.Status, failure.Message})
	} else {
		err = Render(c, failure.Status, s.router.errorPage(c, failure))
	}
	if err != nil {
		s.config.Log.Warn("error page not sent", "error", err)
	}
}

// describe decides an error's status, and what is safe to say about it.
func describe(err error) ui.Failure {
	if known, ok := errors.AsType[*catalog.Error](err); ok && known.Kind != catalog.Internal {
		return explain(statuses[known.Kind], known.Message)
	}
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return explain(http.StatusRequestEntityTooLarge, fmt.Sprintf("this page takes %d MB at most", tooLarge.Limit>>20))
	}
	if routing, ok := errors.AsType[*echo.HTTPError](err); ok {
		message, _ := routing.Message.(string)
		if message == http.StatusText(routing.Code) || routing.Code == http.StatusInternalServerError {
			message = ""
		}
		return explain(routing.Code, message)
	}
	if errors.Is(err, context.DeadlineExceeded) || db.Unreachable(err) {
		return explain(http.StatusServiceUnavailable, "")
	}
	return explain(http.StatusInternalServerError, "")
}

func explain(status int, message string) ui.Failure {
	failure := ui.Failure{Status: status, Title: "That did not work", Message: "The request could not be understood."}
	switch status {
	case http.StatusNotFound:
		failure.Title, failure.Message = "Not found", "There is nothing at this address."
	case http.StatusUnauthorized, http.StatusForbidden:
		failure.Title, failure.Message = "Not allowed", "You do not have permission to do that."
	case http.StatusMethodNotAllowed:
		failure.Message = "This address does not take that kind of request."
	case http.StatusRequestEntityTooLarge:
		failure.Title = "Too large"
	case http.StatusTooManyRequests:
		failure.Title, failure.Message = "Too many requests", "Please wait a moment, then try again."
	case http.StatusServiceUnavailable:
		failure.Title, failure.Message = "Please try again", "The catalogue is temporarily unavailable. Please try again in a moment."
	case http.StatusInternalServerError:
		failure.Title, failure.Message = "Something went wrong", "The fault is ours, and it has been logged."
	}
	if message != "" {
		failure.Message = Sentence(message)
	}
	return failure
}

// Sentence gives an error's message a capital and a full stop.
func Sentence(message string) string {
	if message == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(message)
	if !strings.ContainsAny(message[len(message)-1:], ".?!") {
		message += "."
	}
	return string(unicode.ToUpper(first)) + message[size:]
}
