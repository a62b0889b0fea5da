package ingest

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/table"
)

// TableKinds lists the tables that a file can be mapped to.
func TableKinds() []catalog.TableKind {
	var kinds []catalog.TableKind
	for _, s := range schemas() {
		kind := catalog.TableKind{ID: s.identifier(), Label: s.name()}
		for _, c := range s.columns {
			kind.Columns = append(kind.Columns, c.name)
		}
		kinds = append(kinds, kind)
	}
	return kinds
}

func schemaOf(id string) (schema, bool) {
	all := schemas()
	if i := slices.IndexFunc(all, func(s schema) bool { return s.identifier() == id }); i >= 0 {
		return all[i], true
	}
	return schema{}, false
}

// ReadMapping reads and checks a mapping in JSON.
func ReadMapping(file io.Reader) (catalog.Mapping, error) {
	var mapping catalog.Mapping
	text, err := decodeStart(file, "")
	if err == nil {
		text, err = inUTF8(text, "")
	}
	if err == nil {
		text = norm.NFC.Bytes(text)
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.DisallowUnknownFields()
		err = decoder.Decode(&mapping)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = fmt.Errorf("line %d is not valid JSON: %w", lineAt(text, syntax.Offset), err)
	} else if errors.Is(err, io.EOF) {
		err = errors.New("it is empty")
	}
	if err != nil {
		return mapping, catalog.Errorf(catalog.Invalid, "this is not a mapping: %s", strings.TrimPrefix(err.Error(), "json: "))
	}
	return mapping, CheckMapping(mapping)
}

// MissingColumns lists what a mapping's table needs and the mapping lacks. One column of each list will do.
func MissingColumns(mapping catalog.Mapping) [][]string {
	s, _ := schemaOf(mapping.Table)
	mapped := slices.Collect(maps.Values(mapping.Columns))
	return slices.DeleteFunc(s.needs, func(choices []string) bool {
		return slices.ContainsFunc(choices, func(name string) bool { return slices.Contains(mapped, name) })
	})
}

// CheckMapping returns an Invalid error for a mapping that no file could be read with.
func CheckMapping(mapping catalog.Mapping) error {
	if err := checkColumns(mapping); err != nil {
		return err
	}
	for _, code := range slices.Sorted(maps.Keys(mapping.Statuses)) {
		if meaning := mapping.Statuses[code]; !slices.Contains(catalog.StatusMeanings(), meaning) {
			return catalog.Errorf(catalog.Invalid, "status %q cannot mean %q: choose %s", code, meaning, catalog.OneOf(catalog.StatusMeanings()))
		}
	}
	for _, code := range mapping.Libraries {
		if len(code) > load.MaxCode {
			return catalog.Errorf(catalog.Invalid, "a library's code may be at most %d bytes long", load.MaxCode)
		}
	}
	return CheckSettings(catalog.ImportSettings{DateOrder: mapping.DateOrder})
}

func checkColumns(mapping catalog.Mapping) error {
	if len(mapping.Columns) == 0 && slices.Contains([]string{"", catalog.MappingOfMARC, catalog.MappingOfCounter}, mapping.Table) {
		return nil
	}
	kinds := TableKinds()
	at := slices.IndexFunc(kinds, func(kind catalog.TableKind) bool { return kind.ID == mapping.Table })
	if at < 0 {
		var ids []string
		for _, kind := range kinds {
			ids = append(ids, kind.ID)
		}
		return catalog.Errorf(catalog.Invalid, "the table must be %s, not %q", catalog.OneOf(ids), mapping.Table)
	}
	kind, headers := kinds[at], map[string]string{}
	for _, header := range slices.Sorted(maps.Keys(mapping.Columns)) {
		switch name := mapping.Columns[header]; {
		case name == "":
		case !slices.Contains(kind.Columns, name):
			return catalog.Errorf(catalog.Invalid, "a table of %s has no column %q: choose from %s", kind.Label, name, strings.Join(kind.Columns, ", "))
		case identifiesPatron(header):
			return catalog.Errorf(catalog.Invalid, "%q is about patrons, whom Laurel never stores", header)
		case name == loansInYear && !yearInHeader.MatchString(table.Normalise(header)):
			return catalog.Errorf(catalog.Invalid, "%q has no year in it, so it cannot be read as that year's loans", header)
		case headers[name] != "" && name != loansInYear:
			return catalog.Errorf(catalog.Invalid, "%q and %q cannot both be read as the same thing", headers[name], header)
		default:
			headers[name] = header
		}
	}
	if missing := MissingColumns(mapping); len(mapping.Columns) > 0 && len(missing) > 0 {
		return catalog.Errorf(catalog.Invalid, "a table of %s needs a column for %s", kind.Label, strings.Join(missing[0], " or "))
	}
	return nil
}

