package sushi

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"laurel/jobs/connection"
	"laurel/jobs/ingest/table"
)

var urlColumn = []string{"url", "base_url", "sushi_url", "service_url", "address"}

// ReadPlatforms sets up a connection for each row of a table. The file holds credentials, so no error quotes it.
func ReadPlatforms(path string, every time.Duration) ([]connection.Connection, error) {
	reader, err := table.Open(path, table.Options{})
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	header, err := reader.FindHeader(func(h table.Header) bool { return h.Index(urlColumn...) >= 0 })
	if errors.Is(err, table.ErrNoHeader) {
		return nil, errors.New("it needs a header row, such as name,url,release,customer_id,requestor_id,api_key")
	}
	var all []connection.Connection
	for err == nil {
		var row table.Row
		if row, err = reader.Next(); err != nil {
			break
		}
		c, err := readPlatform(header, row, every)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", row.Line, err)
		}
		if slices.ContainsFunc(all, func(other connection.Connection) bool { return other.Name == c.Name }) {
			return nil, fmt.Errorf("line %d: an earlier line has the same name and library; give each a name of its own", row.Line)
		}
		all = append(all, c)
	}
	switch {
	case !errors.Is(err, io.EOF):
		return nil, err
	case len(all) == 0:
		return nil, errors.New("it lists no platform")
	}
	return all, nil
}

func readPlatform(header table.Header, row table.Row, every time.Duration) (connection.Connection, error) {
	cell := func(names ...string) string { return row.Get(header.Index(names...)) }
	p := Platform{
		Name: cell("name", "provider", "vendor"), URL: cell(urlColumn...), Release: cell("release", "version", "counter_version"),
		Platform: cell("platform"), Library: cell("library"), Reports: cell("reports", "report"), Since: cell("since"),
	}
	for _, credential := range []struct {
		column string
		secret *connection.Secret
	}{{"customer_id", &p.CustomerID}, {"requestor_id", &p.RequestorID}, {"api_key", &p.APIKey}} {
		value, err := table.Identifier(cell(credential.column))
		if err != nil {
			return connection.Connection{}, fmt.Errorf("a spreadsheet has rounded its %s; type it again as text", credential.column)
		}
		*credential.secret = connection.NewSecret(value)
	}
	return p.Connection(every)
}
