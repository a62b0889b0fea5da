package handlers

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"net/http"
	"net/netip"
	"runtime"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"
)

const (
	publicTimeout = 30 * time.Second
	staffTimeout  = writeTimeout - 10*time.Second // leaves time to send the error page

	staffSlots   = 12
	signInSlots  = 4
	defaultQueue = 100
	defaultWait  = 10 * time.Second
)

// Traffic is a kind of request. Public, SignIn and Staff each have their own limits on
// concurrency and rate, so that a flood of one leaves the others alone.
type Traffic int

// The kinds of traffic.
const (
	Public   Traffic = iota
	Crawling         // public, but the first to be turned away
	SignIn
	Staff
	Exempt // costs next to nothing, and is always answered
)

// Limits bounds the work that the server takes on. The zero value has the defaults, and no rate limit.
type Limits struct {
	PerMinute     int  // requests from one client, who may make them all at once; 0 for any number
	SpareLoopback bool // PerMinute does not apply to this machine

	Places int           // public requests worked on at once; 0 for DefaultPlaces
	Queue  int           // requests that may wait their turn
	Wait   time.Duration // and for how long
}

// DefaultPlaces is enough requests to keep this machine busy. More would only make each one slower.
func DefaultPlaces() int { return min(max(4*runtime.GOMAXPROCS(0), 8), 32) }

// admission decides which requests are worked on.
type admission struct {
	Limits
	clients *rateLimiter
	running map[Traffic]*concurrencyLimiter
}

func newAdmission(limits Limits) *admission {
	limits.Queue, limits.Wait = cmp.Or(limits.Queue, defaultQueue), cmp.Or(limits.Wait, defaultWait)
	return &admission{limits, newRateLimiter(limits.PerMinute), map[Traffic]*concurrencyLimiter{
		Public: newConcurrencyLimiter(cmp.Or(limits.Places, DefaultPlaces())),
		SignIn: newConcurrencyLimiter(signInSlots),
		Staff:  newConcurrencyLimiter(staffSlots),
	}}
}

// Waiting is how many public requests are queued.
func (s *Server) Waiting() int { return int(s.admission.running[Public].waiting.Load()) }

func (s *Server) trafficOf(c echo.Context) Traffic {
	switch {
	case c.Path() == healthPath || c.Path() == assetsPath:
		return Exempt
	case s.config.Classify == nil:
		return Public
	}
	return s.config.Classify(c)
}

// limitTime gives the request's context a deadline, at which its statements are cancelled.
// Work that outlives a request has a context of its own, and so no deadline.
func (s *Server) limitTime(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		timeout := publicTimeout
		if _, upload := s.router.uploads[c.Path()]; upload && c.Request().ContentLength != 0 {
			timeout = uploadTimeout
		} else if s.trafficOf(c) == Staff {
			timeout = staffTimeout
		}
		ctx, cancel := context.WithTimeout(c.Request().Context(), timeout)
		defer cancel()
		c.SetRequest(c.Request().WithContext(ctx))
		return next(c)
	}
}

func (s *Server) admit(next echo.HandlerFunc) echo.HandlerFunc {
	a := s.admission
	return func(c echo.Context) error {
		traffic, queue := s.trafficOf(c), a.Queue
		switch traffic {
		case Exempt:
			// Without the cookie, no session is looked up in the database.
			c.Request().Header.Del(echo.HeaderCookie)
			return next(c)
		case Crawling:
			traffic, queue = Public, queue/2
		}
		if wait := a.rateDelay(c, traffic); wait > 0 {
			c.Response().Header().Set(echo.HeaderRetryAfter, strconv.Itoa(int(math.Ceil(wait.Seconds()))))
			return echo.ErrTooManyRequests
		}
		if traffic == SignIn || traffic == Public && c.Request().Method == http.MethodPost {
			// Anybody may post here, and a few who send slowly could otherwise hold every slot.
			body, err := io.ReadAll(c.Request().Body)
			if err != nil {
				return bodyError(err)
			}
			c.Request().Body = io.NopCloser(bytes.NewReader(body))
		}
		turn := &slot{limiter: a.running[traffic], queue: queue, wait: a.Wait}
		if err := turn.acquire(c.Request().Context()); err != nil {
			return err
		}
		c.Set(slotKey, turn)
		// A page is whole before it is sent, so a client that reads slowly need not keep its slot.
		c.Response().Before(turn.release)
		defer turn.release()
		return next(c)
	}
}

// bodyError reports a cut-off body as a bad request. Its network error would otherwise be taken for a lost database.
func bodyError(err error) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return err
	}
	return echo.ErrBadRequest
}

// rateDelay is how long the client must wait, if it has used up its rate.
func (a *admission) rateDelay(c echo.Context, traffic Traffic) time.Duration {
	if a.PerMinute == 0 {
		return 0
	}
	address, _ := netip.ParseAddr(c.RealIP()) // those without an address count as one
	if a.SpareLoopback && address.IsLoopback() {
		return 0
	}
	return a.clients.take(clientAt(address, traffic), time.Now())
}
