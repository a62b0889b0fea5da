package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

func recordSchema() schema {
	return schema{
		kind:  catalog.Records,
		hints: commaList("record, titles, bib, catalog, books"),
		columns: slices.Concat([]column{named("id", "record, "+recordHeaders+", book id, identifier")}, descriptionColumns(), []column{
			named("source", "record source"),
			dated("created", "date created, create date, created at, date added, added"),
			hiddenColumn(), visibleColumn(),
		}, loanTotalColumns()),
		needs: [][]string{{"id"}, {"title"}},
		key:   "id",
		row:   recordRow,
	}
}

// descriptionColumns describe a title.
func descriptionColumns() []column {
	return []column{
		named("title", "book title, main title, title name, browse title, instance title, title/subtitle"),
		named("author", "authors, creator, main author, author name, primary author, browse author, contributors, author surname, author last name"),
		named("series", "series title"),
		named("subjects", "subject, subject headings, topics, keywords, tags"),
		named("summary", "description, abstract, synopsis"),
		named("publisher", "publishercode"),
		named("year", "publication year, pub year, year published, published, publication date, pub date, copyrightdate"),
		named("isbn", "isbn13, isbns, isbn10, standard number, isbn number, isbn no, isbn/issn"),
		named("issn", "issns"),
		named("format", "material type, medium"),
		named("language", "lang, languages"),
		named("audience", "target audience"),
		named("url", "link, uri"),
		named("url_library", "link library"),
	}
}

func recordRow(c *cells) step {
	row := c.description()
	row.ID, row.Source, row.Hidden = c.record("id"), c.get("source"), c.hidden()
	if row.ID == "" {
		c.refuse("id", errors.New("it is empty"), "is empty")
	} else if row.Title == "" {
		c.refuse("title", errors.New("it is empty"), "is empty")
	}
	store := c.storeDescription(row)
	line, counts := c.row.Line, c.loanTotals(load.Subject{Record: row.ID})
	if counts == nil {
		return store
	}
	return inSequence([]step{store, func(ctx context.Context, f *load.File) error { return storeLoanCounts(ctx, f, line, counts) }})
}

// description reads all but a record's id, source and visibility.
func (c *cells) description() bib.Row {
	row := bib.Row{
		Title: c.text("title"), Author: c.get("author"), Series: c.get("series"), Subjects: c.get("subjects"),
		Summary: c.get("summary"), Publisher: c.get("publisher"), ISBN: c.standardNumber("isbn"), ISSN: c.standardNumber("issn"),
		Format: c.get("format"), Language: c.get("language"), Audience: c.get("audience"), Year: yearIn(c.get("year")),
		URL: c.get("url"), URLLibrary: cmp.Or(c.library("url_library"), c.defaultLibrary), Created: c.time("created"),
	}
	if year := c.get("year"); year != "" && row.Year == 0 {
		c.notices = append(c.notices, fmt.Sprintf("year %q was not understood, and is left unknown", year))
	}
	if c.layout.mapping != nil {
		tidyPresetRow(&row, c.layout.mapping.Name)
	}
	return row
}

// standardNumber reads an ISBN or ISSN. A record is of use without it, so one that a spreadsheet has spoilt is only left out.
func (c *cells) standardNumber(column string) string {
	number, err := identifier(strings.Trim(c.get(column), "[]"))
	if err != nil {
		c.notices = append(c.notices, "an "+strings.ToUpper(column)+" was left out, since a spreadsheet has shortened it to scientific notation "+
			"or an error: export the file again with that column formatted as text")
	}
	return number
}

// impliedMark is a subfield in the records that are only implied by a table; see load.Implied.
var impliedMark = marc.Data("", ' ', ' ').With('k', "implied").Data

func (c *cells) storeDescription(row bib.Row) step {
	built, notices := bib.Build(row)
	if c.implied {
		at := slices.IndexFunc(built.Fields, func(f marc.Field) bool { return strings.HasPrefix(f.Data, string(bib.BuiltMark())) })
		built.Fields[at].Data += impliedMark
	}
	described, err := bib.Describe(built, bib.Options{Zone: c.zone, Now: c.now, WithoutItems: true})
	if err != nil {
		return reject(catalog.Records, c.row.Line, "", err.Error())
	}
	return storeRecord(c.row.Line, described, notices)
}

var (
	wholeYear = regexp.MustCompile(`^(\d)[,. \x{a0}\x{202f}']?(\d{1,3})([.,]0+)?$`)
	yearPart  = regexp.MustCompile(`(?:^|\D)(\d{4})(?:\D|$)`)
)

// yearIn reads "1984", a spreadsheet's "1,984" or "1984.0", "c1984" and "1984-05-01". It gives 0 for anything else.
func yearIn(cell string) int {
	digits := ""
	if parts := wholeYear.FindStringSubmatch(cell); parts != nil {
		digits = parts[1] + parts[2]
	} else if parts := yearPart.FindStringSubmatch(cell); parts != nil {
		digits = parts[1]
	}
	year, _ := strconv.Atoi(digits)
	return year
}
