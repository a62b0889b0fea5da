package catalog

import (
	"time"

	"laurel/ranking"
)

// ReportName names a collection report, in its address and on the command line.
type ReportName string

// The collection reports.
const (
	PurchaseReport ReportName = "purchase"
	WeedingReport  ReportName = "weeding"
	TransferReport ReportName = "transfer"
	TrendingReport ReportName = "trending"
	TurnoverReport ReportName = "turnover"
)

// ReportNames lists the collection reports.
func ReportNames() []ReportName {
	return []ReportName{PurchaseReport, WeedingReport, TransferReport, TrendingReport, TurnoverReport}
}

// ReportRequest asks for a collection report.
type ReportRequest struct {
	Name    ReportName
	Library LibraryID // with the libraries below it
	At      time.Time // in the library's zone; later events have not happened

	// Period is how far back from At the report looks. For purchase it is the
	// age of the oldest hold that counts, and may be zero to count them all.
	Period  ranking.Interval
	Ratio   float64 // for purchase: how many holds one copy may serve
	Undated bool    // for weeding: include copies whose age is unknown
}

// NewReportRequest is a report's request with its default settings, but no library or time.
func NewReportRequest(name ReportName) ReportRequest {
	periods := map[ReportName]string{WeedingReport: "3 years", TransferReport: "30 days", TrendingReport: "30 days", TurnoverReport: "1 year"}
	return ReportRequest{Name: name, Period: ranking.MustInterval(periods[name]), Ratio: 3}
}

// Problems lists the faulty fields, as period and ratio.
func (r ReportRequest) Problems() (problems ranking.Problems) {
	if tooShort := r.Period.Seconds() < (24 * time.Hour).Seconds(); tooShort && (r.Name != PurchaseReport || !r.Period.IsZero()) {
		problems = append(problems, ranking.Problem{Field: "period", Message: "give a day or more, with its unit, such as “30 days” or “3 years”"})
	}
	if inRange := r.Ratio >= 0.1 && r.Ratio <= 1000; !inRange {
		problems = append(problems, ranking.Problem{Field: "ratio", Message: "give a number from 0.1 to 1000"})
	}
	return problems
}

// Report is a collection report without its rows.
type Report struct {
	Size    int      // how many rows it has
	Notes   []string // what it left out, and where the data may mislead
	Charts  []ReportChart
	Titled  bool           // each row is about a title or a copy
	Columns []ReportColumn // of ReportRow.Cells
}

// ReportColumn is one of a report's own columns.
type ReportColumn struct {
	Name    string // in CSV
	Label   string // on the page; empty if only the CSV has it
	Numeric bool
}

// ReportRow is a row of a report.
type ReportRow struct {
	Section string      // the heading that it stands under on the page; may be empty
	Title   ReportTitle // zero unless the report is Titled
	Cells   []string
}

// ReportTitle identifies a title to someone who is to order it or find it on the shelf.
type ReportTitle struct {
	Record, Title, Author string
	Year                  int // 0 if unknown
	Format                ranking.Format
	ISBN, CallNumber      string
}

// ReportChart is one figure for each of a few groups.
type ReportChart struct {
	Title  string
	Axis   string // what the groups are
	Figure string // what is counted
	Bars   []ReportBar
}

// ReportBar is a group's figure.
type ReportBar struct {
	Label string
	Value float64
}
