package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"laurel/jobs/connection"
	"laurel/jobs/ingest/sushi"
)

// platformFlags name the platforms to fetch COUNTER reports from: many in a file, or one by its address.
type platformFlags struct {
	Platforms string   `placeholder:"FILE" help:"A table of platforms and their credentials; see docs/harvesting.md."`
	From      string   `placeholder:"URL" help:"One platform's SUSHI address. Its credentials are LAUREL_SUSHI_CUSTOMER_ID, LAUREL_SUSHI_REQUESTOR_ID and LAUREL_SUSHI_API_KEY."`
	Release   string   `placeholder:"5|5.1" help:"That platform's release of COUNTER. By default 5.1 if it has that."`
	Report    []string `placeholder:"ID" help:"A report to fetch from it: TR (the default), IR, DR, TR_B1 or TR_J1. Repeatable."`
	Platform  string   `placeholder:"NAME" help:"Its platform parameter, if its service reports on several."`
	Library   string   `placeholder:"CODE" help:"The library whose use it reports."`
	Since     string   `placeholder:"YYYY-MM" help:"Its first month to fetch. By default 12 months before the first sync."`
}

// platforms takes the prefix of the flags, for its errors.
func (f platformFlags) platforms(prefix string, every time.Duration) ([]connection.Connection, error) {
	one := sushi.Platform{URL: f.From, Release: f.Release, Reports: strings.Join(f.Report, " "), Platform: f.Platform, Library: f.Library, Since: f.Since}
	switch {
	case f.Platforms != "" && one.URL+one.Release+one.Reports+one.Platform+one.Library+one.Since != "":
		return nil, usageError(prefix + "platforms cannot go with the flags for one platform: its file has a column for each")
	case f.Platforms != "":
		all, err := sushi.ReadPlatforms(f.Platforms, every)
		if err != nil {
			return nil, usageError(fmt.Sprintf("%splatforms: %v", prefix, err))
		}
		return all, nil
	case f.From == "":
		return nil, nil
	}
	var errs [3]error
	one.CustomerID, errs[0] = connection.ReadSecret("LAUREL_SUSHI_CUSTOMER_ID")
	one.RequestorID, errs[1] = connection.ReadSecret("LAUREL_SUSHI_REQUESTOR_ID")
	one.APIKey, errs[2] = connection.ReadSecret("LAUREL_SUSHI_API_KEY")
	c, err := one.Connection(every)
	if err := errors.Join(append(errs[:], err)...); err != nil {
		return nil, usageError(err.Error())
	}
	return []connection.Connection{c}, nil
}

type syncSUSHICommand struct {
	platformFlags
	syncFlags
}

func (c *syncSUSHICommand) Run(ctx context.Context, a *app) error {
	platforms, err := c.platforms("--", 0)
	if err != nil {
		return err
	}
	if len(platforms) == 0 {
		return usageError("give --platforms FILE, or --from URL for one platform")
	}
	return c.sync(ctx, a, platforms...)
}

// sushiFlags have a server fetch reports on a schedule.
type sushiFlags struct {
	platformFlags
	Every time.Duration `default:"24h" placeholder:"DURATION" help:"The time between looks for months to fetch (default 24h)."`
}

func (f *sushiFlags) connections() ([]connection.Connection, error) {
	if err := checkEvery("--sushi-every", f.Every); err != nil {
		return nil, err
	}
	return f.platforms("--sushi-", f.Every)
}
