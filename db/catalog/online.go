package catalog

import (
	"cmp"
	"fmt"
	"time"

	"laurel/ranking"
)

// InterestSearch is the kind of interest that is reported but, having no
// titles, never feeds a badge.
const InterestSearch ranking.InterestKind = "search"

// AuditOnlineUse is the audit log's kind for batches, profiles and filters.
const AuditOnlineUse AuditKind = "Online use"

// InterestKinds lists every kind of interest, in the order shown.
func InterestKinds() []ranking.InterestKind {
	return []ranking.InterestKind{ranking.InterestFullText, ranking.InterestMultimedia, ranking.InterestDenial, InterestSearch}
}

// Month is a calendar month, written 2024-03. The zero Month is none.
type Month string

// MonthOf is the month in which a time falls, in its own zone.
func MonthOf(t time.Time) Month { return Month(t.Format("2006-01")) }

// ParseMonth reads a month written 2024-03.
func ParseMonth(text string) (Month, bool) {
	t, err := time.Parse("2006-01", text)
	if err != nil || t.Year() < 1000 {
		return "", false
	}
	return Month(text), true
}

// Start is the first instant of the month in a zone.
func (m Month) Start(zone *time.Location) time.Time {
	t, _ := time.Parse("2006-01", string(m))
	return time.Date(t.Year(), t.Month(), 1, 0, 0, 0, 0, zone)
}

// Add is the month n later.
func (m Month) Add(n int) Month { return MonthOf(m.Start(time.UTC).AddDate(0, n, 0)) }

// Label is the month as people read it, such as "Mar 2024".
func (m Month) Label() string { return m.Start(time.UTC).Format("Jan 2006") }

// ReportType is a COUNTER report and its release, such as TR and 5.1.
type ReportType struct {
	Report  string `db:"report"`
	Release string `db:"release"`
}

func (r ReportType) String() string { return fmt.Sprintf("%s (Release %s)", r.Report, r.Release) }

// OnlineTitle is a book, journal, recording or database as a report names it.
type OnlineTitle struct {
	Name string
	// Identifiers are sorted, each 'isbn:', 'issn:' or 'doi:' and its standard form.
	Identifiers []string
}

// OnlineCount is one figure of a report. Its dimensions are in the report's
// own words, and empty where the report has none.
type OnlineCount struct {
	Platform     string
	Month        Month
	Title        OnlineTitle
	Metric       string
	DataType     string
	AccessType   string
	AccessMethod string
	Count        int64

	Institution Institution // in a consortium's report; otherwise zero
	Library     LibraryID   // 0 for the report's
}

// Institution is a member of a consortium, as a report names it.
type Institution struct{ Name, CustomerID string }

// ReportFilter is what a report was limited to, in lower case. An empty list limits nothing.
type ReportFilter struct {
	Metrics       []string `json:"metrics,omitempty"`
	DataTypes     []string `json:"data_types,omitempty"`
	AccessTypes   []string `json:"access_types,omitempty"`
	AccessMethods []string `json:"access_methods,omitempty"`
	SomeTitles    bool     `json:"some_titles,omitempty"` // it was limited in another way, such as by year of publication
}

// BatchID is Laurel's number for a batch.
type BatchID int32

// Batch is the usage of one library, platform, report type and month.
type Batch struct {
	ID       BatchID   `db:"id"`
	Library  LibraryID `db:"library_id"`
	Platform string    `db:"platform"`
	Month    Month     `db:"month"`
	ReportType
	File     string    `db:"file"`
	Imported time.Time `db:"imported"`

	// Carrier is the batch that carries its interest: itself, the one that
	// overrides it, or 0 until that has been worked out.
	Carrier     BatchID    `db:"carrier_id"`
	CarrierType ReportType `db:"carrier"`
}

func (b Batch) String() string {
	return fmt.Sprintf("%s, %s, %s", b.Platform, b.Month.Label(), b.ReportType)
}

// Profile says which item requests a library counts.
type Profile string

// The profiles.
const (
	ProfileTotal  Profile = "total"
	ProfileUnique Profile = "unique"
	ProfileTitle  Profile = "title" // unique titles for books, and unique items for the rest
)

// Profiles lists the profiles.
func Profiles() []Profile { return []Profile{ProfileTotal, ProfileUnique, ProfileTitle} }

// Access is an access type or method of interest, or AccessAll in a filter.
type Access string

// The access types, then the access methods.
const (
	AccessAll        Access = "all"
	AccessControlled Access = "controlled"
	AccessOpen       Access = "open"
	AccessNormal     Access = "normal"
	AccessTDM        Access = "tdm"
)

// OnlineChoices are a library's profile and default filter. An empty field is inherited.
type OnlineChoices struct {
	Profile      Profile `db:"profile"`
	AccessType   Access  `db:"access_type"`
	AccessMethod Access  `db:"access_method"`
}

// OnlineChoiceSet holds the choices that libraries have made for themselves.
type OnlineChoiceSet map[LibraryID]OnlineChoices

// InForce gives a library's choices with everything inherited filled in. For
// library 0 those are the defaults.
func (s OnlineChoiceSet) InForce(tree Tree, library LibraryID) OnlineChoices {
	var c OnlineChoices
	for _, id := range tree.Upward(library) {
		c = c.or(s[id])
	}
	return c.or(OnlineChoices{ProfileTotal, AccessAll, AccessNormal})
}

func (c OnlineChoices) or(above OnlineChoices) OnlineChoices {
	return OnlineChoices{cmp.Or(c.Profile, above.Profile), cmp.Or(c.AccessType, above.AccessType), cmp.Or(c.AccessMethod, above.AccessMethod)}
}

// InterestQuery picks the interest that a library sees: its own and that of
// the libraries below it, through its filter. Other empty fields limit nothing.
type InterestQuery struct {
	Library  LibraryID
	From, To Month
	Platform string
	Kinds    []ranking.InterestKind
}

// InterestSum is the interest of one month, platform and kind.
type InterestSum struct {
	Month    Month                `db:"month"`
	Platform string               `db:"platform"`
	Kind     ranking.InterestKind `db:"kind"`
	Count    int64                `db:"count"`
}

// TitleInterest is the interest in one title.
type TitleInterest struct {
	OnlineTitle
	Records []string // the ids of the records that it matches
	Count   int64
}

// Interest is one figure of interest with all that is known of it.
type Interest struct {
	TitleInterest
	Library  string // its code
	Platform string
	Month    Month
	Kind     ranking.InterestKind
	ReportType
	Metric       string
	AccessType   Access
	AccessMethod Access
}
