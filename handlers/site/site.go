// Package site puts the features together into the whole web site.
package site

import (
	"cmp"
	"context"
	"log/slog"
	"net/netip"
	"sync"
	"time"

	"laurel/db"
	"laurel/db/search"
	"laurel/handlers"
	"laurel/handlers/api"
	"laurel/handlers/internal/sru"
	"laurel/handlers/monitor"
	"laurel/handlers/oai"
	"laurel/handlers/opac"
	"laurel/handlers/staff"
	"laurel/handlers/staff/openid"
	"laurel/jobs/connection"
	"laurel/jobs/insights"
)

// Config is everything that the site depends on. Only Store is required.
type Config struct {
	Store *db.Store
	Log   *slog.Logger     // nil for none
	Zone  *time.Location   // the library's; nil for UTC
	Now   func() time.Time // nil for the real clock

	// PublicStore is the catalogue's own pool on the same database; nil to share Store with staff and jobs.
	PublicStore *db.Store
	// Replicas answer the catalogue's questions while they can.
	Replicas []*db.Store

	// Live gives record pages the status that the library system has now; nil for none.
	Live *connection.Live

	Limits         handlers.Limits
	TrustedProxies []netip.Prefix
	MetricsToken   string           // empty for no /metrics
	Provider       *openid.Provider // for staff's single sign-on; nil for none
	Repository     oai.Repository

	// Demo is set when the usage is simulated. Every catalogue page then says so.
	Demo bool
	// ExampleQuery is a search that the home page shows under the three sorts, side by side.
	ExampleQuery string
}

// New makes the site's server.
func New(config Config) *handlers.Server {
	if config.Log == nil {
		config.Log = slog.New(slog.DiscardHandler)
	}
	if config.Zone == nil {
		config.Zone = time.UTC
	}
	if config.Now == nil {
		config.Now = time.Now
	}
	public := cmp.Or(config.PublicStore, config.Store)
	engine := search.New(public, config.Replicas...)
	engine.OnReplicaLost = func(number int, cause error) {
		config.Log.Warn("a replica is out of use until it answers again", "replica", number, "error", cause)
	}
	localNow := func() time.Time { return config.Now().In(config.Zone) }
	recorder := insights.NewRecorder(config.Store, localNow)
	metrics := monitor.New(monitor.Config{
		Store: public, Engine: engine, Log: config.Log, Token: config.MetricsToken,
		Now: localNow,
	})
	staffConfig := staff.Config{Store: config.Store, PublicStore: public, Search: engine, Log: config.Log, Zone: config.Zone, Now: config.Now, Provider: config.Provider}
	staffConfig.Insights, staffConfig.Demo = recorder, config.Demo
	features := []handlers.Feature{
		&opac.Handler{
			Store: public, Engine: engine, Log: config.Log, Now: config.Now,
			Zone: config.Zone, Live: config.Live, Insights: recorder,
			Demo: config.Demo, ExampleQuery: config.ExampleQuery, RecordTools: staff.RecordTools,
		},
		&api.Handler{Engine: engine},
		&sru.Handler{Engine: engine},
		&oai.Handler{Engine: engine, Repository: config.Repository},
		staff.New(staffConfig),
		metrics,
	}
	server := handlers.New(handlers.Config{
		Log: config.Log, Limits: config.Limits, TrustedProxies: config.TrustedProxies, Classify: classify, Observe: metrics.Observe,
		Background: func(ctx context.Context) {
			var warming sync.WaitGroup
			defer warming.Wait()
			warming.Go(func() { warm(ctx, engine, config.Log) })
			recorder.Run(ctx, config.Log)
		},
	}, features...)
	metrics.Gauge("laurel_http_requests_waiting", "Catalogue requests waiting their turn.", server.Waiting)
	metrics.WatchPool("staff_and_jobs", config.Store)
	metrics.WatchPool("catalogue", public)
	return server
}

func warm(ctx context.Context, engine *search.Engine, log *slog.Logger) {
	if err := engine.Warm(ctx); err != nil && ctx.Err() == nil {
		log.Warn("the search index was not read ahead, so the first searches may be slow", "error", err)
	}
}
