package catalog

import "time"

// ImportID is the number of an entry in the import history.
type ImportID int32

// ImportOrigin says how an import was started.
type ImportOrigin string

// The origins.
const (
	FromCommand    ImportOrigin = "command line"
	FromUpload     ImportOrigin = "upload"
	FromDropFolder ImportOrigin = "drop folder"
	FromSync       ImportOrigin = "sync"
	FromUpgrade    ImportOrigin = "upgrade"
)

// ImportState is how far an import has come.
type ImportState string

// The states. An upload goes through them twice: as a dry run, and once confirmed.
const (
	ImportRunning ImportState = "running"
	ImportDone    ImportState = "done"
	ImportFailed  ImportState = "failed"
)

// ImportSettings are the choices that the user makes for an import.
type ImportSettings struct {
	Source    string `json:"source,omitempty"`     // of what names none
	Library   string `json:"library,omitempty"`    // code of the library for what names none
	Replace   bool   `json:"replace,omitempty"`    // remove whatever of their kind and source the files lack
	DryRun    bool   `json:"dry_run,omitempty"`    // report, and change nothing
	DateOrder string `json:"date_order,omitempty"` // "dmy" or "mdy", for dates that could be either
	Encoding  string `json:"encoding,omitempty"`   // of files in a legacy code page
	IDField   string `json:"id_field,omitempty"`   // the MARC field that holds a record's id
	ItemField string `json:"item_field,omitempty"` // how items are embedded in MARC records
	ShowLost  bool   `json:"show_lost,omitempty"`  // patrons see lost and missing items
	// MaxRemoval fails a replacing import that would remove more of a kind; see ParseRemovalLimit. Empty for no limit.
	MaxRemoval string `json:"max_removal,omitempty"`
}

// ImportProgress is what a running import is doing.
type ImportProgress struct {
	Step  string `json:"step"`
	Done  int64  `json:"done"`
	Total int64  `json:"total"` // 0 if the step's length is unknown
}

// Import is an entry in the import history.
type Import struct {
	ID       ImportID
	Origin   ImportOrigin
	Actor    string // the staff account, if one started it
	Names    []string
	Settings ImportSettings
	State    ImportState
	Started  time.Time
	Finished time.Time // zero until it is done or has failed
	Progress ImportProgress
	Report   ImportReport // without its Rejects
	Failure  string
	Uploaded bool     // its files are still held, so it can be run again
	Held     Decision // empty unless it failed for removing too much, and still waits
}

// Confirmable reports whether the import is a finished dry run of files that are still held.
func (i Import) Confirmable() bool { return i.Uploaded && i.Settings.DryRun && i.State == ImportDone }
