package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"laurel/cmd/laurel-bench/synthetic"
	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/reports"
)

const (
	reportLimit    = 5 * time.Second
	reportPageRows = 50
	// longReport is the number of rows beyond which a whole CSV has no target, since its time goes by its length.
	longReport = 50_000
)

// collectionReports times each report for the consortium and for one branch: the work of its staff
// page, which is the chart, the totals and the first rows; and the whole command, to the last row of its CSV.
func (b *bench) collectionReports(ctx context.Context) (err error) {
	// Any command upgrades a database that an earlier run has left, and that must not be timed.
	if _, err := b.laurel(ctx, "flag", "list"); err != nil {
		return err
	}
	store, err := b.connect(laurelDatabase)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	tree, err := store.Libraries(ctx)
	if err != nil {
		return err
	}
	var peak byteSize
	for _, name := range catalog.ReportNames() {
		for _, code := range []string{synthetic.Top, synthetic.Branch} {
			library, _ := tree.ByCode(code)
			request := catalog.NewReportRequest(name)
			request.Library, request.At = library.ID, b.manifest.Library.Now
			page, err := timeReportPage(ctx, store, request)
			if err != nil {
				return err
			}
			p, err := b.laurel(ctx, "report", string(name), "--library", code, "--as-of", request.At.Format(time.RFC3339))
			if err != nil {
				return err
			}
			peak = max(peak, p.peak)
			b.report.under(fmt.Sprintf("The %s report of %s: its page", name, code), page, reportLimit)
			rows := csvRows(p.output.String())
			whole := fmt.Sprintf("The %s report of %s: all %d rows as CSV", name, code, rows)
			if rows > longReport {
				b.report.add(row{work: whole, laurel: duration(p.took)})
			} else {
				b.report.under(whole, p.took, reportLimit)
			}
		}
	}
	b.report.memory("making reports", peak, jobMemoryLimit)
	return nil
}

// timeReportPage gives the median of three runs.
func timeReportPage(ctx context.Context, store *db.Store, request catalog.ReportRequest) (time.Duration, error) {
	var runs times
	for range 3 {
		took, err := timed(func() error {
			result, err := reports.Run(ctx, store, request)
			if err == nil {
				_, err = result.Rows(ctx, 0, reportPageRows)
			}
			return err
		})
		if err != nil {
			return 0, err
		}
		runs = append(runs, took)
	}
	return runs.percentile(50), nil
}

// csvRows counts the lines of a report's output that are neither its header nor notes.
func csvRows(output string) int {
	return strings.Count(output, "\n") - 1 - strings.Count("\n"+output, "\nNote: ")
}
