package catalog

import (
	"cmp"
	"slices"
	"strings"
)

// Mapping says how to read a library system's export: what its columns are, and
// what its codes mean. Its methods may be called on nil, which changes nothing.
type Mapping struct {
	Name string `json:"name,omitempty"`
	// Table is the kind of table, such as "items"; or MappingOfMARC or MappingOfCounter.
	Table string `json:"table"`
	// Header is that of the files to which a saved mapping applies.
	Header []string `json:"header,omitempty"`
	// Columns has Laurel's name for each header that is read.
	Columns   map[string]string `json:"columns,omitempty"`
	DateOrder string            `json:"date_order,omitempty"`

	// These are by the code that the file has.
	Statuses  map[string]StatusMeaning  `json:"statuses,omitempty"`
	Locations map[string]MappedLocation `json:"locations,omitempty"`
	Libraries map[string]string         `json:"libraries,omitempty"`
}

// The kinds of file that have codes to map, but no columns.
const (
	MappingOfMARC    = "marc"    // the items inside records
	MappingOfCounter = "counter" // the institutions in a consortium's report
)

// MappedLocation is what a location's code stands for. What is empty stays as the file has it.
type MappedLocation struct {
	Name    string `json:"name,omitempty"`
	Library string `json:"library,omitempty"` // for systems whose locations imply their library
}

// Status is ParseStatus, but tries the mapping first. Patrons see
// a status of a few characters as its meaning, since a code tells them nothing.
func (m *Mapping) Status(text string) (Status, bool) {
	const longestCode = 3
	if m == nil || m.Statuses[text] == "" {
		return ParseStatus(text)
	}
	meaning := m.Statuses[text]
	if len(text) <= longestCode {
		text = meaning.Label()
	}
	return meaning.Status(text), true
}

// Library is Laurel's code for a library's code in the file.
func (m *Mapping) Library(code string) string {
	if m == nil {
		return code
	}
	return cmp.Or(m.Libraries[code], code)
}

// Place translates an item's libraries and location.
func (m *Mapping) Place(item *Item) {
	if m == nil {
		return
	}
	location := m.Locations[item.Location]
	item.Location = cmp.Or(location.Name, item.Location)
	item.Owner, item.Library = m.Library(item.Owner), cmp.Or(location.Library, m.Library(item.Library))
}

// Signature identifies a header, whatever the order, case and spacing of its columns.
func Signature(header []string) string {
	var names []string
	for _, name := range header {
		if name != "" {
			names = append(names, strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(name, "_", " "))), ""))
		}
	}
	slices.Sort(names)
	return strings.Join(names, "\n")
}

// MappingID is the number of a saved mapping.
type MappingID int32

// SavedMapping is a mapping that applies to every file with its header.
type SavedMapping struct {
	ID MappingID
	Mapping
}

// TableKind is a kind of table, for someone who is mapping a file.
type TableKind struct {
	ID, Label string
	Columns   []string
}

// FileSample is what someone who is mapping a file needs to see of it.
type FileSample struct {
	Name    string
	Sheets  []string // of a workbook
	Mapping Mapping  // the one that it was read with; with none, the best guess
	Columns []ColumnSample

	// The commonest codes in the columns that the mapping names.
	Statuses, Locations, Libraries []CodeSample
	// More is set if there are other codes too.
	More bool
}

// ColumnSample is a column's header and first few values. Those of a column about patrons are left out.
type ColumnSample struct {
	Header string
	Values []string
	Patron bool
}

// CodeSample is a code in a file.
type CodeSample struct {
	Code    string
	Rows    int
	Meaning StatusMeaning // of a status that Laurel knows
}
