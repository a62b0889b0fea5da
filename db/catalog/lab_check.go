package catalog

import (
	"fmt"
	"time"

	"laurel/ranking"
	"laurel/ranking/query"
)

// Limits on saved checks.
const (
	MaxChecks   = 500
	MaxCheckTop = MaxPerPage
)

// CheckID is Laurel's own number for a saved check.
type CheckID int32

// Check says that a search should show a title near the top.
type Check struct {
	ID      CheckID      `db:"id"`
	Library LibraryID    `db:"library_id"` // the search location, which owns the check
	Query   string       `db:"query"`
	Class   query.Class  `db:"class"`
	Sort    ranking.Sort `db:"sort"`   // empty for the default sort
	Record  string       `db:"record"` // a code
	Title   string       `db:"title"`
	Top     int          `db:"top"`

	Checked time.Time `db:"checked"`
	Place   int       `db:"place"`   // from 1; 0 if it is not among the first MaxCheckTop
	Problem string    `db:"problem"` // why the search could not be run
}

// Passed reports whether the title stood high enough when last checked.
func (c Check) Passed() bool { return c.Place >= 1 && c.Place <= c.Top }

// Outcome says in English where the title stood.
func (c Check) Outcome() string {
	switch {
	case c.Problem != "":
		return c.Problem
	case c.Place == 0:
		return fmt.Sprintf("Not in the first %d results", MaxCheckTop)
	}
	return fmt.Sprintf("In place %d", c.Place)
}

// String says in English what is expected.
func (c Check) String() string {
	return fmt.Sprintf("“%s” should show “%s” in the top %d", c.Query, c.Title, c.Top)
}
