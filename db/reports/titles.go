package reports

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
)

// briefDescription is the part of a catalog.Description that a report shows. It is quicker to decode than the whole.
type briefDescription struct {
	Title      catalog.Title    `json:"title"`
	Author     catalog.Name     `json:"author"`
	Year       int              `json:"year"`
	ISBNs      []string         `json:"isbns"`
	CallNumber string           `json:"call_number"`
	Formats    []ranking.Format `json:"formats"`
}

// titleColumns selects what a storedTitle scans, for the record with an id.
func titleColumns(record string) string {
	return `(SELECT code FROM records WHERE id = ` + record + `),
		coalesce((SELECT description FROM record_details WHERE record_id = ` + record + `), '{}')`
}

type storedTitle struct {
	code        string
	description sql.RawBytes
}

// decode prefers the given call number, which is a copy's, to the record's own.
func (s storedTitle) decode(callNumber string) (catalog.ReportTitle, error) {
	var d briefDescription
	err := json.Unmarshal(s.description, &d)
	return catalog.ReportTitle{
		Record: s.code, Title: d.Title.String(), Author: d.Author.Heading, Year: d.Year,
		Format: cmp.Or(d.Formats...), ISBN: cmp.Or(d.ISBNs...), CallNumber: cmp.Or(callNumber, d.CallNumber),
	}, err
}

// titleRow is a row about a record.
type titleRow struct {
	record catalog.RecordID
	figure float64 // what the chart shows
	cells  []string
}

// titleReport is a report with a row for each of some records. Its chart shows the first few.
func (b *builder) titleReport(ctx context.Context, found []titleRow, columns []catalog.ReportColumn, chart catalog.ReportChart) (*Result, error) {
	result := &Result{Report: catalog.Report{Size: len(found), Titled: true, Columns: columns}}
	result.rows = func(ctx context.Context, start, end int) ([]catalog.ReportRow, error) {
		return b.describeTitles(ctx, found[start:end])
	}
	first, err := result.Rows(ctx, 0, maxBars)
	for i, row := range first {
		chart.Bars = append(chart.Bars, catalog.ReportBar{Label: row.Title.Title, Value: found[i].figure})
	}
	result.Charts = []catalog.ReportChart{chart}
	return result, err
}

// describeTitles gives each title the commonest call number of a few of the library's copies, or else that of another library's.
func (b *builder) describeTitles(ctx context.Context, found []titleRow) ([]catalog.ReportRow, error) {
	ids := make([]catalog.RecordID, len(found))
	for i, row := range found {
		ids[i] = row.record
	}
	var args bind.Args
	const shelved = `SELECT call_number FROM items i WHERE i.record_id = w.id AND (NOT i.withdrawn AND call_number <> '') IS TRUE`
	statement := `
		SELECT ` + titleColumns("w.id") + `, coalesce(
			(SELECT mode() WITHIN GROUP (ORDER BY call_number) FROM (` + shelved + ` AND (` + b.inScope(&args, "i.owner_id") + `) IS TRUE LIMIT 20) few),
			(` + shelved + ` LIMIT 1), '')
		FROM unnest(` + bind.IDs(&args, ids) + `) WITH ORDINALITY w (id, position) ORDER BY position`
	rows, err := b.pool.QueryContext(ctx, statement, args.Values()...)
	if err != nil {
		return nil, err
	}
	var described []catalog.ReportRow
	err = db.EachRow(rows, func() error {
		var stored storedTitle
		var callNumber string
		if err := rows.Scan(&stored.code, &stored.description, &callNumber); err != nil {
			return err
		}
		title, err := stored.decode(callNumber)
		described = append(described, catalog.ReportRow{Title: title, Cells: found[len(described)].cells})
		return err
	})
	return described, err
}
