package bib

import (
	"cmp"
	"fmt"
	"strings"

	"laurel/db/catalog"
)

// ItemState is all that a library system says of an item's status, in its own words.
type ItemState struct {
	Status                      string
	Due                         string // a date, if it is on loan
	Withdrawn, Lost, Damaged    bool
	OnLoan, OnOrder, NotForLoan bool
	SierraCodes, AlmaCodes      bool // Status may be one of that system's codes
}

// sierraStatuses are the codes that Sierra reserves, and those that libraries commonly add.
var sierraStatuses = map[string]string{
	"-": "Available", "!": "On hold shelf", "t": "In transit", "o": "Library use only", "p": "In processing", "r": "In repair",
	"m": "Missing", "s": "On search", "n": "Billed", "z": "Claims returned", "$": "Lost and paid", "l": "Lost", "w": "Withdrawn",
}

// almaStatuses are Alma's base statuses.
var almaStatuses = map[string]string{"1": "Item in place", "0": "Item not in place"}

// Text is the status in words, or the system's code if that is not known.
func (s ItemState) Text() string {
	text := s.Status
	switch {
	case s.SierraCodes:
		text = cmp.Or(sierraStatuses[strings.ToLower(text)], text)
	case s.AlmaCodes:
		text = cmp.Or(almaStatuses[text], text)
	}
	return text
}

// Resolve gives the status. The mapping, which may be nil, has the first word on a code.
// A due date outweighs "available", which some systems leave in place during a loan.
func (s ItemState) Resolve(mapping *catalog.Mapping) (status catalog.Status, known bool) {
	if mapping != nil && mapping.Statuses[s.Status] != "" {
		status, known = mapping.Status(s.Status)
	} else {
		status, known = catalog.ParseStatus(s.Text())
	}
	lent := s.OnLoan || strings.ContainsAny(s.Due, "123456789")
	switch {
	case s.Withdrawn:
		return catalog.StatusWithdrawn.Status("Withdrawn"), true
	case s.Lost:
		return catalog.StatusLost.Status("Lost"), true
	case lent && (status.Available || status.Text == almaStatuses["0"]):
		return catalog.StatusOnLoan.Status("Checked out"), true
	case !status.Available:
		return status, known
	case s.Damaged: // shown, as Koha shows it
		return catalog.StatusNotForLoan.Status("Damaged"), true
	case s.OnOrder:
		return catalog.StatusUnavailable.Status("On order"), true
	case s.NotForLoan:
		return catalog.StatusNotForLoan.Status("Not for loan"), true
	}
	return status, known
}

// UnknownStatusNotice says what became of a status that is not known, and what to do about it.
func UnknownStatusNotice(status string) string {
	return fmt.Sprintf("status %.40q is not one that Laurel knows, so it is shown and counts as not available; "+
		"say what it means in a mapping (on the Import page, or with --mapping)", status)
}
