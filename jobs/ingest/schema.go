package ingest

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/table"
)

// schema is one kind of table.
type schema struct {
	kind    catalog.DataKind
	id      string   // in a mapping; empty for the kind
	label   string   // empty for the kind's
	hints   []string // words in a file's name that suggest it
	columns []column
	needs   [][]string    // it must have a column from each of these
	unless  []string      // headers that rule it out, if its name does not suggest it
	adjust  func(*layout) // corrects the columns that were found by their headers; may be nil
	key     string        // the column that identifies a row
	row     func(*cells) step
}

// column is something that a table may say of each row.
type column struct {
	name     string
	synonyms []string       // other headers for it, the surest first
	pattern  *regexp.Regexp // for yet others, after table.Normalise; may be nil
	ifHinted []string       // headers that mean it only in a file whose name suggests the table
	date     bool
	// qualified lets its headers have the words that report writers add, as in Item Assigned Branch Name.
	qualified bool
}

// schemas lists the tables, in the order that chooseLayout prefers them.
func schemas() []schema {
	return []schema{
		transactionSchema(), loanCountSchema(), loanSchema(), holdSchema(), useSchema(),
		listSchema(), starSchema(), groupSchema(), copySchema(), itemSchema(), recordSchema(), librarySchema(),
	}
}

func (s schema) identifier() string { return cmp.Or(s.id, string(s.kind)) }

func (s schema) name() string { return cmp.Or(s.label, s.kind.Label()) }

func (s schema) suggestedBy(name string) bool {
	return containsAny(table.Normalise(path.Base(name)), s.hints...)
}

func (s schema) isUsage() bool {
	return slices.Contains([]catalog.DataKind{catalog.Loans, catalog.LoanCounts, catalog.Holds, catalog.Uses, catalog.Lists, catalog.StarRatings}, s.kind)
}

// layout is where a table has a schema's columns.
type layout struct {
	schema
	header  table.Header
	at      map[string]int
	years   []yearColumn
	hinted  bool             // the file's name suggests the schema, or a mapping names it
	mapping *catalog.Mapping // nil if the columns were found by their headers
	// aboutPeople rules out a list of patrons, whose id and title (Mrs) or code and name could pass for the catalogue's.
	aboutPeople bool
}

// findLayout finds the schema's columns in a header. No column of the file is taken for two.
func (s schema) findLayout(header table.Header, name string) layout {
	l := s.find(header, s.suggestedBy(name))
	l.aboutPeople = !s.isUsage() && seemsAboutPeople(header, name, l.hinted)
	return l
}

func (s schema) find(header table.Header, hinted bool) layout {
	l := layout{schema: s, header: header, at: map[string]int{}, hinted: hinted}
	for _, c := range s.columns {
		if c.name == loansInYear {
			l.findYearColumns()
			continue
		}
		headers := c.synonyms
		if !slices.Contains(headers, c.name) {
			headers = slices.Concat([]string{c.name}, headers)
		}
		l.take(c.name, headers...)
		for _, key := range header.Keys {
			if c.pattern != nil && c.pattern.MatchString(key) {
				l.take(c.name, key)
			}
		}
		if hinted {
			l.take(c.name, c.ifHinted...)
		}
	}
	for _, c := range s.columns {
		if c.qualified && !l.has(c.name) {
			l.takeQualified(c)
		}
	}
	if s.adjust != nil {
		s.adjust(&l)
	}
	return l
}

// take reads the first of the headers that is free as the column, unless that has been found already.
func (l layout) take(column string, headers ...string) {
	for _, candidate := range headers {
		if i := l.header.Index(candidate); i >= 0 && !l.has(column) && !l.reads(i) {
			l.at[column] = i
		}
	}
}

// takeQualified looks among the headers that no column has claimed exactly.
func (l layout) takeQualified(c column) {
	for _, suffix := range []string{"", "name", "nameactive", "description", "code", "codeactive"} {
		for i, key := range l.header.Keys {
			stem, found := strings.CutSuffix(key, suffix)
			bare := strings.TrimPrefix(strings.TrimPrefix(stem, "item"), "copy")
			matches := func(header string) bool { return slices.Contains([]string{stem, bare}, table.Normalise(header)) }
			if found && !l.reads(i) && (matches(c.name) || slices.ContainsFunc(c.synonyms, matches)) {
				l.at[c.name] = i
				return
			}
		}
	}
}

// rename reads what was found as one column as another.
func (l layout) rename(from, to string) {
	if l.has(from) && !l.has(to) {
		l.at[to] = l.at[from]
	}
	delete(l.at, from)
}

func (l layout) reads(index int) bool { return l.readAs(index) != "" }

// readAs names what one of the file's columns is read as, or gives "".
func (l layout) readAs(index int) string {
	for name, i := range l.at {
		if i == index {
			return name
		}
	}
	if slices.ContainsFunc(l.years, func(c yearColumn) bool { return c.at == index }) {
		return loansInYear
	}
	return ""
}

func (l layout) has(column string) bool {
	_, found := l.at[column]
	return found
}

func (l layout) hasAny(columns ...string) bool { return slices.ContainsFunc(columns, l.has) }

// headerKey is the normalised header of a column, or "".
func (l layout) headerKey(column string) string {
	if !l.has(column) {
		return ""
	}
	return l.header.Keys[l.at[column]]
}

// missing names the required columns that are not there.
func (l layout) missing() []string {
	var missing []string
	for _, choices := range l.needs {
		if !l.hasAny(choices...) {
			missing = append(missing, strings.Join(choices, " or "))
		}
	}
	return missing
}

func (l layout) fits() bool {
	return len(l.missing()) == 0 && !l.aboutPeople && (l.hinted || len(l.at) > 1 && l.header.Index(l.unless...) < 0)
}

// uses says what each column of the file is read as.
func (l layout) uses() []catalog.ColumnUse {
	uses := make([]catalog.ColumnUse, len(l.header.Names))
	for i := range uses {
		uses[i].As = l.readAs(i)
		uses[i].Header, uses[i].Patron = l.header.Names[i], uses[i].As == "" && isAboutPatron(l.header.Keys[i])
	}
	return slices.DeleteFunc(uses, func(use catalog.ColumnUse) bool { return use.Header == "" })
}
