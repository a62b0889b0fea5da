package catalog

import "time"

// Harvest asks for the records that have changed, in the order of their changes.
type Harvest struct {
	Code        string    // only the record with this code; empty for any
	Library     LibraryID // only those that this library shows or once showed; 0 for any
	From, Until time.Time // both included; zero for no limit
	After       HarvestPosition
	Limit       int

	WithRecords bool // read the records themselves
	WithTotal   bool // count all that the request matches; only for a first page
}

// HarvestPosition is a record's position in the order of changes. The zero value comes before all.
type HarvestPosition struct {
	Change int32
	Record RecordID
}

// Harvested answers a Harvest.
type Harvested struct {
	// AsOf is not later than the datestamp of any change that the answer lacks.
	AsOf time.Time
	// Earliest is not later than any datestamp.
	Earliest time.Time

	Entries []HarvestEntry
	More    bool // entries follow these
	Total   int
}

// HarvestEntry is a record that patrons can find, or once could.
type HarvestEntry struct {
	Position  HarvestPosition
	Code      string
	Datestamp time.Time // of its last change, in whole seconds
	// Deleted says that patrons no longer find it: at the Harvest's Library, if that is set.
	Deleted   bool
	Libraries []LibraryID // the public ones that show it or, if it is deleted, once did
	Detail    Detail      // without popularity or badges; empty if it is deleted
}
