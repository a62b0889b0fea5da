// Package site puts the features together into the whole web site.
package site

import (
	"log/slog"
	"time"

	"laurel/db"
	"laurel/db/search"
	"laurel/handlers"
	"laurel/handlers/api"
	"laurel/handlers/opac"
	"laurel/handlers/staff"
)

// Config is everything that the site depends on. Only Store is required.
type Config struct {
	Store *db.Store
	Log   *slog.Logger     // nil for none
	Zone  *time.Location   // the library's; nil for UTC
	Now   func() time.Time // nil for the real clock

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
	engine := search.New(config.Store)
	office := staff.Config{Store: config.Store, Search: engine, Log: config.Log, Zone: config.Zone, Now: config.Now}
	features := []handlers.Feature{
		&opac.Handler{
			Store: config.Store, Engine: engine, Log: config.Log, Now: config.Now,
			Demo: config.Demo, ExampleQuery: config.ExampleQuery, RecordTools: staff.RecordTools,
		},
		&api.Handler{Engine: engine},
		staff.New(office),
	}
	return handlers.New(handlers.Config{Log: config.Log}, features...)
}
