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
	Lost      bool // or missing; an import can show such items
}

// StatusMeaning is what a library system's word or code for a status stands for.
type StatusMeaning string

// The meanings.
const (
	StatusAvailable   StatusMeaning = "available"
	StatusOnLoan      StatusMeaning = "on_loan"
	StatusUnavailable StatusMeaning = "unavailable" // for now: in transit, on order and the like
	StatusNotForLoan  StatusMeaning = "not_for_loan"
	StatusLost        StatusMeaning = "lost"
	StatusHidden      StatusMeaning = "hidden" // for any other reason
	StatusWithdrawn   StatusMeaning = "withdrawn"
)

// StatusMeanings lists the meanings.
func StatusMeanings() []StatusMeaning {
	return []StatusMeaning{StatusAvailable, StatusOnLoan, StatusUnavailable, StatusNotForLoan, StatusLost, StatusHidden, StatusWithdrawn}
}

// Status is the status with this meaning that patrons see as text.
func (m StatusMeaning) Status(text string) Status {
	return Status{
		Text:      text,
		Available: m == StatusAvailable,
		OnLoan:    m == StatusOnLoan,
		Holdable:  m == StatusAvailable || m == StatusOnLoan || m == StatusUnavailable,
		Hidden:    m == StatusLost || m == StatusHidden || m == StatusWithdrawn,
		Withdrawn: m == StatusWithdrawn,
		Lost:      m == StatusLost,
	}
}

// Label names the meaning as patrons may see it.
func (m StatusMeaning) Label() string {
	switch m {
	case StatusAvailable:
		return "Available"
	case StatusOnLoan:
		return "Checked out"
	case StatusNotForLoan:
		return "Not for loan"
	case StatusLost:
		return "Lost"
	case StatusWithdrawn:
		return "Withdrawn"
	default:
		return "Not available"
	}
}

// ParseStatus recognises the usual spellings of the usual statuses. No status
// means available; an unknown one is shown and holdable, but not available.
func ParseStatus(text string) (status Status, known bool) {
	meaning, known := MeaningOfStatus(text)
	return meaning.Status(strings.TrimSpace(text)), known
}

// MeaningOfStatus is ParseStatus for the meaning alone.
func MeaningOfStatus(text string) (meaning StatusMeaning, known bool) {
	if strings.Trim(text, " -") == "" {
		return StatusAvailable, true
	}
	key := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
	if meaning, known := statusesByKey[key]; known {
		return meaning, true
	}
	for _, word := range strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) }) {
		switch word {
		case "not", "found":
			return StatusUnavailable, false
		case "withdrawn", "discard", "discarded", "weeded":
			return StatusWithdrawn, true
		case "lost", "missing":
			if !strings.Contains(key, "found") {
				return StatusLost, true
			}
		case "due":
			return StatusOnLoan, true
		}
	}
	return StatusUnavailable, false
}

// statusesByKey has the statuses of Evergreen, Koha, Sierra, Polaris, Symphony,
// Alma, FOLIO and Destiny, in lower case without spaces or punctuation.
var statusesByKey = func() map[string]StatusMeaning {
	byKey := map[string]StatusMeaning{}
	for meaning, keys := range map[StatusMeaning]string{
		StatusAvailable: `available reshelving shelving shelvingcart onshelf ontheshelf in checkedin returned recentlyreturned checkshelf
			iteminplace inplace inlibrary notcheckedout ondisplay display disponible`,
		StatusOnLoan: `checkedout onloan loan out loaned loanedout lent issued charged borrowed overdue renewed outill econtentexternalloan`,
		StatusUnavailable: `intransit transit transferred canceledtransit cancelledtransit intransittoremotestorage
			onholdsshelf onholdshelf holdshelf holdsshelf onhold held holds waiting awaitingpickup awaitingdelivery paged requested
			onorder ordered acquisition inprocess inprocessing processing availsoon workorder
			inrepair repair outforrepairs mending itemnotinplace notinplace`,
		StatusNotForLoan: `reserves notforloan libraryuseonly libuseonly inlibraryuse reference noncirculating restricted routed
			unavailable unknown inprocessnonrequestable intellectualitem`,
		StatusLost: `lost missing longoverdue longovrdue lostandpaid lostandpaidfor claimsreturned claimedreturned claimreturned clmsretd
			claimneverhad billed onsearch stolen lostassum lostclaim lostpaid`,
		StatusHidden: `damaged bindery ill returnedill cataloging cataloguing onreservationshelf orderclosed technical technicalmigration
			resourcesharingrequest suppressed hidden shadowed`,
		StatusWithdrawn: `withdrawn discard discarded discardweed weeded deleted`,
	} {
		for key := range strings.FieldsSeq(keys) {
			byKey[key] = meaning
		}
	}
	return byKey
}()
