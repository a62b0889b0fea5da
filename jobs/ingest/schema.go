package ingest

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/table"
)

// schema is one kind of table.
type schema struct {
	kind    catalog.DataKind
	label   string   // empty for the kind's
	hints   []string // words in a file's name that suggest it
	columns []column
	needs   [][]string // it must have a column from each of these
	unless  []string   // headers that rule it out, if its name does not suggest it
	key     string     // the column that identifies a row
	row     func(*cells) step
}

// column is something that a table may say of each row.
type column struct {
	name     string
	synonyms []string // other headers for it, the surest first
	vague    []string // headers that mean it only in a file whose name suggests the table
	date     bool
}

// schemas lists the tables. Of those that fit a header, the first that the
// file's name suggests is taken, or else the first.
func schemas() []schema {
	return []schema{
		transactionSchema(), loanSchema(), loanCountSchema(), holdSchema(), useSchema(),
		listSchema(), groupSchema(), itemSchema(), recordSchema(), librarySchema(),
	}
}

func (s schema) name() string {
	if s.label != "" {
		return s.label
	}
	return s.kind.Label()
}

func (s schema) suggestedBy(name string) bool {
	name = table.Normalise(path.Base(name))
	return slices.ContainsFunc(s.hints, func(hint string) bool { return strings.Contains(name, hint) })
}

// layout is where a table has a schema's columns.
type layout struct {
	schema
	header table.Header
	at     map[string]int
	hinted bool
	// aboutPeople rules out a list of patrons, whose id and title (Mrs) or code and name could pass for the catalogue's.
	aboutPeople bool
}

// lay finds the schema's columns in a header. No column of the file is taken for two.
func (s schema) lay(header table.Header, name string) layout {
	l := layout{schema: s, header: header, at: map[string]int{}, hinted: s.suggestedBy(name)}
	l.aboutPeople = !s.isUsage() && seemsAboutPeople(header, name, l.hinted)
	taken := map[int]bool{}
	for _, c := range s.columns {
		headers := c.synonyms
		if !slices.Contains(headers, c.name) {
			headers = slices.Concat([]string{c.name}, headers)
		}
		if l.hinted {
			headers = slices.Concat(headers, c.vague)
		}
		for _, candidate := range headers {
			if i := header.Index(candidate); i >= 0 && !taken[i] {
				l.at[c.name], taken[i] = i, true
				break
			}
		}
	}
	return l
}

func (l layout) has(column string) bool {
	_, found := l.at[column]
	return found
}

// missing names the required columns that are not there.
func (l layout) missing() []string {
	var missing []string
	for _, choices := range l.needs {
		if !slices.ContainsFunc(choices, l.has) {
			missing = append(missing, strings.Join(choices, " or "))
		}
	}
	return missing
}

func (l layout) fits() bool {
	return len(l.missing()) == 0 && !l.aboutPeople && (l.hinted || len(l.at) > 1 && l.header.Index(l.unless...) < 0)
}

// chooseLayout decides which table a header belongs to.
func chooseLayout(header table.Header, name string) (layout, bool) {
	var fitting []layout
	usage := false // the name suggests it
	for _, s := range schemas() {
		l := s.lay(header, name)
		// A report of items on loan has the word in its name too, but no owner.
		if l.fits() && l.hinted && (len(fitting) == 0 || s.kind != catalog.Items || l.has("owner")) {
			return l, true
		}
		usage = usage || l.hinted && s.isUsage()
		// Loans whose date has an unknown header must not pass for items, and overwrite them.
		if l.fits() && (s.isUsage() || !usage) {
			fitting = append(fitting, l)
		}
	}
	if len(fitting) == 0 {
		return layout{}, false
	}
	return fitting[0], true
}

func (s schema) isUsage() bool {
	return s.kind == catalog.Loans || s.kind == catalog.LoanCounts || s.kind == catalog.Holds || s.kind == catalog.Uses || s.kind == catalog.Lists
}

// explainHeader says why a table was not recognised. It quotes nothing, since
// the likeliest header may really be a row about a patron.
func explainHeader(header table.Header, name string) error {
	var nearest layout
	for _, s := range schemas() {
		l := s.lay(header, name)
		if l.aboutPeople && len(l.missing()) == 0 && len(l.at) > 1 {
			return notData{fmt.Sprintf("its name or columns say that it is about patrons, whom Laurel never stores; "+
				"if it really is a table of %s, name it %s.csv", s.name(), s.name())}
		}
		if len(l.missing()) > 0 && (l.hinted && !nearest.hinted || l.hinted == nearest.hinted && len(l.at) > len(nearest.at)) {
			nearest = l
		}
	}
	why := fmt.Sprintf("a table of %s needs a column named %s, and line %d has none",
		nearest.name(), strings.Join(nearest.missing(), ", and one named "), header.Line)
	switch {
	case nearest.hinted && (len(nearest.at) > 0 || len(header.Names) > 1):
		return catalog.Errorf(catalog.Invalid, "%s", why)
	case len(nearest.at) > 1:
		return notData{why}
	}
	return notData{"it is not MARC, a COUNTER report or a list of badges, and has no header row that Laurel knows"}
}

// uses says what each column of the file is read as.
func (l layout) uses() []catalog.ColumnUse {
	uses := make([]catalog.ColumnUse, len(l.header.Names))
	for name, i := range l.at {
		uses[i].As = name
	}
	for i := range uses {
		uses[i].Header, uses[i].Patron = l.header.Names[i], uses[i].As == "" && isAboutPatron(l.header.Keys[i])
	}
	return slices.DeleteFunc(uses, func(use catalog.ColumnUse) bool { return use.Header == "" })
}
