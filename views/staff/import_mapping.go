package staff

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"laurel/db/catalog"
)

// MappingsPath is the address below which saved mappings are.
const MappingsPath = ImportsPath + "/mappings"

// mapPath is the page on which a held file is mapped.
func mapPath(id catalog.ImportID, file, sheet int) string {
	return fmt.Sprintf("%s/map?file=%d&sheet=%d", ImportPath(id), file, sheet)
}

// MappingEditor is the page on which a file is mapped. Its form shows Sample.Mapping.
type MappingEditor struct {
	Import      catalog.Import
	File, Sheet int
	Sample      catalog.FileSample
	Kinds       []catalog.TableKind
	Libraries   catalog.Tree
	Next        string // what to do now that the form has changed
	Problem     string // why it was not saved
	Form        Form   // for staleGuard
}

// A row of the form has a hidden field with its header or code, and fields for what that stands for. Each name is repeated down the rows.
const (
	headerField, columnField                               = "header", "column"
	statusField, meaningField                              = "status", "meaning"
	locationField, locationNameField, locationLibraryField = "location", "location_name", "location_library"
	libraryCodeField, libraryField                         = "library_code", "library"
)

// rowValue is a field's value in one of the form's rows.
func rowValue(form Form, name string, row int) string {
	if row >= len(form.Values[name]) {
		return ""
	}
	return strings.TrimSpace(form.Values[name][row])
}

// MappedColumns reads what each header is to be read as, which is "" for one that is ignored.
func MappedColumns(form Form) map[string]string {
	columns := map[string]string{}
	for row := range form.Values[headerField] {
		header := formText(form.Values[headerField][row])
		columns[header] = cmp.Or(columns[header], rowValue(form, columnField, row))
	}
	return columns
}

// formText undoes what a browser does to a line end in a form.
func formText(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }

// ReadMappedCodes puts the form's codes in a mapping, which keeps those that the form does not show.
func ReadMappedCodes(form Form, m *catalog.Mapping) {
	m.Statuses = withRows(m.Statuses, form.Values[statusField], func(row int) catalog.StatusMeaning {
		return catalog.StatusMeaning(rowValue(form, meaningField, row))
	})
	m.Locations = withRows(m.Locations, form.Values[locationField], func(row int) catalog.MappedLocation {
		return catalog.MappedLocation{Name: rowValue(form, locationNameField, row), Library: rowValue(form, locationLibraryField, row)}
	})
	m.Libraries = withRows(m.Libraries, form.Values[libraryCodeField], func(row int) string { return rowValue(form, libraryField, row) })
}

func withRows[V comparable](saved map[string]V, codes []string, value func(row int) V) map[string]V {
	var none V
	merged := map[string]V{}
	maps.Copy(merged, saved)
	for row, code := range codes {
		merged[formText(code)] = value(row)
	}
	maps.DeleteFunc(merged, func(_ string, v V) bool { return v == none })
	return merged
}

// HasUnseenCodes reports whether the sample has codes that the form that was sent did not show.
func (e MappingEditor) HasUnseenCodes(form Form) bool {
	unseen := func(codes []catalog.CodeSample, field string) bool {
		return slices.ContainsFunc(codes, func(c catalog.CodeSample) bool {
			return !slices.ContainsFunc(form.Values[field], func(shown string) bool { return formText(shown) == c.Code })
		})
	}
	return unseen(e.Sample.Statuses, statusField) || unseen(e.Sample.Locations, locationField) || unseen(e.Sample.Libraries, libraryCodeField)
}

func (e MappingEditor) isTable() bool { return len(e.Sample.Columns) > 0 }

func (e MappingEditor) hasCodes() bool {
	return len(e.Sample.Statuses)+len(e.Sample.Locations)+len(e.Sample.Libraries) > 0
}

// field is one of the form's fields that there is only one of.
func (e MappingEditor) field(name, label, hint, value string) Field {
	return Field{ID: name, Name: name, Label: label, Hint: hint, Value: value}
}

func (e MappingEditor) kindOptions() (options []choice) {
	for _, kind := range e.Kinds {
		options = append(options, choice{Value: kind.ID, Label: capitalised(kind.Label)})
	}
	slices.SortFunc(options, func(a, b choice) int { return strings.Compare(a.Label, b.Label) })
	return options
}

