package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
)

func recordSchema() schema {
	return schema{
		kind:  catalog.Records,
		hints: commaList("record, titles, bib, catalog, books"),
		columns: []column{
			named("id", "record, "+recordHeaders+", book id, identifier"),
			named("title", "book title, main title"),
			named("author", "authors, creator, main author, author name"),
			named("series", "series title"),
			named("subjects", "subject, subject headings, topics, keywords, tags"),
			named("summary", "description, abstract, synopsis"),
			named("publisher", "publishercode"),
			named("year", "publication year, pub year, year published, published, publication date, pub date, copyrightdate"),
			named("isbn", "isbn13, isbns, isbn10"),
			named("issn", "issns"),
			named("format", "material type, medium"),
			named("language", "lang, languages"),
			named("audience", "target audience"),
			named("url", "link, uri"),
			named("url_library", "link library"),
			named("source", "record source"),
			dated("created", "date created, create date, created at, date added, added"),
			hiddenColumn(), visibleColumn(),
		},
		needs: [][]string{{"id"}, {"title"}},
		key:   "id",
		row:   recordRow,
	}
}

func recordRow(c *cells) step {
	row := bib.Row{
		ID: c.id("id"), Title: c.text("title"), Author: c.get("author"), Series: c.get("series"), Subjects: c.get("subjects"),
		Summary: c.get("summary"), Publisher: c.get("publisher"), ISBN: c.id("isbn"), ISSN: c.id("issn"),
		Format: c.get("format"), Language: c.get("language"), Audience: c.get("audience"),
		URL: c.get("url"), URLLibrary: cmp.Or(c.get("url_library"), c.library), Source: c.get("source"), Created: c.time("created"),
		Hidden: c.hidden(),
	}
	if row.ID == "" {
		c.refuse("id", errors.New("it is empty"), "is empty")
	} else if row.Title == "" {
		c.refuse("title", errors.New("it is empty"), "is empty")
	}
	line, year := c.row.Line, c.get("year")
	row.Year = yearIn(year)
	built, notices := bib.Build(row)
	if year != "" && row.Year == 0 {
		notices = append(notices, fmt.Sprintf("year %q was not understood, and is left unknown", year))
	}
	described, err := bib.Describe(built, bib.Options{Zone: c.zone, Now: c.now})
	if err != nil {
		return reject(catalog.Records, line, "", err.Error())
	}
	return storeRecord(line, described, notices)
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
