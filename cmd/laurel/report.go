package main

import (
	"cmp"
	"context"
	"fmt"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/reports"
	"laurel/jobs/ingest/table"
	"laurel/ranking"
)

type reportCommand struct {
	Library string `placeholder:"CODE" help:"Report on this library and those below it. The default is the top library."`
	AsOf    string `placeholder:"TIME" help:"Count loans and holds as they stood then, such as 2026-06-15 or 2026-06-15T12:00:00Z."`

	Purchase purchaseCommand `cmd:"" help:"Titles with too many open holds for their copies, and how many to buy."`
	Weeding  weedingCommand  `cmd:"" help:"Copies that nobody has borrowed or used for a long time."`
	Transfer transferCommand `cmd:"" help:"Copies idle at one branch while another waits for the title."`
	Trending trendingCommand `cmd:"" help:"Titles with more loans and holds than in the period before."`
	Turnover turnoverCommand `cmd:"" help:"Loans for each copy, by format, audience and range of call numbers."`
}

type purchaseCommand struct {
	Ratio        float64 `default:"3" placeholder:"N" help:"How many open holds one holdable copy may serve (default ${default})."`
	PlacedWithin string  `placeholder:"INTERVAL" help:"Count only the holds placed within this time, such as \"1 year\"; by default all."`
}

func (c *purchaseCommand) Run(ctx context.Context, a *app, parent *reportCommand) error {
	request := catalog.NewReportRequest(catalog.PurchaseReport)
	request.Ratio = c.Ratio
	return parent.write(ctx, a, request, "--placed-within", c.PlacedWithin)
}

type weedingCommand struct {
	Idle    string `placeholder:"INTERVAL" help:"How long a copy must have been held with no loan or use (default \"3 years\")."`
	Undated bool   `help:"Include copies that have no date of acquisition."`
}

func (c *weedingCommand) Run(ctx context.Context, a *app, parent *reportCommand) error {
	request := catalog.NewReportRequest(catalog.WeedingReport)
	request.Undated = c.Undated
	return parent.write(ctx, a, request, "--idle", c.Idle)
}

type transferCommand struct {
	Idle string `placeholder:"INTERVAL" help:"How long a copy must have had no loan or use (default \"30 days\")."`
}

func (c *transferCommand) Run(ctx context.Context, a *app, parent *reportCommand) error {
	return parent.write(ctx, a, catalog.NewReportRequest(catalog.TransferReport), "--idle", c.Idle)
}

type trendingCommand struct {
	Period string `placeholder:"INTERVAL" help:"The length of the two periods to compare (default \"30 days\")."`
}

func (c *trendingCommand) Run(ctx context.Context, a *app, parent *reportCommand) error {
	return parent.write(ctx, a, catalog.NewReportRequest(catalog.TrendingReport), "--period", c.Period)
}

type turnoverCommand struct {
	Period string `placeholder:"INTERVAL" help:"How far back to count loans (default \"1 year\")."`
}

func (c *turnoverCommand) Run(ctx context.Context, a *app, parent *reportCommand) error {
	return parent.write(ctx, a, catalog.NewReportRequest(catalog.TurnoverReport), "--period", c.Period)
}

// write prints a report as CSV, and its notes to standard error. Each report has its own name for the flag that gives its period.
func (c *reportCommand) write(ctx context.Context, a *app, request catalog.ReportRequest, periodFlag, period string) (err error) {
	if request.Period, err = ranking.ParseInterval(cmp.Or(period, request.Period.String())); err != nil {
		return usageError(periodFlag + ": " + err.Error())
	}
	if problems := request.Problems(); len(problems) > 0 {
		flags := map[string]string{"period": periodFlag, "ratio": "--ratio"}
		return usageError(flags[problems[0].Field] + ": " + problems[0].Message)
	}
	asOf, err := a.parseTime("--as-of", c.AsOf)
	if err != nil {
		return err
	}
	request.At = cmp.Or(asOf, a.Now()).In(a.Zone)
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	if request.Library, err = libraryOrTop(ctx, store, c.Library); err != nil {
		return err
	}
	result, err := reports.Run(ctx, store, request)
	if err != nil {
		return err
	}
	for _, note := range result.Notes {
		fmt.Fprintln(a.Stderr, "Note:", note)
	}
	out := table.NewWriter(a.Stdout)
	if err := out.Write(result.Header()...); err != nil {
		return err
	}
	if err := result.WriteRows(ctx, out.Write); err != nil {
		return err
	}
	return out.Flush()
}

// libraryOrTop finds the library that --library names.
func libraryOrTop(ctx context.Context, store *db.Store, code string) (catalog.LibraryID, error) {
	tree, err := store.Libraries(ctx)
	if err != nil {
		return 0, err
	}
	library, known := tree.ByCode(cmp.Or(code, tree.Top().Code))
	if !known {
		return 0, fmt.Errorf("--library: %q is not the code of a library", code)
	}
	return library.ID, nil
}
