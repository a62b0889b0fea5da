package catalog

import (
	"strings"
	"unicode"
)

// Status is an item's status and what follows from it.
type Status struct {
	Text      string
	Available bool
	OnLoan    bool
	Holdable  bool
	Hidden    bool
	Withdrawn bool
}

// ParseStatus recognises the usual spellings of the usual statuses. No status
// means available; an unknown one is shown and holdable, but not available.
func ParseStatus(text string) (status Status, known bool) {
	status.Text = strings.TrimSpace(text)
	letters := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
	switch letters {
	case "", "available", "reshelving", "shelving", "onshelf", "ontheshelf", "in", "checkedin", "recentlyreturned", "checkshelf":
		status.Available, status.Holdable = true, true
	case "checkedout", "onloan", "out", "loaned", "issued", "charged", "borrowed", "overdue":
		status.OnLoan, status.Holdable = true, true
	case "intransit", "transit", "canceledtransit", "cancelledtransit", "onholdsshelf", "onholdshelf", "holdshelf", "holdsshelf",
		"onhold", "waiting", "onorder", "ordered", "inprocess", "inprocessing", "processing":
		status.Holdable = true
	case "reserves", "notforloan", "libraryuseonly", "reference":
	case "lost", "missing", "damaged", "longoverdue", "lostandpaid", "lostandpaidfor", "claimsreturned", "claimedreturned",
		"bindery", "ill", "cataloging", "cataloguing", "onreservationshelf":
		status.Hidden = true
	case "withdrawn", "discard", "discarded", "discardweed", "weeded", "deleted":
		status.Hidden, status.Withdrawn = true, true
	default:
		status.Holdable = true
		return status, false
	}
	return status, true
}
