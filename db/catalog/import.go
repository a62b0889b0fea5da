package catalog

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// DataKind is a kind of data that an import brings.
type DataKind string

// The kinds of data.
const (
	Libraries      DataKind = "libraries"
	LocationGroups DataKind = "location_groups"
	Records        DataKind = "records"
	Authorities    DataKind = "authorities"
	Items          DataKind = "items"
	Loans          DataKind = "loans"
	LoanCounts     DataKind = "loan_counts"
	Holds          DataKind = "holds"
	Uses           DataKind = "uses"
	Lists          DataKind = "list"
	StarRatings    DataKind = "star_ratings"
	OnlineUse      DataKind = "online_use"
	Badges         DataKind = "badges"
)

// DataKinds lists the kinds, each after those it refers to.
func DataKinds() []DataKind {
	return []DataKind{Libraries, LocationGroups, Records, Authorities, Items, Loans, LoanCounts, Holds, Uses, Lists, StarRatings, OnlineUse, Badges}
}

// Label names the kind in a sentence.
func (k DataKind) Label() string {
	switch k {
	case Authorities:
		return "authority records"
	case Uses:
		return "in-house uses"
	case Lists:
		return "list entries"
	default:
		return strings.ReplaceAll(string(k), "_", " ")
	}
}

// Tally counts what became of the rows of one kind.
type Tally struct {
	Kind      DataKind `json:"kind"`
	Added     int      `json:"added,omitempty"`
	Updated   int      `json:"updated,omitempty"`
	Unchanged int      `json:"unchanged,omitempty"`
	Removed   int      `json:"removed,omitempty"`
	Rejected  int      `json:"rejected,omitempty"`
}

// Plus adds another tally's counts.
func (t Tally) Plus(other Tally) Tally {
	return Tally{t.Kind, t.Added + other.Added, t.Updated + other.Updated, t.Unchanged + other.Unchanged,
		t.Removed + other.Removed, t.Rejected + other.Rejected}
}

// Reject is a row or record that was left out.
type Reject struct {
	File  string `db:"file"`
	Place string `db:"place"` // "line 12"
	Cause string `db:"cause"`
}

func (r Reject) String() string { return fmt.Sprintf("%s, %s: %s", r.File, r.Place, r.Cause) }

// Notice is something the user should know that stopped nothing.
type Notice struct {
	Text  string `json:"text"`
	Times int    `json:"times"`
}

func (n Notice) String() string {
	if n.Times > 1 {
		return fmt.Sprintf("%s (%d times)", n.Text, n.Times)
	}
	return n.Text
}

// ColumnUse says what a table's column was read as.
type ColumnUse struct {
	Header string `json:"header"`
	As     string `json:"as,omitempty"`     // empty if it was ignored
	Patron bool   `json:"patron,omitempty"` // it looks like a patron's details, and was ignored
}

// FileReport is what an import made of one file.
type FileReport struct {
	Name    string      `json:"name"`
	Format  string      `json:"format"`
	Columns []ColumnUse `json:"columns,omitempty"`
	Tallies []Tally     `json:"tallies,omitempty"`
	Notices []Notice    `json:"notices,omitempty"`
	// RejectCauses sum up the rejects that share a cause: "62 items belong to 2 missing records".
	RejectCauses []string `json:"reject_causes,omitempty"`
}

// MaxRejects is how many rejects an import lists. It counts them all.
const MaxRejects = 100_000

// ImportReport is what an import did or, in a dry run, would have done.
type ImportReport struct {
	ID       ImportID     `json:"-"`
	Files    []FileReport `json:"files,omitempty"`
	Replaced []Tally      `json:"replaced,omitempty"` // what went because no file had it
	Notices  []Notice     `json:"notices,omitempty"`  // those about no one file
	Rejects  []Reject     `json:"-"`
}

// Plus is the report of two imports together, under the ID of the later.
func (r ImportReport) Plus(later ImportReport) ImportReport {
	return ImportReport{
		ID: max(r.ID, later.ID), Files: slices.Concat(r.Files, later.Files), Replaced: slices.Concat(r.Replaced, later.Replaced),
		Notices: slices.Concat(r.Notices, later.Notices), Rejects: slices.Concat(r.Rejects, later.Rejects),
	}
}

// Total sums the counts of one kind.
func (r ImportReport) Total(kind DataKind) Tally {
	total := Tally{Kind: kind}
	for _, tally := range r.tallies() {
		if tally.Kind == kind {
			total = total.Plus(tally)
		}
	}
	return total
}

// Totals has the sums of each kind that the import dealt with.
func (r ImportReport) Totals() []Tally {
	var totals []Tally
	tallies := r.tallies()
	for _, kind := range DataKinds() {
		if slices.ContainsFunc(tallies, func(t Tally) bool { return t.Kind == kind }) {
			totals = append(totals, r.Total(kind))
		}
	}
	return totals
}

// Rejected counts the rejects of every kind.
func (r ImportReport) Rejected() int {
	rejected := 0
	for _, tally := range r.tallies() {
		rejected += tally.Rejected
	}
	return rejected
}

func (r ImportReport) tallies() []Tally {
	tallies := slices.Clone(r.Replaced)
	for _, file := range r.Files {
		tallies = append(tallies, file.Tallies...)
	}
	return tallies
}

// Freshness says how current one kind of data is.
type Freshness struct {
	Kind     DataKind
	Imported time.Time // when an import last brought any, changed or not
	Newest   time.Time // the latest loan, hold or use; zero for other kinds
}