func (e MappingEditor) columnOptions() []choice {
	options := []choice{{Label: "Ignore"}}
	for _, kind := range e.Kinds {
		if kind.ID != e.Sample.Mapping.Table {
			continue
		}
		for _, column := range kind.Columns {
			options = append(options, choice{Value: column, Label: columnLabel(column)})
		}
	}
	return options
}

// libraryOptions keeps a chosen library that no longer exists, so that saving does not lose it.
func (e MappingEditor) libraryOptions(none, chosen string) []choice {
	options := append([]choice{{Label: none}}, libraryOptions(e.Libraries)...)
	if !slices.ContainsFunc(options, func(c choice) bool { return c.Value == chosen }) {
		options = append(options, choice{Value: chosen, Label: chosen})
	}
	return options
}

// unmappedLibrary says what becomes of a library's code that is not mapped.
func (e MappingEditor) unmappedLibrary(code string) string {
	for _, library := range e.Libraries {
		if strings.EqualFold(library.Code, code) || e.Sample.Mapping.Table == catalog.MappingOfCounter && strings.EqualFold(library.Name, code) {
			return "As it is: " + library.Name
		}
	}
	if e.Sample.Mapping.Table == catalog.MappingOfCounter {
		return "Leave it out"
	}
	return "Add it as a new library"
}

var meaningLabels = map[catalog.StatusMeaning]string{
	catalog.StatusAvailable:   "Available",
	catalog.StatusOnLoan:      "On loan",
	catalog.StatusUnavailable: "Away for now, such as in transit",
	catalog.StatusNotForLoan:  "Not for loan",
	catalog.StatusLost:        "Lost or missing",
	catalog.StatusHidden:      "Hidden from patrons",
	catalog.StatusWithdrawn:   "Withdrawn",
}

func meaningOptions(code catalog.CodeSample) []choice {
	options := []choice{{Label: "Not known: choose"}}
	if code.Meaning != "" {
		options[0].Label = "As usual: " + strings.ToLower(meaningLabels[code.Meaning])
	}
	for _, meaning := range catalog.StatusMeanings() {
		options = append(options, choice{Value: string(meaning), Label: meaningLabels[meaning]})
	}
	return options
}

// columnLabels has the columns whose names do not speak for themselves.
var columnLabels = map[string]string{
	"id": "Its own id", "record": "Record id", "barcode": "Item barcode", "owner": "Owning library", "location": "Shelving location",
	"circ_modifier": "Item type", "due": "Due date", "active": "Date acquired", "created": "Date catalogued", "hidden": "Hidden from patrons",
	"visible": "Shown to patrons", "holdable": "Can be requested", "process_type": "Why it is not in place",
	"current_location": "Current location or status", "isbn": "ISBN", "issn": "ISSN", "url": "Link", "url_library": "Library of the link",
	"year": "Year published", "copies": "Number of copies", "checkout": "Date lent", "checkin": "Date returned", "renewal": "Is a renewal",
	"placed": "Date placed", "filled": "Date filled", "cancelled": "Date cancelled", "found": "Koha’s “found”", "waiting": "Date it was ready",
	"timestamp": "Date last changed", "used": "Date used", "datetime": "Date and time", "type": "Type of transaction", "count": "Number of loans",
	"period": "Year or month", "code": "Library code", "parent": "Parent library", "loans_in_year": "Loans in the year that it names",
}

func columnLabel(column string) string {
	return cmp.Or(columnLabels[column], capitalised(strings.ReplaceAll(column, "_", " ")))
}

// ColumnChoices names columns of which one is needed.
func ColumnChoices(columns []string) string {
	labels := make([]string, len(columns))
	for i, column := range columns {
		labels[i] = "“" + columnLabel(column) + "”"
	}
	return strings.Join(labels, " or ")
}

// sampleValues shortens a column's values to what fits in a cell.
func sampleValues(values []string) string {
	const longest = 40
	shown := slices.Clone(values)
	for i, value := range shown {
		if runes := []rune(value); len(runes) > longest {
			shown[i] = string(runes[:longest]) + "…"
		}
	}
	return strings.Join(shown, " · ")
}

// mappingSubject says which files a saved mapping is for.
func mappingSubject(m catalog.Mapping) string {
	switch m.Table {
	case catalog.MappingOfMARC:
		return "Items in MARC records"
	case catalog.MappingOfCounter:
		return "Institutions in COUNTER reports"
	}
	return "Files with the columns " + sampleValues([]string{strings.Join(m.Header, ", ")})
}
