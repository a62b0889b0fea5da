package ingest

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/table"
)

// mappingRemedy ends the error for a table that is not understood.
const mappingRemedy = "map its columns on the Import page, or give --mapping"

// choice is the table that a header belongs to, and the other that it could be if that is in doubt.
type choice struct {
	layout
	alternative string
}

// chooseLayout decides which table a header belongs to. Of those that fit, it is
// the first that the file's name suggests, or else the first.
func chooseLayout(header table.Header, name string) (choice, bool) {
	if l, found := presetLayout(header); found {
		return choice{layout: l}, true
	}
	var fitting []layout
	usageByName := false
	for _, s := range schemas() {
		l := s.findLayout(header, name)
		usageByName = usageByName || l.hinted && s.isUsage()
		if l.fits() {
			fitting = append(fitting, l)
		}
	}
	if chosen, found := chooseForItemReport(fitting); found {
		return chosen, true
	}
	counts, counted := layoutOf(fitting, catalog.LoanCounts)
	_, titled := layoutOf(fitting, catalog.Records)
	fitting = slices.DeleteFunc(fitting, func(l layout) bool {
		switch {
		case l.kind == catalog.LoanCounts: // A table of records reads undated counts too.
			return titled && !usageByName && !l.hasPeriod()
		case l.kind == catalog.Loans: // A row with a count is not one loan.
			return counted && !l.hasAny("checkin", "id", "type")
		case counted && counts.hasPeriod():
			return true
		case l.id == copiesTable && l.has("record") && !l.hasAny("barcode", "item_number") && containsAny(table.Normalise(path.Base(name)), "records", "bibs"):
			return true // Its items are in another file.
		}
		// Loans whose date has an unknown header must not pass for items, and overwrite them.
		return usageByName && !l.isUsage() || counted && l.kind == catalog.Items
	})
	if len(fitting) == 0 {
		return choice{}, false
	}
	// A report of items on loan has the word in its name too, but no owner.
	byName := slices.IndexFunc(fitting, func(l layout) bool {
		return l.hinted && (l.kind != catalog.Items || l.has("owner") || !fitting[0].isUsage())
	})
	chosen := choice{layout: fitting[max(byName, 0)]}
	if isLogOf(fitting[0], chosen.layout) {
		return choice{layout: fitting[0]}, true
	}
	if items, found := layoutOf(fitting, catalog.Items); found && chosen.kind == catalog.Loans && !chosen.hinted &&
		items.has("status") && !chosen.hasAny("checkin", "id", "type") {
		chosen.alternative = items.name()
	}
	return chosen, true
}

// isLogOf reports a log of transactions that is named for loans, whose returns and renewals would each pass for one.
func isLogOf(log, loans layout) bool {
	return log.id == transactionsTable && log.headerKey("type") != "type" &&
		loans.headerKey("checkout") == log.headerKey("datetime") && !loans.has("checkin")
}

// chooseForItemReport recognises a report on the collection, whose rows have each
// copy's count of loans and often the date of its last one.
func chooseForItemReport(fitting []layout) (choice, bool) {
	items, found := layoutOf(fitting, catalog.Items)
	if !found || !items.hasLoanCounts() || !items.hasAny("owner", "status", "call_number", "location", "title") {
		return choice{}, false
	}
	counts, counted := layoutOf(fitting, catalog.LoanCounts)
	if counted && counts.hasPeriod() && !items.has("status") {
		return choice{}, false
	}
	// A chart of the most borrowed titles must not add a record and a copy for each.
	if counted && !items.hasAny("barcode", "item_number", "record", "copies") {
		switch {
		case items.header.Index("rank", "ranking") >= 0:
			return choice{layout: counts}, true
		case items.hinted || items.hasAny("call_number", "location", "status"):
		case counts.hinted:
			return choice{layout: counts}, true
		default:
			return choice{items, counts.name()}, true
		}
	}
	switch loans, found := layoutOf(fitting, catalog.Loans); {
	case found && loans.hasAny("checkin", "id", "type") && !items.hinted:
		return choice{}, false
	case found && loans.hinted && !items.hinted:
		return choice{items, loans.name()}, true
	}
	return choice{layout: items}, true
}

func layoutOf(layouts []layout, kind catalog.DataKind) (layout, bool) {
	if i := slices.IndexFunc(layouts, func(l layout) bool { return l.kind == kind }); i >= 0 {
		return layouts[i], true
	}
	return layout{}, false
}

// check returns the question to ask if the choice is in doubt. It may read the first rows.
func (c choice) check(rows *table.Reader) error {
	if at := c.unreadCount(); at >= 0 {
		return catalog.Errorf(catalog.Invalid, "its column %q seems to count %s, but each row would be read as one; "+
			"export a row for each, or if that is what it has, %s", c.header.Names[at], c.name(), mappingRemedy)
	}
	if c.alternative == "" && c.mightBeEvents() && c.hasUnreadDates(rows) {
		c.alternative = "loans or other dated events"
	}
	if c.alternative == "" {
		return nil
	}
	return catalog.Errorf(catalog.Invalid, "it could be a table of %s or of %s, and to guess could overwrite data; "+
		"say which in its name (items.csv, loans.csv), or %s", c.name(), c.alternative, mappingRemedy)
}

