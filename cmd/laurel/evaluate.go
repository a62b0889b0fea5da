package main

import (
	"context"
	"encoding/json"

	"laurel/db/catalog"
	"laurel/jobs/lab"
)

type evaluateCommand struct {
	AsOf      string `required:"" placeholder:"DATE" help:"Rate the catalogue as it stood then."`
	Until     string `required:"" placeholder:"DATE" help:"Test it on the loans from then up to this date or time."`
	Library   string `placeholder:"CODE" help:"Use this library's loans, catalogue and badges. The default is the top library."`
	Sample    int    `default:"5000" placeholder:"N" help:"Test at most this many loans, drawn at random (default ${default})."`
	Seed      int64  `default:"1" placeholder:"N" help:"The same seed draws the same sample (default ${default})."`
	Recommend bool   `help:"Also look for better settings in the period before, and check them in this one."`
	JSON      bool   `help:"Print the report as JSON."`
}

func (c *evaluateCommand) Run(ctx context.Context, a *app) (err error) {
	request := catalog.LabRequest{Sample: c.Sample, Seed: c.Seed, Recommend: c.Recommend}
	if request.AsOf, err = a.parseTime("--as-of", c.AsOf); err != nil {
		return err
	}
	if request.Until, err = a.parseTime("--until", c.Until); err != nil {
		return err
	}
	if c.AsOf == "" || c.Until == "" {
		return usageError("--as-of and --until each need a date")
	}
	if err := request.Validate(); err != nil {
		return usageError(err.Error())
	}
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	if request.Library, err = libraryOrTop(ctx, store, c.Library); err != nil {
		return err
	}
	report, err := lab.Lab{Store: store, Zone: a.Zone, Now: a.Now}.Evaluate(ctx, request, nil)
	if err != nil {
		return err
	}
	if c.JSON {
		encoder := json.NewEncoder(a.Stdout)
		encoder.SetIndent("", "  ")
		return encoder.Encode(report)
	}
	return printReport(a.Stdout, report)
}
