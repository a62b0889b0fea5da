package bib

import (
	"cmp"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
)

// ForExchange is a record as other systems are given it: MARC 21, with only what patrons may see.
// Its 001 is its id, and each copy is an 852, so that Describe reads both back with no options.
func ForExchange(detail *catalog.Detail, tree catalog.Tree) (marc.Record, error) {
	record, err := marc.Unpack(detail.Record.MARC)
	if err != nil {
		return record, err
	}
	if isUNIMARC(record) {
		record = fromUNIMARC(record)
	}
	record = withControlNumber(withoutHiddenLinks(Public(record), tree), detail.Record.Code)
	var copies []marc.Field
	for _, c := range detail.Copies {
		library, _ := tree.Get(c.Library)
		copies = append(copies, marc.Data("852", ' ', ' ').With('b', library.Code).With('b', library.Code).
			With('c', c.Location).With('j', c.CallNumber).With('p', c.Barcode).With('z', portableStatus(c)))
	}
	return withFields(record, copies...), nil
}

// withFields inserts fields that have one tag, before the first field with a later tag.
func withFields(record marc.Record, fields ...marc.Field) marc.Record {
	if len(fields) == 0 {
		return record
	}
	at := slices.IndexFunc(record.Fields, func(f marc.Field) bool { return f.Tag > fields[0].Tag })
	if at < 0 {
		at = len(record.Fields)
	}
	record.Fields = slices.Insert(record.Fields, at, fields...)
	return record
}

// withControlNumber puts the id in 001. Another system's number moves to 035, as MARC 21 advises.
func withControlNumber(record marc.Record, id string) marc.Record {
	former, agency := IDField{tag: "001"}.find(record), IDField{tag: "003"}.find(record)
	if former == id {
		return record
	}
	record.Fields = slices.DeleteFunc(record.Fields, func(f marc.Field) bool { return f.Tag == "001" || f.Tag == "003" })
	record = withFields(record, marc.Control("001", id))
	if agency != "" && former != "" {
		former = "(" + agency + ")" + former
	}
	if former == "" || slices.ContainsFunc(record.Fields, func(f marc.Field) bool { return f.Tag == "035" && f.Get('a') == former }) {
		return record
	}
	return withFields(record, marc.Data("035", ' ', ' ').With('a', former))
}

// withoutHiddenLinks takes hidden libraries out of each 856, and drops one that belongs only to them.
func withoutHiddenLinks(record marc.Record, tree catalog.Tree) marc.Record {
	var kept []marc.Field
	for _, field := range record.Fields {
		if field.Tag == "856" && field.Get('9') != "" {
			field = field.Filter(func(code byte, value string) bool {
				library, _ := tree.ByCode(LinkOwner(value))
				return code != '9' || !library.Hidden || library.Parent == 0
			})
			if field.Get('9') == "" {
				continue
			}
		}
		kept = append(kept, field)
	}
	record.Fields = kept
	return record
}

// portableStatus is the library's own word for a status, unless a reader without its mappings would misunderstand that.
func portableStatus(c catalog.Copy) string {
	status, _ := catalog.ParseStatus(c.Status)
	switch understood := status.Available == c.Available && status.OnLoan == c.OnLoan && !status.Hidden; {
	case understood:
		return cmp.Or(strings.TrimSpace(c.Status), catalog.StatusAvailable.Label())
	case c.Available:
		return catalog.StatusAvailable.Label()
	case c.OnLoan:
		return catalog.StatusOnLoan.Label()
	}
	return "Unavailable"
}

// LanguageCode is the MARC code of a language that is given by any code or by its English name.
func LanguageCode(name string) (code string, known bool) {
	codes := new(builder).languages(name)
	if len(codes) != 1 {
		return "", false
	}
	return codes[0], true
}
