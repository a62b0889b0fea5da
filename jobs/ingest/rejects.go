package ingest

import (
	"io"

	"laurel/db/catalog"
	"laurel/jobs/ingest/table"
)

// WriteRejects writes rejects as CSV that a spreadsheet opens as text: it is
// marked as UTF-8, and no cell can be taken for a formula.
func WriteRejects(out io.Writer, rejects []catalog.Reject) error {
	rows := table.NewWriter(out)
	if err := rows.Write("\ufeff"+"file", "place", "cause"); err != nil {
		return err
	}
	for _, reject := range rejects {
		if err := rows.Write(reject.File, reject.Place, reject.Cause); err != nil {
			return err
		}
	}
	return rows.Flush()
}