// isLoanFlag reports a column such as Checked out that passed for the date of a loan, but has yes, no or nothing. It may read rows.
func (c choice) isLoanFlag(rows *table.Reader) bool {
	if c.mapping != nil || c.hinted || !slices.Contains([]string{"checkedout", "borrowed", "loaned", "issued"}, c.headerKey("checkout")) {
		return false
	}
	for read := 0; ; read++ {
		row, err := rows.Next()
		if err != nil && !table.IsRowError(err) {
			return read > 0
		}
		if cell := row.Get(c.at["checkout"]); cell != "" {
			_, err := table.Bool(cell)
			return err == nil
		}
	}
}

// withoutLoanDate chooses again, once isLoanFlag has ruled out a table of loans.
func (c choice) withoutLoanDate(name string) choice {
	header := c.header
	header.Keys = slices.Clone(header.Keys)
	header.Keys[c.at["checkout"]] = "onloan"
	if chosen, found := chooseLayout(header, name); found {
		return chosen
	}
	return c
}

// unreadCount finds a column that shows the rows of holds or uses to be totals, or gives -1.
func (l layout) unreadCount() int {
	if l.mapping != nil || l.kind != catalog.Holds && l.kind != catalog.Uses || l.has("id") {
		return -1
	}
	return l.header.Index("count", "total", "qty", "quantity", "holds", "holds placed", "number of holds", "uses", "number of uses", "use count")
}

// mightBeEvents reports a table of items that says nothing that a loan could not.
func (l layout) mightBeEvents() bool {
	return l.kind == catalog.Items && !l.hinted && l.has("record") && !l.has("status") && !l.hasLoanCounts()
}

// hasUnreadDates looks for a column that could say when something was lent. A
// table with an owner is probably items, so there the dates must have a time of day.
func (l layout) hasUnreadDates(rows *table.Reader) bool {
	const rowsRead = 20
	for range rowsRead {
		row, err := rows.Next()
		if err != nil && !table.IsRowError(err) {
			return false
		}
		for i, key := range l.header.Keys {
			cell := row.Get(i)
			// A price or a count could pass for a spreadsheet's date.
			if _, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err == nil && !strings.HasPrefix(cell, "20") || len(cell) < len("1/2/24") {
				continue
			}
			if l.reads(i) || l.has("owner") && !strings.Contains(cell, ":") ||
				containsAny(key, "last", "creat", "modif", "updat", "edit", "invent", "publi", "acqui", "receiv", "catalog", "purchas", "seen", "stamp") {
				continue
			}
			if _, err := table.ParseTime(cell, time.UTC, ""); err == nil || errors.Is(err, table.ErrDateOrder) {
				return true
			}
		}
	}
	return false
}

// nearestLayout is the table that a header comes closest to without fitting.
func nearestLayout(header table.Header, name string) (nearest layout) {
	for _, s := range schemas() {
		l := s.findLayout(header, name)
		if s.kind == catalog.LoanCounts && !l.hasLoanCounts() && !l.has("count") || s.id == copiesTable && !l.has("title") {
			continue // Its other columns are those of a commoner table.
		}
		closer := len(l.at) > len(nearest.at) || len(l.at) == len(nearest.at) && len(l.missing()) < len(nearest.missing())
		if len(l.missing()) > 0 && (l.hinted && !nearest.hinted || l.hinted == nearest.hinted && closer) {
			nearest = l
		}
	}
	return nearest
}

// explainHeader says why a table was not recognised. It quotes nothing, since
// the likeliest header may really be a row about a patron.
func explainHeader(header table.Header, name string) error {
	for _, s := range schemas() {
		if l := s.findLayout(header, name); l.aboutPeople && len(l.missing()) == 0 && len(l.at) > 1 {
			return notData{fmt.Sprintf("its name or columns say that it is about patrons, whom Laurel never stores; "+
				"if it really is a table of %s, name it %s.csv", s.name(), s.identifier())}
		}
	}
	nearest := nearestLayout(header, name)
	why := fmt.Sprintf("a table of %s needs a column named %s, and line %d has none; %s",
		nearest.name(), strings.Join(nearest.missing(), ", and one named "), header.Line, mappingRemedy)
	switch {
	case nearest.hinted && (len(nearest.at) > 0 || len(header.Names) > 1):
		return catalog.Errorf(catalog.Invalid, "%s", why)
	case len(nearest.at) > 1:
		return notData{why}
	case len(header.Names) > 1:
		return notData{"it is not MARC, a COUNTER report or a list of badges, and has no header row that Laurel knows; if it is a table, " + mappingRemedy}
	}
	return notData{"it is not MARC, a COUNTER report or a list of badges, and has no header row that Laurel knows"}
}
