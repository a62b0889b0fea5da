package counter

import (
	"fmt"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/table"
)

// layout says where things are in a report's rows; -1 is nowhere.
type layout struct {
	item, parent                       workColumns
	platform, metric, total            int
	dataType, accessType, accessMethod int
	institution, customerID            int
	months                             []monthColumn
}

type monthColumn struct {
	column int
	month  catalog.Month
}

type workColumns struct {
	name        int
	identifiers []identifierColumn
}

type identifierColumn struct {
	column int
	kind   string
}

func workColumnsOf(columns table.Header, prefix string, names ...string) workColumns {
	w := workColumns{name: columns.Index(names...)}
	for _, kind := range []string{"doi", "isbn", "printisbn", "onlineisbn", "issn", "printissn", "onlineissn", "proprietaryid"} {
		if column := columns.Index(prefix + kind); column >= 0 {
			w.identifiers = append(w.identifiers, identifierColumn{column, kind})
		}
	}
	return w
}

func (w workColumns) read(row table.Row) work {
	found := work{name: row.Text(w.name)}
	for _, id := range w.identifiers {
		if value := row.Get(id.column); value != "" {
			found.identifiers = append(found.identifiers, identifier{id.kind, value})
		}
	}
	return found
}

func layoutOf(columns table.Header, h header) (layout, error) {
	l := layout{
		item:     workColumnsOf(columns, "", "Item", "Title", "Database"),
		parent:   workColumnsOf(columns, "parent", "Parent_Title"),
		platform: columns.Index("Platform"), metric: columns.Index("Metric_Type"), total: columns.Index("Reporting_Period_Total"),
		dataType: columns.Index("Data_Type"), accessType: columns.Index("Access_Type"), accessMethod: columns.Index("Access_Method"),
		institution: columns.Index("Institution_Name", "Institution"), customerID: columns.Index("Customer_ID"),
	}
	if l.item.name < 0 {
		return l, fmt.Errorf("line %d: the report has no Title, Item or Database column", columns.Line)
	}
	for column, heading := range columns.Names {
		month, ok := h.columnMonth(heading)
		switch {
		case ok && slices.ContainsFunc(l.months, func(m monthColumn) bool { return m.month == month }):
			return l, fmt.Errorf("line %d: there are two columns for %s", columns.Line, month.Label())
		case ok:
			l.months = append(l.months, monthColumn{column, month})
		case column > l.metric && strings.ContainsAny(heading, "0123456789#"):
			return l, fmt.Errorf("line %d: the heading %q is not a month: write it like Mar-2024", columns.Line, heading)
		}
	}
	if len(l.months) > 0 {
		return l, nil
	}
	if first, last := h.period(); first != "" && first == last && l.total >= 0 {
		l.months = []monthColumn{{l.total, first}}
		return l, nil
	}
	return l, errNoMonths
}

// read makes an entry of a row, and says whether its months add up to its total.
func (l layout) read(row table.Row) (e entry, addsUp bool, err error) {
	e = entry{
		platform: row.Text(l.platform), item: l.item.read(row), parent: l.parent.read(row),
		dataType: row.Get(l.dataType), accessType: row.Get(l.accessType), accessMethod: row.Get(l.accessMethod),
		institution: row.Get(l.institution), customerID: row.Get(l.customerID),
	}
	var sum int64
	for _, m := range l.months {
		cell := row.Get(m.column)
		if cell == "" {
			continue
		}
		count, err := table.Count(cell)
		if err != nil {
			return e, true, fmt.Errorf("%s: %w", m.month.Label(), err)
		}
		sum += count
		e.figures = append(e.figures, figure{m.month, row.Get(l.metric), count})
	}
	total, err := table.Count(row.Get(l.total))
	return e, err != nil || total == sum, nil
}
