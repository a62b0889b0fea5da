package reports

import (
	"context"
	"strconv"

	"golang.org/x/sync/errgroup"

	"laurel/db/catalog"
)

const (
	batchRows = 4000
	// Each further connection has to map the tables' pages anew, which costs more than it gains.
	batchesAtATime = 2
)

// Rows reads up to limit rows, after skipping offset of them.
func (r *Result) Rows(ctx context.Context, offset, limit int) ([]catalog.ReportRow, error) {
	if offset >= r.Size {
		return nil, nil
	}
	return r.rows(ctx, offset, min(offset+limit, r.Size))
}

// Header names the columns of the report's CSV.
func (r *Result) Header() (names []string) {
	if r.Titled {
		names = []string{"record", "title", "author", "year", "format", "isbn", "call_number"}
	}
	for _, column := range r.Columns {
		names = append(names, column.Name)
	}
	return names
}

// WriteRows gives write every row, with a cell for each name in Header.
func (r *Result) WriteRows(ctx context.Context, write func(cells ...string) error) error {
	for start := 0; start < r.Size; start += batchesAtATime * batchRows {
		var batches [batchesAtATime][]catalog.ReportRow
		group, ctx := errgroup.WithContext(ctx)
		for i := range batches {
			group.Go(func() (err error) {
				batches[i], err = r.Rows(ctx, start+i*batchRows, batchRows)
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
		for _, batch := range batches {
			for _, row := range batch {
				if err := write(r.cells(row)...); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (r *Result) cells(row catalog.ReportRow) []string {
	if !r.Titled {
		return row.Cells
	}
	t, year := row.Title, ""
	if t.Year != 0 {
		year = strconv.Itoa(t.Year)
	}
	return append([]string{t.Record, t.Title, t.Author, year, string(t.Format), t.ISBN, t.CallNumber}, row.Cells...)
}
