package catalog

import "time"

// Item is a copy as an import describes it.
type Item struct {
	Barcode      string
	Number       string // the library system's own item number, by which its reports may name the copy
	Record       string // the record's code
	Owner        string // library code
	Library      string // where it is shelved; empty for the owner
	CallNumber   string
	Location     string
	CircModifier string
	Status       Status
	Unholdable   bool      // by its own flag, whatever its status
	Hidden       bool      // by its own flag, whatever its status
	Active       time.Time // zero if unknown
	Due          time.Time // zero if unknown; it counts only while the item is on loan
}

// Copy is a visible item as patrons see it.
type Copy struct {
	Library    LibraryID `db:"library_id"`
	Barcode    string    `db:"barcode"`
	CallNumber string    `db:"call_number"`
	Location   string    `db:"location"`
	Status     string    `db:"status"` // the library's own word; may be empty
	Available  bool      `db:"available"`
	OnLoan     bool      `db:"on_loan"`
	Number     string    `db:"number"` // the library system's own; may be empty
	Due        time.Time `db:"-"`      // zero unless it is on loan and the date is known
}

// Holdings sums up what a search location has of a record.
type Holdings struct {
	Copies     int
	Available  int
	CallNumber string // the commonest there, else the record's own
	Online     bool
}
