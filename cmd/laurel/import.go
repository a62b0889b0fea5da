package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest"
)

// readingFlags say how files are to be read, wherever they come from.
type readingFlags struct {
	Source    string `placeholder:"NAME" help:"The source of records, items and usage that name none."`
	Library   string `placeholder:"CODE" help:"The library of items, links and usage that name none."`
	DateOrder string `placeholder:"dmy|mdy" help:"Whether dates such as 01/02/2024 have the day or the month first, where a file cannot show it."`
	Encoding  string `placeholder:"NAME" help:"The character set of files in a legacy code page, such as windows-1251."`
	IDField   string `placeholder:"FIELD" help:"The MARC field that holds each record's id, such as 907a."`
	ItemField string `placeholder:"MAPPING" help:"How items are embedded in MARC records other than Koha's and Evergreen's, such as 945:sierra; see docs/marc.md."`
	ShowLost  bool   `help:"Show lost and missing items to patrons, as not available."`
}

func (f readingFlags) settings(maxRemoval string) (catalog.ImportSettings, error) {
	settings := catalog.ImportSettings{
		Source: strings.TrimSpace(f.Source), Library: strings.TrimSpace(f.Library), DateOrder: strings.ToLower(f.DateOrder),
		Encoding: f.Encoding, IDField: f.IDField, ItemField: f.ItemField, ShowLost: f.ShowLost, MaxRemoval: maxRemoval,
	}
	if err := ingest.CheckSettings(settings); err != nil {
		return settings, usageError(err.Error())
	}
	return settings, nil
}

type importCommand struct {
	Paths []string `arg:"" name:"path" sep:"none" help:"Files and folders: MARC, CSV, TSV, xlsx, COUNTER reports, badges.json."`
	readingFlags
	DryRun     bool   `help:"Report what would happen, and change nothing."`
	Replace    bool   `help:"These files are the complete set for their kind and source: remove what they lack."`
	MaxRemoval string `placeholder:"PERCENT" help:"With --replace, fail rather than remove more than this of a kind of data (and more than 100 rows), such as 20%."`
	Mapping    string `placeholder:"FILE" help:"Read the files with this mapping of columns and codes; see docs/mappings.md."`
	Rejects    string `placeholder:"FILE" help:"Write the rejected rows' places and causes to this file, as CSV."`
}

func (c *importCommand) Run(ctx context.Context, a *app) error {
	settings, err := c.settings(c.MaxRemoval)
	if err != nil {
		return err
	}
	settings.DryRun, settings.Replace = c.DryRun, c.Replace
	mapping, err := readMapping(c.Mapping)
	if err != nil {
		return err
	}
	store, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	bar := newProgressBar(a.Stderr)
	importer := ingest.Importer{Store: store, Zone: a.Zone, Now: a.Now, Progress: bar.show, Mapping: mapping}
	report, err := importer.Import(ctx, settings, c.Paths...)
	bar.clear()
	if err != nil {
		return fmt.Errorf("nothing was imported: %w", err)
	}
	return concludeImport(ctx, a, importer, report, c.DryRun, c.Rejects)
}

// readMapping gives nil for no path.
func readMapping(path string) (*catalog.Mapping, error) {
	if path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("--mapping: %w", err)
	}
	mapping, err := ingest.ReadMapping(bytes.NewReader(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &mapping, nil
}

// concludeImport reports an import that went through, and rates any new badges.
// rejects names a file for its rejects, if one is wanted.
func concludeImport(ctx context.Context, a *app, importer ingest.Importer, report catalog.ImportReport, dryRun bool, rejects string) error {
	printImport(a.Stdout, report)
	printRejects(a.Stderr, report, rejects)

	// The import is in, so nothing from here on may end in the status that says it is not.
	if rejects != "" {
		if err := saveRejects(rejects, report.Rejects); err != nil {
			fmt.Fprintf(a.Stderr, "laurel: the rejects could not be saved: %v\n", err)
		}
	}
	if dryRun {
		fmt.Fprintln(a.Stdout, "This was a dry run: nothing was changed.")
	} else {
		rateNewBadges(ctx, a, importer)
	}
	if report.Rejected() > 0 {
		return errRejected
	}
	return nil
}

func rateNewBadges(ctx context.Context, a *app, importer ingest.Importer) {
	results, err := importer.RateNewBadges(ctx)
	printRuns(a.Stdout, results)
	if err != nil {
		fmt.Fprintf(a.Stderr, "laurel: the data is in, but new badges were not calculated (\"laurel recalc\" will do it): %v\n", err)
	}
}

func saveRejects(path string, rejects []catalog.Reject) error {
	var out strings.Builder
	if err := ingest.WriteRejects(&out, rejects); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(out.String()), 0o600)
}
