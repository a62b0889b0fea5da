package catalog

import "laurel/ranking/query"

// MinSightings is how often a query must have been searched for before its text is stored or shown.
const MinSightings = 3

// InsightPeriods lists the numbers of days for which totals may be kept.
func InsightPeriods() []int { return []int{30, 90, 365} }

// SearchKey says what is being counted: a day's searches for a query at one library, or the times that they led to one record.
type SearchKey struct {
	Day     string // as 2006-01-02, in the library's zone
	Library LibraryID
	Query   string
	Class   query.Class
	Opened  RecordID // 0 for the searches themselves
}

// SearchCount is a part of a daily total. Only Count applies to an opened record.
type SearchCount struct {
	Count   int
	Empty   int    // how many found nothing, or only near misses
	Rescued int    // how many found something only when read as other words
	Results int    // what the latest found
	Reading string // what it was last read as
}

// Plus adds a later count to this one.
func (c SearchCount) Plus(later SearchCount) SearchCount {
	later.Count, later.Empty, later.Rescued = c.Count+later.Count, c.Empty+later.Empty, c.Rescued+later.Rescued
	if later.Reading == "" {
		later.Reading = c.Reading
	}
	return later
}

// InsightView is a choice of queries.
type InsightView string

// The views.
const (
	TopSearches      InsightView = "top"
	EmptySearches    InsightView = "empty"
	RescuedSearches  InsightView = "rescued"
	UnopenedSearches InsightView = "unopened" // they found something, and nothing was opened
)

// InsightViews lists the views.
func InsightViews() []InsightView {
	return []InsightView{TopSearches, EmptySearches, RescuedSearches, UnopenedSearches}
}

// InsightFilter picks daily totals.
type InsightFilter struct {
	View      InsightView
	Libraries []LibraryID // the one that is being looked at, and then those below it
	Since     string      // the first day, as 2006-01-02
}

// SearchTotals sums daily totals.
type SearchTotals struct {
	Searches int `db:"searches"`
	Empty    int `db:"empty"`
	Rescued  int `db:"rescued"`
	Opens    int `db:"opens"`
}

// Insight is the totals of one query.
type Insight struct {
	SearchTotals
	Query      string
	Class      query.Class
	Results    int    // what it last found at the filter's first library or, if it was never made there, at another
	Reading    string // what it was last read as, if it has been rescued
	MostOpened Record // with only its code and description; empty if none was opened
}
