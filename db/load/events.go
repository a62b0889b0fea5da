package load

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"time"

	"github.com/cespare/xxhash/v2"
)

// Subject is what was lent, used or asked for. The first of its fields that matches something is used.
type Subject struct {
	Barcode string
	Number  string // the item's
	Record  string // the record's code
}

// Loan is a loan or a renewal.
type Loan struct {
	ID string // may be empty
	Subject
	Library  string // where it was made; empty for the item's
	Checkout time.Time
	Checkin  time.Time // zero while it is open
	Renewal  bool
	Lost     bool
}

// Hold is a request for a record, or for an item's record.
type Hold struct {
	ID string // may be empty
	Subject
	Library   string // for pickup
	Placed    time.Time
	Filled    time.Time
	Cancelled time.Time
	Frozen    bool // its patron has suspended it, so it is no demand for now
}

// Use is an in-house use.
type Use struct {
	ID string // may be empty
	Subject
	Library string
	Used    time.Time
}

// Loan adds a loan, or updates the one with its id. One without an id is matched
// by its item or record, library and time, and can gain a return but not lose it.
func (f *File) Loan(ctx context.Context, place int, loan Loan) error {
	cause := checkTimes(loan.Checkin)
	if !loan.Checkin.IsZero() && loan.Checkin.Before(loan.Checkout) {
		cause = "it was returned before it was checked out"
	}
	return f.event(ctx, &f.loans, event{place, loan.ID, loan.Subject, loan.Library, loan.Checkout, cause},
		func(r *rows) { r.time(loan.Checkin).bool(loan.Renewal).bool(loan.Lost) })
}

// Hold adds or updates a hold, matched as a Loan is.
func (f *File) Hold(ctx context.Context, place int, hold Hold) error {
	cause := checkTimes(hold.Filled, hold.Cancelled)
	if !hold.Filled.IsZero() && hold.Filled.Before(hold.Placed) {
		cause = "it was filled before it was placed"
	} else if !hold.Cancelled.IsZero() && hold.Cancelled.Before(hold.Placed) {
		cause = "it was cancelled before it was placed"
	}
	return f.event(ctx, &f.holds, event{place, hold.ID, hold.Subject, hold.Library, hold.Placed, cause},
		func(r *rows) { r.time(hold.Filled).time(hold.Cancelled).bool(hold.Frozen) })
}

// Use adds or updates an in-house use, matched as a Loan is.
func (f *File) Use(ctx context.Context, place int, use Use) error {
	return f.event(ctx, &f.uses, event{place, use.ID, use.Subject, use.Library, use.Used, ""}, func(*rows) {})
}

// event is what loans, holds and uses have in common.
type event struct {
	place   int
	id      string
	subject Subject
	library string
	began   time.Time
	cause   string // for rejecting it, found in its other fields
}

func (e event) check(table eventTable) string {
	switch {
	case e.subject == (Subject{}):
		return "it names no item or record"
	case e.began.IsZero():
		return "it has no " + table.began + " date"
	}
	return cmp.Or(e.cause, checkTimes(e.began), checkCode("library", e.library, false), checkCode("barcode", e.subject.Barcode, false),
		checkCode("item number", e.subject.Number, false), checkCode("record", e.subject.Record, false))
}

func (f *File) event(ctx context.Context, to *events, e event, details func(*rows)) error {
	if cause := e.check(to.table); cause != "" {
		f.Reject(to.table.kind, e.place, cause)
		return f.Keep(ctx, to.table.kind, e.id)
	}
	library, err := f.statedLibraryID(ctx, e.library)
	if err != nil {
		return err
	}
	to.int(int64(to.count)).int(int64(e.place))
	if e.id == "" {
		to.null()
		to.unnumbered++
	} else {
		to.int(f.im.eventKey(e.id))
	}
	to.subject(e.subject)
	to.optionalInt(int64(library)).time(e.began)
	details(&to.rows)
	if e.began.After(f.im.started.Add(24 * time.Hour)) {
		f.Notice("a row is dated in the future, and will not count until then")
	} else if e.began.After(to.newest) {
		to.newest = e.began
	}
	return to.add(ctx, f.im)
}

// eventKey is the key of the event with an id. It is never negative.
func (im *Import) eventKey(id string) int64 { return eventKey(im.source, id) }

func eventKey(source sourceID, id string) int64 {
	return int64(xxhash.Sum64String(strconv.Itoa(int(source))+":"+id) & math.MaxInt64)
}

// checkTimes gives the cause for which a time cannot be stored, or "".
func checkTimes(times ...time.Time) string {
	for _, t := range times {
		if year := t.UTC().Year(); year < 1 || year > 9999 {
			return "it has a date outside the years 1 to 9999"
		}
	}
	return ""
}
