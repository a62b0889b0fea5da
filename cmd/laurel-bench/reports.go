package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"laurel/cmd/laurel-bench/synthetic"
	"laurel/db/catalog"
)

const reportLimit = 5 * time.Second

// collectionReports times each report as a whole command, to the last row of its CSV, for the
// consortium and for one branch. A staff page does the same work, but reads the titles of 50 rows only.
func (b *bench) collectionReports(ctx context.Context) error {
	asOf := b.manifest.Library.Now.Format(time.RFC3339)
	var peak byteSize
	for _, name := range catalog.ReportNames() {
		for _, library := range []string{synthetic.Top, synthetic.Branch} {
			var took times
			var rows int
			for range 3 {
				p, err := b.laurel(ctx, "report", string(name), "--library", library, "--as-of", asOf)
				if err != nil {
					return err
				}
				took, peak, rows = append(took, p.took), max(peak, p.peak), csvRows(p.output.String())
			}
			b.report.under(fmt.Sprintf("The %s report of %s, as CSV (%d rows)", name, library, rows), took.percentile(50), reportLimit)
		}
	}
	b.report.memory("making reports", peak, jobMemoryLimit)
	return nil
}

// csvRows counts the lines of a report's output that are neither its header nor notes.
func csvRows(output string) int {
	return strings.Count(output, "\n") - 1 - strings.Count("\n"+output, "\nNote: ")
}
