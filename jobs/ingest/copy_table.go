package ingest

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/table"
)

const copiesTable = "copies"

// maxCopies is the most copies that one row may stand for.
const maxCopies = 1000

// copiesHeader matches Qty, # of Copies, Total Copies and their like.
var copiesHeader = regexp.MustCompile(`^(quantity|qty|copycount|(total)?(number|num|no)?(of)?copies(owned|held)?)$`)

// copySchema is a whole catalogue in one table, with a row for each copy that repeats its title.
func copySchema() schema {
	barcode := barcodeColumn()
	barcode.synonyms = append(barcode.synonyms, commaList("accession number, accession no")...)
	return schema{
		kind:  catalog.Items,
		id:    copiesTable,
		label: "titles and copies",
		hints: slices.Concat(itemSchema().hints, recordSchema().hints, commaList("inventory, stock, shelflist, library")),
		columns: slices.Concat([]column{barcode, itemNumberColumn(), named("record", recordHeaders+", id, book id, identifier")}, itemColumns(),
			descriptionColumns(), []column{named("copies", "").like(copiesHeader), dated("created", "entry date")}),
		needs:  [][]string{{"title"}, {"barcode", "item_number", "record", "author", "isbn"}},
		unless: commaList(checkinHeaders),
		adjust: requireCopies,
		key:    "barcode",
		row:    copyRow,
	}
}

// requireCopies rules out a table of records, and a mere list of books.
func requireCopies(l *layout) {
	if l.headerKey("circ_modifier") == "materialtype" && !l.has("format") && !l.has("record") {
		l.rename("circ_modifier", "format")
	}
	shelved := l.hinted || l.hasAny("call_number", "location", "copies", "status") || l.has("author") && l.has("isbn")
	if l.has("record") {
		// A report on a library system's records counts copies that come with their barcodes in another file.
		shelved = l.has("copies") && l.hasOwnIDs()
	}
	if !l.hasAny("barcode", "item_number") && !shelved {
		delete(l.at, "title")
	}
}

// hasOwnIDs reports ids that are the table's own, which make it a catalogue and not a report on one.
func (l layout) hasOwnIDs() bool {
	return slices.Contains([]string{"id", "bookid", "identifier"}, cmp.Or(l.headerKey("record"), l.headerKey("id")))
}

// hasUnreadCopies reports a table of records that says how many copies each has.
func (l layout) hasUnreadCopies() bool {
	return l.kind == catalog.Records && l.mapping == nil && slices.ContainsFunc(l.header.Keys, copiesHeader.MatchString)
}

func copyRow(c *cells) step {
	item, known := c.item()
	row := c.description()
	if !c.layout.has("record") {
		item.Record = derivedID(row)
		c.noticeSharedISBN(item.Record, row.Title)
	}
	row.ID = item.Record
	var steps []step
	switch {
	case row.ID == "":
		c.refuse("record", errors.New("it is empty"), "is empty")
	case row.Title == "" && !c.layout.has("record"):
		c.refuse("title", errors.New("it is empty"), "is empty")
	case c.layout.has("barcode") && c.onlyFilled("title"): // a footer, most likely
		c.refuse("title", errors.New("it is all that the row has"), "is all that the row has")
	case row.Title != "" && row.ID != c.lastRecord:
		steps, c.lastRecord = append(steps, c.storeDescription(row)), row.ID
	}
	if c.cause != "" {
		c.lastRecord = ""
		return nil
	}
	if item.Barcode != "" {
		if copies, _ := table.Count(c.get("copies")); copies > 1 {
			c.notices = append(c.notices, "a row with a barcode is one copy, whatever its number of copies; give any others rows of their own")
		}
		return inSequence(append(steps, c.storeItem(item, known)))
	}
	// Copies without barcodes are numbered within their record, so that they are the same ones at the next import.
	for n := range c.copies() {
		c.numbered[row.ID]++
		item.Barcode = fmt.Sprintf("#%s-%d", row.ID, c.numbered[row.ID])
		if n == 0 {
			steps = append(steps, c.storeItem(item, known))
			continue
		}
		line, another := c.row.Line, item // The row's loans are counted once.
		steps = append(steps, func(ctx context.Context, f *load.File) error { return f.Item(ctx, line, another) })
	}
	return inSequence(steps)
}

// noticeSharedISBN speaks up when a row joins a record that has another title.
func (c *cells) noticeSharedISBN(id, title string) {
	first, seen := c.titles[id]
	switch {
	case !seen:
		c.titles[id] = title
	case title != "" && table.Normalise(first) != table.Normalise(title):
		c.notices = append(c.notices, fmt.Sprintf("%.60q has the ISBN of %.60q, and became a copy of it; if they differ, correct the ISBN", title, first))
	}
}

func (c *cells) onlyFilled(column string) bool {
	for i, cell := range c.row.Cells {
		if cell != "" && i != c.layout.at[column] {
			return false
		}
	}
	return true
}

func (c *cells) copies() int {
	if c.get("copies") == "" {
		return 1
	}
	copies, err := table.Count(c.get("copies"))
	if err != nil || copies > maxCopies {
		plainly := fmt.Sprintf("is not a whole number up to %d", maxCopies)
		c.refuse("copies", fmt.Errorf("%q %s", c.get("copies"), plainly), plainly)
		c.lastRecord = ""
		return 0
	}
	return int(copies)
}

// derivedID is the same for the rows that have one ISBN or, without that, one title, author and format.
func derivedID(row bib.Row) string {
	first, _, _ := strings.Cut(strings.NewReplacer(",", ";", "|", ";").Replace(row.ISBN), ";")
	identity := longISBN(strings.TrimSpace(first))
	if identity == "" || isPlaceholderISBN(identity) {
		// The words of a name are sorted, so that "Austen, Jane" is "Jane Austen".
		name := strings.Fields(strings.ReplaceAll(row.Author, ",", " "))
		for i, word := range name {
			name[i] = table.Normalise(word)
		}
		slices.Sort(name)
		identity = strings.Join([]string{table.Normalise(row.Title), strings.Join(name, ""), table.Normalise(row.Format)}, "\x00")
	}
	sum := sha256.Sum256([]byte(identity))
	return "x" + hex.EncodeToString(sum[:8])
}

// isPlaceholderISBN reports what people type for a book that has none, such as 0000000000. It takes 13 digits.
func isPlaceholderISBN(isbn string) bool {
	number := isbn[3:12]
	return strings.Trim(number, number[:1]) == "" || number == "123456789" || number == "012345678"
}
