package ingest

import "strings"

// named is a column, with its other headers separated by commas.
func named(name, synonyms string) column { return column{name: name, synonyms: commaList(synonyms)} }

// dated is a column of dates.
func dated(name, synonyms string) column {
	c := named(name, synonyms)
	c.date = true
	return c
}

// orVaguely adds headers that count only in a file whose name suggests the table.
func (c column) orVaguely(headers string) column {
	c.vague = commaList(headers)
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
	recordHeaders  = "record id, record number, record no, bib, bib id, bib number, bib no, bib record, bib record id, biblionumber, biblio id, title id, control number, tcn, mms id"
	barcodeHeaders = "item barcode, copy barcode, barcode, barcode number, item id, copy id"
	libraryHeaders = "library code, branchcode, branch, circ lib, org unit"
	vagueDates     = "date, datetime, timestamp, time, transaction date"
)

func recordColumn() column     { return named("record", recordHeaders) }
func barcodeColumn() column    { return named("barcode", barcodeHeaders).orVaguely("item, copy") }
func itemNumberColumn() column { return named("item_number", "item no") }

// Systems say either what patrons may not see or what they may.
func hiddenColumn() column {
	return named("hidden", "suppressed, suppress, opac suppressed, suppress in opac, suppress from discovery, shadowed")
}
func visibleColumn() column { return named("visible", "opac visible") }
