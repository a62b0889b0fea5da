package main

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"strings"

	"laurel/db"
	"laurel/db/search"
	"laurel/handlers"
	"laurel/handlers/oai"
	"laurel/handlers/site"
)

const (
	defaultRateLimit = 1800
	// spareConnections let staff and monitoring read the catalogue while the public uses all of its own.
	spareConnections = 4
)

// webFlags are the flags for serving the public.
type webFlags struct {
	TrustedProxy []string `group:"Web" placeholder:"ADDRESS" help:"A proxy whose X-Forwarded-For and X-Forwarded-Proto to believe, such as 127.0.0.1 or 10.0.0.0/8. Repeatable."`
	RateLimit    *int     `group:"Web" placeholder:"N" help:"Requests a minute from one address; 0 for any number. By default 1800, and any number from this machine."`
	MaxRequests  int      `group:"Web" placeholder:"N" help:"Catalogue requests to work on at once; by default 4 for each processor, from 8 to 32."`
	MetricsToken string   `group:"Web" placeholder:"SECRET" help:"Serve /metrics to whoever sends this bearer token. Best given in the environment."`
	OAIDomain    string   `group:"Web" name:"oai-domain" placeholder:"DOMAIN" help:"Your domain name, for OAI-PMH identifiers such as oai:library.example.org:123. Never change it once others harvest."`
	OAIEmail     string   `group:"Web" name:"oai-email" placeholder:"ADDRESS" help:"The administrator's address that OAI-PMH gives to harvesters."`
}

// config checks the flags, and gives the part of the site's configuration that needs no database.
func (f webFlags) config(a *app) (site.Config, error) {
	config := site.Config{Log: a.Log, Zone: a.Zone, Now: a.Now, MetricsToken: strings.TrimSpace(f.MetricsToken)}
	config.Limits = handlers.Limits{PerMinute: defaultRateLimit, SpareLoopback: true, Places: cmp.Or(f.MaxRequests, handlers.DefaultPlaces())}
	if f.RateLimit != nil {
		config.Limits.PerMinute, config.Limits.SpareLoopback = *f.RateLimit, false
	}
	if config.Limits.PerMinute < 0 || f.MaxRequests < 0 {
		return config, usageError("--rate-limit and --max-requests cannot be negative")
	}
	config.Repository = oai.Repository{Domain: f.OAIDomain, Email: f.OAIEmail}
	if err := config.Repository.Check(); err != nil {
		return config, usageError("--oai-domain or --oai-email: " + err.Error())
	}
	for _, text := range strings.Fields(strings.Join(f.TrustedProxy, " ")) {
		network, err := netip.ParsePrefix(text)
		if address, notOne := netip.ParseAddr(text); notOne == nil {
			network, err = address.Unmap().Prefix(address.Unmap().BitLen())
		}
		if err != nil {
			return config, usageError(fmt.Sprintf("--trusted-proxy takes an IP address or a network, such as 127.0.0.1 or 10.0.0.0/8, not %q", text))
		}
		config.TrustedProxies = append(config.TrustedProxies, network)
	}
	return config, nil
}

// connectSite opens the site's pools. The public has pools of its own, so that however
// busy it is, staff and jobs find connections. A replica need not be up yet.
func (a *app) connectSite(ctx context.Context, config *site.Config, replicas []string) (err error) {
	if config.Store, err = a.openMigrated(ctx); err != nil {
		return err
	}
	connect := func(url string) (*db.Store, error) {
		store, err := db.Connect(db.Config{
			URL: url, MaxConnections: config.Limits.Places + spareConnections, Patience: search.DefaultTimeout * 3 / 2,
		})
		if err == nil {
			a.opened = append(a.opened, store)
		}
		return store, err
	}
	primary, err := a.databaseURL(ctx)
	if err != nil {
		return err
	}
	if config.PublicStore, err = connect(primary); err != nil {
		return err
	}
	for _, url := range replicas {
		replica, err := connect(url)
		if err != nil {
			return fmt.Errorf("--read-database-url: %w", err)
		}
		config.Replicas = append(config.Replicas, replica)
	}
	return nil
}
