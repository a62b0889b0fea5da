package ingest

import (
	"encoding/csv"
	"io"
	"strings"

	"laurel/db/catalog"
)

// WriteRejects writes rejects as CSV that a spreadsheet opens as text: it is
// marked as UTF-8, and no cell can be taken for a formula.
func WriteRejects(out io.Writer, rejects []catalog.Reject) error {
	rows := [][]string{{"\ufeff" + "file", "place", "cause"}}
	for _, reject := range rejects {
		rows = append(rows, []string{inert(reject.File), inert(reject.Place), inert(reject.Cause)})
	}
	return csv.NewWriter(out).WriteAll(rows)
}

func inert(cell string) string {
	if start := strings.TrimSpace(cell); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + cell
	}
	return cell
}
