package main

import (
	"context"
	"time"

	"laurel/jobs/connection"
	"laurel/jobs/ingest/oai"
)

// harvestFlags say what to take from an OAI-PMH repository, and how to read it.
type harvestFlags struct {
	Prefix    string   `placeholder:"PREFIX" help:"The metadata prefix. By default the repository's MARCXML, or else its Dublin Core."`
	Set       []string `placeholder:"SET" help:"Take only this set. Repeatable."`
	Source    string   `placeholder:"NAME" help:"The source to give the records and items."`
	Library   string   `placeholder:"CODE" help:"The library of items and links that name none."`
	IDField   string   `placeholder:"FIELD" help:"The MARC field that holds each record's id, such as 907a."`
	ItemField string   `placeholder:"MAPPING" help:"How items are embedded, unless as Laurel, Koha or Evergreen does it; see docs/marc.md."`
	ShowLost  bool     `help:"Show lost and missing items to patrons, as not available."`
}

func (f harvestFlags) connection(flag, from string, every time.Duration) (connection.Connection, error) {
	address, err := connection.ParseURL(from)
	if err != nil {
		return connection.Connection{}, usageError(flag + ": " + err.Error())
	}
	settings, err := readingFlags{Source: f.Source, Library: f.Library, IDField: f.IDField, ItemField: f.ItemField, ShowLost: f.ShowLost}.settings("")
	return oai.Source{URL: address, Prefix: f.Prefix, Sets: f.Set, Settings: settings}.Connection(every), err
}

type syncOAICommand struct {
	From string `required:"" placeholder:"URL" help:"The repository's base URL, such as https://library.example.org/oai."`
	harvestFlags
	syncFlags
}

func (c *syncOAICommand) Run(ctx context.Context, a *app) error {
	harvest, err := c.connection("--from", c.From, 0)
	if err != nil {
		return err
	}
	return c.sync(ctx, a, harvest)
}

// oaiFlags have a server harvest on a schedule.
type oaiFlags struct {
	From  []string      `sep:" " placeholder:"URL" help:"Harvest this OAI-PMH repository on a schedule. Repeatable."`
	Every time.Duration `default:"1h" placeholder:"DURATION" help:"The time between those harvests (default 1h)."`
	harvestFlags
}

func (f *oaiFlags) connections() ([]connection.Connection, error) {
	var all []connection.Connection
	for _, from := range f.From {
		harvest, err := f.connection("--oai-from", from, f.Every)
		if err != nil {
			return nil, err
		}
		all = append(all, harvest)
	}
	return all, checkEvery("--oai-every", f.Every)
}
