package koha

import (
	"bytes"
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/table"
)

// id is the number of a row; 0 for none.
type id int64

// UnmarshalJSON also takes a string, as which some versions send some ids.
func (n *id) UnmarshalJSON(text []byte) error {
	*n = parseID(string(bytes.Trim(text, `"`)))
	return nil
}

func parseID(text string) id {
	number, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return 0
	}
	return id(max(number, 0))
}

// code is the id as Koha's exports and reports write it.
func (n id) code() string { return strconv.FormatInt(int64(n), 10) }

// flag is one of Koha's statuses or booleans; 0 if it is not set.
type flag int

// UnmarshalJSON takes a number, a string of one, or a boolean.
func (f *flag) UnmarshalJSON(text []byte) error {
	number, _ := strconv.Atoi(strings.Replace(strings.Trim(string(text), `"`), "true", "1", 1)) // 0 for false and null
	*f = flag(number)
	return nil
}

// clock reads Koha's dates and times, and keeps the first that it cannot.
type clock struct {
	zone *time.Location // of those that carry none
	err  error
}

func (c *clock) read(field, text string) time.Time {
	if !strings.ContainsAny(text, "123456789") { // MySQL allows 0000-00-00
		return time.Time{}
	}
	t, err := time.Parse(time.RFC3339, text)
	if err != nil {
		t, err = table.ParseTime(text, c.zone, "")
	}
	if err != nil && c.err == nil {
		c.err = fmt.Errorf("its %s is not a date", field)
	}
	return t
}

// ending is never before began. Staff can backdate a return, and some endings have no time of day.
func (c *clock) ending(field, text string, began time.Time) time.Time {
	ended := c.read(field, text)
	if !ended.IsZero() && ended.Before(began) {
		return began
	}
	return ended
}

type library struct {
	Code string `json:"library_id"`
	Name string `json:"name"`
}

// biblio is a record as JSON.
type biblio struct {
	ID        id     `json:"biblio_id"`
	Timestamp string `json:"timestamp"`
	DeletedOn string `json:"deleted_on"`
}

func (b biblio) id() id           { return b.ID }
func (b biblio) modified() string { return cmp.Or(b.DeletedOn, b.Timestamp) }

type item struct {
	ID             id     `json:"item_id"`
	Record         id     `json:"biblio_id"`
	Barcode        string `json:"external_id"`
	Home           string `json:"home_library_id"`
	Holding        string `json:"holding_library_id"`
	CallNumber     string `json:"callnumber"`
	Location       string `json:"location"`
	Type           string `json:"item_type_id"`
	EffectiveType  string `json:"effective_item_type_id"`
	Acquired       string `json:"acquisition_date"`
	CheckedOut     string `json:"checked_out_date"`
	Withdrawn      flag   `json:"withdrawn"`
	Lost           flag   `json:"lost_status"`
	Damaged        flag   `json:"damaged_status"`
	NotForLoan     flag   `json:"not_for_loan_status"`           // negative while it is on order
	TypeNotForLoan flag   `json:"effective_not_for_loan_status"` // counts its item type's setting too
	Timestamp      string `json:"timestamp"`
}

func (i item) id() id           { return i.ID }
func (i item) modified() string { return i.Timestamp }

// convert reads the item as an import reads its 952, and adds what its loan or hold says.
func (i item) convert(zone *time.Location, current *commitments) catalog.Item {
	loan, lent := current.loans[i.ID]
	notForLoan := cmp.Or(i.NotForLoan, i.TypeNotForLoan)
	state := bib.ItemState{
		Status: "Available", Due: i.CheckedOut, OnLoan: lent,
		Withdrawn: i.Withdrawn != 0, Lost: i.Lost != 0, Damaged: i.Damaged != 0, OnOrder: notForLoan < 0, NotForLoan: notForLoan != 0,
	}
	dates := clock{zone: zone} // An item can do without these two.
	converted := catalog.Item{
		Barcode: strings.TrimSpace(i.Barcode), Number: i.ID.code(), Record: i.Record.code(), Owner: cmp.Or(i.Home, i.Holding), Library: i.Holding,
		CallNumber: strings.Join(strings.Fields(i.CallNumber), " "), Location: i.Location, CircModifier: cmp.Or(i.Type, i.EffectiveType),
		Unholdable: state.Damaged, Active: dates.read("acquisition_date", i.Acquired), Due: dates.read("due_date", loan.Due),
	}
	converted.Barcode = bib.Barcode(converted)
	converted.Status, _ = state.Resolve(nil)
	if text := setAside[current.holds[i.ID].Status]; text != "" && converted.Status.Available {
		converted.Status = catalog.StatusUnavailable.Status(text)
	}
	return converted
}

// setAside has the status of an item for each status of a hold that has claimed it.
var setAside = map[string]string{"W": "On hold shelf", "T": "In transit", "P": "In processing"}

type checkout struct {
	ID        id     `json:"checkout_id"`
	Item      id     `json:"item_id"` // 0 once the item has been deleted
	Library   string `json:"library_id"`
	Out       string `json:"checkout_date"`
	In        string `json:"checkin_date"`
	Due       string `json:"due_date"`
	Timestamp string `json:"timestamp"`
}

func (c checkout) id() id           { return c.ID }
func (c checkout) modified() string { return c.Timestamp }
func (c checkout) ended() bool      { return c.In != "" }

func (c checkout) convert(zone *time.Location) (load.Loan, error) {
	dates := clock{zone: zone}
	loan := load.Loan{ID: c.ID.code(), Subject: load.Subject{Number: c.Item.code()}, Library: c.Library, Checkout: dates.read("checkout_date", c.Out)}
	loan.Checkin = dates.ending("checkin_date", c.In, loan.Checkout)
	return loan, dates.err
}

type hold struct {
	ID        id     `json:"hold_id"`
	Record    id     `json:"biblio_id"` // 0 once the record has been deleted
	Item      id     `json:"item_id"`
	Library   string `json:"pickup_library_id"`
	Placed    string `json:"hold_date"`
	Waiting   string `json:"waiting_date"`
	Cancelled string `json:"cancellation_date"`
	Status    string `json:"status"`
	Suspended flag   `json:"suspended"`
	Timestamp string `json:"timestamp"`
}

func (h hold) id() id           { return h.ID }
func (h hold) modified() string { return h.Timestamp }
func (h hold) ended() bool      { return h.Status == holdFilled || h.Cancelled != "" }

const holdFilled = "F"

// convert dates a filled hold as an import of Koha's report does.
func (h hold) convert(zone *time.Location) (load.Hold, error) {
	dates := clock{zone: zone}
	placed := dates.read("hold_date", h.Placed)
	converted := load.Hold{
		ID: h.ID.code(), Subject: load.Subject{Record: h.Record.code()}, Library: h.Library,
		Placed: placed, Cancelled: dates.ending("cancellation_date", h.Cancelled, placed), Frozen: h.Suspended != 0,
	}
	if h.Status == holdFilled {
		converted.Filled = cmp.Or(dates.ending("waiting_date", h.Waiting, placed), dates.ending("timestamp", h.Timestamp, placed), placed)
	}
	return converted, dates.err
}
