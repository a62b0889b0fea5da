package reports

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strconv"

	"laurel/db/catalog"
	"laurel/ranking"
)

// maxLocalRanges is how many kinds of local call number get a row each. Where fiction is
// shelved by its author's name alone there are thousands.
const maxLocalRanges = 12

// turnoverGroup is a part of the collection.
type turnoverGroup struct {
	label  string
	copies int
	unused int // copies that were not lent
	loans  float64
}

func (g *turnoverGroup) add(other turnoverGroup) {
	g.copies, g.unused, g.loans = g.copies+other.copies, g.unused+other.unused, g.loans+other.loans
}

// turnover divides the period's loans by the copies held, for each format, audience and range of call numbers.
func (b *builder) turnover(ctx context.Context) (*Result, error) {
	if err := b.noteHistory(ctx, b.since, "turnover is understated"); err != nil {
		return nil, err
	}
	c, err := b.readCollection(ctx)
	if err != nil {
		return nil, err
	}
	byKind, byRange := c.sum()
	formats, audiences := map[string]turnoverGroup{}, map[string]turnoverGroup{}
	var whole turnoverGroup
	for i, group := range byKind {
		addTo(formats, attributeLabel(ranking.AttrFormat, c.kinds[i].format), group)
		addTo(audiences, attributeLabel(ranking.AttrAudience, c.kinds[i].audience), group)
		whole.add(group)
	}
	table := turnoverTable{whole: whole, years: b.At.Sub(b.since).Hours() / b.At.Sub(b.At.AddDate(-1, 0, 0)).Hours()}
	table.add("format", "Format", bySize(formats))
	table.add("audience", "Audience", bySize(audiences))
	table.add("call_number", "Call numbers", inClassOrder(c.ranges, byRange))
	return &Result{
		rows: func(_ context.Context, start, end int) ([]catalog.ReportRow, error) {
			return table.rows[start:end], nil
		},
		Report: catalog.Report{Size: len(table.rows), Charts: table.charts, Columns: []catalog.ReportColumn{
			text("by", ""), text("group", "Group"), numeric("copies", "Copies"), numeric("loans", "Loans"), numeric("turnover", "Yearly loans per copy"),
			numeric("copies_not_lent", "Copies not lent"), numeric("percent_of_copies", "% of copies"), numeric("percent_of_loans", "% of loans"),
		}},
	}, nil
}

func attributeLabel(name ranking.AttributeName, code string) string {
	return cmp.Or(ranking.Attribute{Name: name, Value: code}.Label(), "Not stated")
}

func addTo[Key comparable](groups map[Key]turnoverGroup, key Key, more turnoverGroup) {
	group := groups[key]
	group.add(more)
	groups[key] = group
}

func bySize(groups map[string]turnoverGroup) (sorted []turnoverGroup) {
	for label, group := range groups {
		group.label = label
		sorted = append(sorted, group)
	}
	slices.SortFunc(sorted, func(a, b turnoverGroup) int { return cmp.Or(b.copies-a.copies, cmp.Compare(a.label, b.label)) })
	return sorted
}

// inClassOrder puts all but the largest of the local ranges together.
func inClassOrder(ranges []callNumberRange, groups []turnoverGroup) (sorted []turnoverGroup) {
	merged, locals := map[callNumberRange]turnoverGroup{}, map[string]turnoverGroup{}
	for i, group := range groups {
		if ranges[i].scheme == local {
			locals[ranges[i].label] = group
		} else {
			merged[ranges[i]] = group
		}
	}
	for i, group := range bySize(locals) {
		if i < maxLocalRanges {
			merged[callNumberRange{local, group.label}] = group
		} else {
			addTo(merged, otherLocal, group)
		}
	}
	order := func(a, b callNumberRange) int {
		return cmp.Or(cmp.Compare(a.scheme, b.scheme), cmp.Compare(a.label, b.label))
	}
	for _, r := range slices.SortedFunc(maps.Keys(merged), order) {
		group := merged[r]
		group.label = r.label
		sorted = append(sorted, group)
	}
	return sorted
}

type turnoverTable struct {
	whole  turnoverGroup
	years  float64
	rows   []catalog.ReportRow
	charts []catalog.ReportChart
}

// add gives the table a section and its chart.
func (t *turnoverTable) add(by, axis string, groups []turnoverGroup) {
	chart := catalog.ReportChart{Title: axis, Axis: axis, Figure: "Yearly loans per copy"}
	share := func(part, whole float64) string { return decimal(100 * part / cmp.Or(whole, 1)) }
	for _, g := range groups {
		if g.copies == 0 && g.loans == 0 {
			continue
		}
		turnover := ""
		if g.copies > 0 {
			rate := g.loans / float64(g.copies) / t.years
			turnover = decimal(rate)
			chart.Bars = append(chart.Bars, catalog.ReportBar{Label: g.label, Value: math.Round(100*rate) / 100})
		}
		t.rows = append(t.rows, catalog.ReportRow{Section: axis, Cells: []string{
			by, g.label, strconv.Itoa(g.copies), decimal(g.loans), turnover, strconv.Itoa(g.unused),
			share(float64(g.copies), float64(t.whole.copies)), share(g.loans, t.whole.loans),
		}})
	}
	t.charts = append(t.charts, chart)
}
