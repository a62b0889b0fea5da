// Package sushi fetches COUNTER Release 5 and 5.1 reports from a platform's SUSHI service, a month at a time.
package sushi

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/connection"
	"laurel/jobs/ingest/table"
)

// The releases of COUNTER.
const (
	release5  = "5"
	release51 = "5.1"
)

// shortestSecret keeps a customer id such as 12 from being cut out of every date and code in a message.
const shortestSecret = 4

// Platform is a library's account with one SUSHI service. Only URL is required.
type Platform struct {
	Name     string // by default its host's
	URL      string
	Release  string // empty to try 5.1 and then 5
	Platform string // for a service that reports on several
	Library  string // the code of the library whose use it is; empty for the top
	Reports  string // their ids, with anything between them; empty for TR
	Since    string // the first month; by default 12 months before the first run

	CustomerID, RequestorID, APIKey connection.Secret

	Client connection.Client
}

var (
	// servicePath matches what the address of a service may have been given with, beyond its base.
	servicePath = regexp.MustCompile(`(?i)(/r51)?(/(reports(/\w+)?|status|members))?/*$`)
	reportID    = regexp.MustCompile(`\w+`)
	// reportIDs are those that an import takes.
	reportIDs = []string{"TR", "IR", "DR", "TR_B1", "TR_J1"}
)

// Connection checks the platform and sets it up. Its error quotes no credential.
func (p Platform) Connection(every time.Duration) (connection.Connection, error) {
	base, err := connection.ParseURL(p.URL)
	if err != nil {
		return connection.Connection{}, err
	}
	s := &source{library: p.Library, client: p.Client, arguments: p.arguments(base.Query())}
	if s.releases, err = releasesOf(p.Release, base.Path); err != nil {
		return connection.Connection{}, err
	}
	if s.reports, err = reportsOf(p.Reports); err != nil {
		return connection.Connection{}, err
	}
	if p.Since != "" {
		if s.since, err = sinceOf(p.Since); err != nil {
			return connection.Connection{}, err
		}
	}
	for _, name := range []string{"customer_id", "requestor_id", "api_key"} {
		if value := s.arguments.Get(name); len(value) >= shortestSecret {
			s.client.Secrets = append(s.client.Secrets, connection.NewSecret(value))
		}
	}
	s.client.Timeout, s.client.MaxReply = cmp.Or(s.client.Timeout, requestTimeout), cmp.Or(s.client.MaxReply, maxReport)
	s.base = url.URL{Scheme: base.Scheme, Host: base.Host, Path: servicePath.ReplaceAllString(base.Path, "")}
	s.name = strings.Join(strings.Fields(cmp.Or(p.Name, base.Host+s.base.Path+" "+s.arguments.Get("platform"))+" "+p.Library), " ")
	return connection.Connection{
		Name: "SUSHI " + s.name, Address: s.base.String(), Source: s, Secrets: s.client.Secrets, Every: every, Queue: "SUSHI",
	}, nil
}

// arguments are those of every request. The address may have some too, as in the examples that vendors give.
func (p Platform) arguments(fromAddress url.Values) url.Values {
	for name, value := range map[string]string{
		"customer_id": p.CustomerID.Reveal(), "requestor_id": p.RequestorID.Reveal(), "api_key": p.APIKey.Reveal(), "platform": p.Platform,
	} {
		if value != "" {
			fromAddress.Set(name, value)
		}
	}
	return fromAddress
}

func releasesOf(release, path string) ([]string, error) {
	switch strings.TrimLeft(strings.ReplaceAll(release, ",", "."), "Rr") {
	case "5", "5.0", "5.00":
		return []string{release5}, nil
	case "5.1", "5.10", "51":
		return []string{release51}, nil
	case "":
		if strings.Contains(strings.ToLower(servicePath.FindString(path)), "/r51") {
			return []string{release51}, nil
		}
		return []string{release51, release5}, nil
	}
	return nil, errors.New("the release must be 5 or 5.1")
}

func reportsOf(text string) ([]string, error) {
	var reports []string
	for _, id := range reportID.FindAllString(strings.ToUpper(cmp.Or(text, "TR")), -1) {
		if !slices.Contains(reportIDs, id) {
			return nil, fmt.Errorf("the reports must be among %s", strings.Join(reportIDs, ", "))
		}
		if !slices.Contains(reports, id) {
			reports = append(reports, id)
		}
	}
	return reports, nil
}

// sinceOf also takes the date that a spreadsheet makes of a month.
func sinceOf(text string) (catalog.Month, error) {
	for _, layout := range []string{"2006-01", "Jan-06", "Jan-2006", "Jan 2006"} {
		if t, err := time.Parse(layout, text); err == nil && t.Year() >= 2000 {
			return catalog.MonthOf(t), nil
		}
	}
	for _, order := range []table.Order{table.DayFirst, table.MonthFirst} {
		// Only one reading of 1/3/2025 is the first of a month.
		if t, err := table.ParseTime(text, time.UTC, order); err == nil && t.Year() >= 2000 && t.Day() == 1 {
			return catalog.MonthOf(t), nil
		}
	}
	return "", errors.New("write the first month like 2025-01")
}
