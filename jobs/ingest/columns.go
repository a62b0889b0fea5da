package ingest

import (
	"regexp"
	"strings"
)

// named is a column, with its other headers separated by commas.
func named(name, synonyms string) column { return column{name: name, synonyms: commaList(synonyms)} }

// dated is a column of dates.
func dated(name, synonyms string) column {
	c := named(name, synonyms)
	c.date = true
	return c
}

// orIfHinted adds headers that count only in a file whose name suggests the table.
func (c column) orIfHinted(headers string) column {
	c.ifHinted = commaList(headers)
	return c
}

// orQualified adds the column's headers with Item or Copy before them, and Name, Description or Code after.
func (c column) orQualified() column {
	c.qualified = true
	return c
}

// like adds the headers that match a pattern.
func (c column) like(pattern *regexp.Regexp) column {
	c.pattern = pattern
	return c
}

func commaList(text string) []string {
	if text == "" {
		return nil
	}
	return strings.Split(text, ", ")
}

// Headers that several tables share. A file may have a patron's barcode too,
// so a header that says whose it is comes before the bare word.
const (
	recordHeaders = "record id, record number, record no, bib, bib id, bib number, bib no, bib record, bib record id, biblionumber, biblio id, title id, control number, tcn, mms id, " +
		"record #(biblio), record #(bibliographic), bibnum, bibliographic record id, associated bib record id, bib control number, catalog key, cat key, instance hrid"
	barcodeHeaders = "item barcode, copy barcode, barcode, barcode number, item id, copy id"
	libraryHeaders = "library code, branchcode, branch, circ lib, org unit"
	genericDates   = "date, datetime, timestamp, time, transaction date"
)

func recordColumn() column  { return named("record", recordHeaders) }
func barcodeColumn() column { return named("barcode", barcodeHeaders).orIfHinted("item, copy") }
func itemNumberColumn() column {
	return named("item_number", "item no, record #(item), item record id, item record number, item hrid, physical item id")
}

// Systems say either what patrons may not see or what they may.
func hiddenColumn() column {
	return named("hidden", "suppressed, suppress, opac suppressed, suppress in opac, suppress from discovery, suppressed from discovery, discovery suppress, shadowed")
}
func visibleColumn() column { return named("visible", "opac visible, display in pac") }