// layOut places a mapping's columns in a header. If it names none, they are found by their headers.
func layOut(mapping *catalog.Mapping, header table.Header) layout {
	s, _ := schemaOf(mapping.Table)
	l := layout{schema: s, header: header, at: map[string]int{}, hinted: true}
	if len(mapping.Columns) == 0 {
		l = s.find(header, true)
	}
	for _, name := range slices.Sorted(maps.Keys(mapping.Columns)) {
		switch i, column := headerIndex(header, name), mapping.Columns[name]; {
		case i < 0 || column == "":
		case column == loansInYear:
			l.takeYear(i)
		default:
			l.at[column] = i
		}
	}
	l.mapping = mapping
	return l
}

// headerIndex prefers the very name, since "Item" and "Item #" are normalised alike.
func headerIndex(header table.Header, name string) int {
	if i := slices.IndexFunc(header.Names, func(other string) bool { return strings.EqualFold(other, name) }); i >= 0 || table.Normalise(name) == "" {
		return i
	}
	return header.Index(name)
}

// mappings are those that an import may use.
type mappings struct {
	given *catalog.Mapping // for this import; may be nil
	used  bool             // the given one has applied to a file
	saved []catalog.SavedMapping
}

// choose finds the table that a header belongs to: by the given mapping if it has
// all that that names, else by one saved for just this header, else by the header alone.
func (m *mappings) choose(header table.Header, name string) (choice, bool) {
	if m.given != nil && m.givenFits(header) {
		m.used = true
		return choice{layout: layOut(m.given, header)}, true
	}
	if saved := m.savedFor(header.Names); saved != nil {
		if l := layOut(saved, header); l.row != nil {
			return choice{layout: l}, true
		}
	}
	chosen, found := chooseLayout(header, name)
	if found && m.given != nil && m.given.Table == "" {
		m.used, chosen.mapping = true, m.given
	}
	return chosen, found
}

func (m *mappings) givenFits(header table.Header) bool {
	l := layOut(m.given, header)
	for name, column := range m.given.Columns {
		if column != "" && headerIndex(header, name) < 0 {
			return false
		}
	}
	return l.row != nil && len(l.missing()) == 0
}

func (m *mappings) savedFor(header []string) *catalog.Mapping {
	signature := catalog.Signature(header)
	for i := range m.saved {
		if catalog.Signature(m.saved[i].Header) == signature {
			return &m.saved[i].Mapping
		}
	}
	return nil
}

// codesHeader stands in for the header of a file that has none: MARC with items in some field, or COUNTER.
func codesHeader(kind, itemTag string) []string { return []string{kind, itemTag} }

// forCodes finds the mapping for MARC or COUNTER, or gives nil.
func (m *mappings) forCodes(kind, itemTag string) *catalog.Mapping {
	if m.given != nil && (m.given.Table == "" || m.given.Table == kind) {
		m.used = true
		return m.given
	}
	return m.savedFor(codesHeader(kind, itemTag))
}

// checkUsed refuses a mapping that applied to nothing, since its files have then been read some other way.
func (m *mappings) checkUsed() error {
	if m.given == nil || m.used {
		return nil
	}
	if len(m.given.Columns) == 0 {
		return catalog.Errorf(catalog.Invalid, "the mapping fits none of the files")
	}
	return catalog.Errorf(catalog.Invalid, "the mapping fits none of the files: no table has all of the columns %s",
		strings.Join(slices.Sorted(maps.Keys(m.given.Columns)), ", "))
}

func mappingNotice(mapping *catalog.Mapping) string {
	if mapping.Name == "" {
		return "it was read with the mapping"
	}
	return fmt.Sprintf("it was read with the mapping %q", mapping.Name)
}
