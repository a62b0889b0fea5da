// Package oai harvests records from an OAI-PMH repository: all of them at first, and then what has changed.
package oai

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/connection"
)

// completeEvery is how often to read everything from a repository that does not report deletions.
const completeEvery = 7 * 24 * time.Hour

// Source is a repository, and what to take from it.
type Source struct {
	URL      *url.URL
	Prefix   string   // empty for MARCXML if it has that, and otherwise Dublin Core
	Sets     []string // empty for everything
	Settings catalog.ImportSettings
	Client   connection.Client
}

var (
	protocolArguments = []string{"verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken"}
	credentialName    = regexp.MustCompile(`(?i)key|token|pass|secret|auth`)
)

// Connection sets the source up. An address that was copied from a request is taken for its base URL, prefix and set.
func (s Source) Connection(every time.Duration) connection.Connection {
	base, arguments := *s.URL, s.URL.Query()
	s.Prefix = cmp.Or(s.Prefix, arguments.Get("metadataPrefix"))
	s.Sets = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.Sets, arguments["set"]))))
	shown := url.Values{}
	for _, name := range slices.Sorted(maps.Keys(arguments)) {
		switch {
		case slices.Contains(protocolArguments, name):
			arguments.Del(name)
		case credentialName.MatchString(name):
			s.Client.Secrets = append(s.Client.Secrets, connection.NewSecret(arguments.Get(name)))
		default:
			shown[name] = arguments[name]
		}
	}
	base.RawQuery = shown.Encode()
	address := base.String()
	base.RawQuery, s.URL = arguments.Encode(), &base

	// The sets are in the name because a complete harvest removes whatever else the connection has brought.
	name := "OAI-PMH " + strings.TrimSuffix(strings.TrimPrefix(address, base.Scheme+"://"), "/")
	if len(s.Sets) > 0 {
		name += " (" + strings.Join(s.Sets, ", ") + ")"
	}
	return connection.Connection{Name: name, Address: address, Source: &harvester{s, name}, Secrets: s.Client.Secrets, Every: every, Queue: "OAI-PMH"}
}

type harvester struct {
	Source
	name string
}

// cursor is where the next harvest begins.
type cursor struct {
	Since    time.Time `json:"since"`    // when the last harvest began, by the repository's clock
	Complete time.Time `json:"complete"` // when the last complete one did, by ours
	Reading  string    `json:"reading"`  // the choices that decide what a record becomes
}

func (c cursor) String() string {
	text, _ := json.Marshal(c) // nothing in it can fail to marshal
	return string(text)
}

// Sync implements connection.Source.
func (h *harvester) Sync(ctx context.Context, run *connection.Run) error {
	repository, err := h.identify(ctx)
	if err != nil {
		return err
	}
	var last cursor
	_ = json.Unmarshal([]byte(run.Cursor), &last) // without a cursor, everything is read
	settings := h.Settings
	next := cursor{
		Complete: last.Complete,
		Reading:  fmt.Sprint([]string{repository.prefix, settings.IDField, settings.ItemField, settings.Library, settings.Source}, settings.ShowLost),
	}
	complete := last.Reading != next.Reading || !repository.reportsDeletions && run.Now().Sub(last.Complete) >= completeEvery
	if complete {
		last.Since, next.Complete = time.Time{}, run.Now()
	}

	d, err := h.download(ctx, run, repository, last.Since)
	if err != nil {
		return err
	}
	next.Since = d.began
	if len(d.latest) == 0 {
		if complete {
			run.Notice("the repository has no records to give, so nothing was changed; check the set and the metadata prefix")
		}
		return run.MoveCursor(ctx, next.String())
	}
	if complete && d.short != "" {
		run.Notice(d.short + ", so records that it did not list were kept")
	}
	if complete && !repository.dublinCore {
		d.setNames = h.setNames(ctx)
	}
	return run.Import(ctx, h.Settings, func(im *load.Import) (string, error) {
		return next.String(), h.store(ctx, run, im, d, complete && d.short == "")
	})
}
