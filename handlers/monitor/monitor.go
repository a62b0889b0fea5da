// Package monitor answers load balancers and Prometheus.
package monitor

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"log/slog"
	"net/http"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"golang.org/x/sync/singleflight"

	"laurel/db"
	"laurel/db/search"
	"laurel/handlers"
)

// The routes.
const (
	ReadyPath   = "/readyz"
	MetricsPath = "/metrics"
)

// checkTimeout is how long the database may take over a check or a scrape.
const checkTimeout = 5 * time.Second

// Config is what the monitor looks at.
type Config struct {
	Store  *db.Store
	Engine *search.Engine
	Log    *slog.Logger
	Now    func() time.Time // in the library's zone

	// Token is needed to read the metrics; without one there are none. Allowing by address would not do,
	// since behind a proxy on this machine every client looks like loopback.
	Token string
}

// Monitor owns the routes, and counts requests.
type Monitor struct {
	config   Config
	checks   singleflight.Group
	registry *prometheus.Registry
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
}

// New makes a monitor.
func New(config Config) *Monitor {
	m := &Monitor{
		config:   config,
		registry: prometheus.NewRegistry(),
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "laurel_http_requests_total", Help: "Requests answered.",
		}, []string{"route", "status"}),
		seconds: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "laurel_http_request_duration_seconds", Help: "Time to answer, with any time spent queued.",
		}, []string{"route"}),
	}
	m.registry.MustRegister(m.requests, m.seconds, newDatabaseCollector(config),
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	m.Gauge("laurel_replicas_in_use", "Replicas that have not failed since they last answered.", config.Engine.ReplicasInUse)
	return m
}

// Gauge adds a metric that is read at each scrape.
func (m *Monitor) Gauge(name, help string, read func() int) {
	m.registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(read()) }))
}

// WatchPool adds the metrics of a connection pool.
func (m *Monitor) WatchPool(name string, store *db.Store) {
	m.registry.MustRegister(collectors.NewDBStatsCollector(store.Pool().DB, name))
}

// Observe counts a request.
func (m *Monitor) Observe(route string, status int, took time.Duration) {
	m.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	m.seconds.WithLabelValues(route).Observe(took.Seconds())
}

// Routes implements handlers.Feature.
func (m *Monitor) Routes(r *handlers.Router) {
	r.Read(ReadyPath, m.ready)
	r.Read(MetricsPath, echo.WrapHandler(promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{
		DisableCompression: true, // the server does that
		Timeout:            2 * checkTimeout,
	})), m.requireToken)
}

// ready says whether the catalogue can be read. Concurrent callers share one check, so the route needs no rate limit.
func (m *Monitor) ready(c echo.Context) error {
	c.Response().Header().Set(echo.HeaderCacheControl, "no-store")
	detached := context.WithoutCancel(c.Request().Context())
	checked := m.checks.DoChan("", func() (any, error) {
		ctx, cancel := context.WithTimeout(detached, checkTimeout)
		defer cancel()
		return m.config.Engine.State(ctx)
	})
	cause := "the database is temporarily unavailable\n"
	select {
	case check := <-checked:
		if check.Err != nil {
			break
		}
		if !check.Val.(*search.State).Rebuilding {
			return c.String(http.StatusOK, "ok\n")
		}
		cause = "the search index is being rebuilt\n"
	case <-time.After(checkTimeout):
	}
	c.Response().Header().Set(echo.HeaderRetryAfter, "5")
	return c.String(http.StatusServiceUnavailable, cause)
}

func (m *Monitor) requireToken(next echo.HandlerFunc) echo.HandlerFunc {
	want := sha256.Sum256([]byte("Bearer " + m.config.Token))
	return func(c echo.Context) error {
		if m.config.Token == "" {
			return echo.ErrNotFound
		}
		got := sha256.Sum256([]byte(c.Request().Header.Get(echo.HeaderAuthorization)))
		if subtle.ConstantTimeCompare(got[:], want[:]) != 1 {
			c.Response().Header().Set(echo.HeaderWWWAuthenticate, "Bearer")
			return echo.ErrUnauthorized
		}
		c.Response().Header().Set(echo.HeaderCacheControl, "no-store")
		return next(c)
	}
}
