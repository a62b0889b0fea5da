package staff

import (
	"net/url"
	"slices"
	"strconv"

	"laurel/db/catalog"
)

// ReportsPath lists the collection reports.
const ReportsPath = "/staff/reports"

// ReportPath is a report's page. With ".csv" it is its download.
func ReportPath(name catalog.ReportName) string { return ReportsPath + "/" + string(name) }

// ReportPeriodField is the name of the field that gives a report's period. It is also that of the command's flag.
func ReportPeriodField(name catalog.ReportName) string { return reportTexts[name].periodField }

type reportText struct {
	title, question, lead    string
	periodField, periodLabel string
	one, many                string // what a row is
	empty                    string
}

var reportTexts = map[catalog.ReportName]reportText{
	catalog.PurchaseReport: {
		"Purchase", "What should we buy more of?",
		"Titles with too many open holds for their holdable copies. Copies on order count; frozen holds do not.",
		"placed_within", "Holds placed within", "title needs more copies", "titles need more copies",
		"No title has more open holds for each copy than that.",
	},
	catalog.WeedingReport: {
		"Weeding", "What has nobody used for years?",
		"Copies that the library has held for the whole period with no loan or in-house use, in shelf order.",
		"idle", "Idle for", "idle copy", "idle copies", "No copy has been held that long without being used.",
	},
	catalog.TransferReport: {
		"Transfer", "What is on the wrong shelf?",
		"Copies lying idle at one branch while another has holds that its own copies cannot fill, the longest wait first.",
		"idle", "Idle for", "copy could fill a hold", "copies could fill holds", "No branch is waiting for a title that lies idle at another.",
	},
	catalog.TrendingReport: {
		"Trending", "What is in rising demand?",
		"Titles with more loans and new holds than in the period before, the clearest rise first.",
		"period", "Period", "title is rising", "titles are rising", "No title has clearly more demand than in the period before.",
	},
	catalog.TurnoverReport: {
		"Turnover", "Which parts of the collection are borrowed most?",
		"Loans for each copy, by format, audience and call number. A part with a larger share of the loans than of the copies could grow.",
		"period", "Period", "", "", "The library has no copies and no loans.",
	},
}

// ReportPage is a report with the form that asked for it. If the form is not valid there is no report.
type ReportPage struct {
	Form    Form
	Tree    catalog.Tree
	Request catalog.ReportRequest
	Report  catalog.Report
	Rows    TablePage[catalog.ReportRow]
}

func (p ReportPage) text() reportText { return reportTexts[p.Request.Name] }

// query is the settings, without the page.
func (p ReportPage) query() url.Values {
	return p.settings("library", "as_of", "ratio", "undated", p.text().periodField)
}

func (p ReportPage) settings(names ...string) url.Values {
	values := url.Values{}
	for _, name := range names {
		if value := p.Form.Get(name); value != "" {
			values.Set(name, value)
		}
	}
	return values
}

// tabURL is another report for the same library and date.
func (p ReportPage) tabURL(name catalog.ReportName) string {
	return ReportPath(name) + "?" + p.settings("library", "as_of").Encode()
}

func (p ReportPage) summary() string {
	switch {
	case !p.Report.Titled:
		return "Loans from " + calendarDay(p.Request.Period.Before(p.Request.At), p.Request.At) + " to " + calendarDay(p.Request.At, p.Request.At)
	case p.Report.Size == 1:
		return "1 " + p.text().one
	}
	return formatNumber(p.Report.Size) + " " + p.text().many
}

// sections splits the rows wherever their heading changes.
func (p ReportPage) sections() (sections [][]catalog.ReportRow) {
	for i, row := range p.Rows.Rows {
		if i == 0 || row.Section != p.Rows.Rows[i-1].Section {
			sections = append(sections, nil)
		}
		sections[len(sections)-1] = append(sections[len(sections)-1], row)
	}
	return sections
}

// cellText is a cell as staff read it: a number with its commas, and a library by name.
func (p ReportPage) cellText(column catalog.ReportColumn, cell string) string {
	if number, err := strconv.ParseFloat(cell, 64); err == nil && column.Numeric {
		return formatNumber(number)
	}
	if slices.Contains([]string{"library", "from", "to"}, column.Name) {
		library, _ := p.Tree.ByCode(cell)
		return library.Name
	}
	return cell
}

// barWidth is a bar's share of the longest. The least width keeps a small figure visible.
func barWidth(chart catalog.ReportChart, bar catalog.ReportBar) string {
	if bar.Value <= 0 {
		return "0"
	}
	var longest float64
	for _, other := range chart.Bars {
		longest = max(longest, other.Value)
	}
	return percent(max(bar.Value/longest, 0.01))
}
