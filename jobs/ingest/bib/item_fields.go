package bib

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"laurel/jobs/ingest/marc"
)

// Item fields are local, so a tag alone does not say whose field it is.

// isKohaItem tells Koha's 952 from the order data and notes that others keep
// there. Outside a record of Koha's it needs a branch code and two more signs.
func isKohaItem(f marc.Field, record marc.Record) bool {
	owner, library := f.Get('a'), f.Get('b')
	signs := 0
	for _, sign := range [...]bool{
		isBarcode(f.Get('p')), atoi(f.Get('9')) > 0, isKohaCode(f.Get('y')), owner != "" && owner == library,
		atoi(f.Get('0')) >= 0 && atoi(f.Get('1')) >= 0,
	} {
		if sign {
			signs++
		}
	}
	if signs >= 2 && (isKohaCode(owner) || isKohaCode(library)) || signs >= 3 {
		return true
	}
	return (atoi(f.Get('9')) > 0 || isBarcode(f.Get('p'))) && slices.ContainsFunc(record.Fields, func(f marc.Field) bool { return kohaID(f) != "" })
}

// isKohaCode reports whether text could be the code of a branch or an item type, which has at most ten characters.
func isKohaCode(text string) bool {
	return text != "" && len(text) <= 10 && !strings.ContainsAny(text, " &,")
}

var price = regexp.MustCompile(`^\D{0,4}\d+[.,]\d\d\D{0,4}$`)

func isBarcode(text string) bool {
	return text != "" && (!strings.ContainsAny(text, ".,") || !price.MatchString(text))
}

// isEvergreenItem tells Evergreen's 852 from a standard one, which may also
// repeat $b, for the levels of a location, but has its class number in $h.
func isEvergreenItem(f marc.Field) bool {
	owner, library := evergreenLibraries(f)
	return owner != "" && library != "" && f.Get('p') != "" && f.Get('h') == ""
}

// listsUnsetFlags recognises the 852 of Evergreen's staff client, which names
// even the flags that are not set. That export appends its items to the stored
// record, whose last field is the 901. So one before the 901 came in with the
// record, perhaps from another library, and nothing has kept it up to date.
func listsUnsetFlags(f marc.Field) bool {
	for code, flag := range f.Subfields() {
		if code == 'x' && (flag == "nonreference" || flag == "circulating" || flag == "visible") {
			return true
		}
	}
	return false
}

func evergreenLibraries(f marc.Field) (owner, library string) {
	for code, value := range f.Subfields() {
		if code == 'b' && owner == "" {
			owner = strings.TrimSpace(value)
		} else if code == 'b' {
			return owner, strings.TrimSpace(value)
		}
	}
	return owner, ""
}

func isEvergreenFlag(value string) bool {
	switch value {
	case "reference", "nonreference", "holdable", "unholdable", "circulating", "noncirculating", "visible", "hidden":
		return true
	}
	return false
}

// noticeUnreadItems names the mapping for a field that seems to hold items, in a
// record that gave none. Of several such fields it takes the last that a preset fits.
func (d *describer) noticeUnreadItems() {
	var tag, mapping string
	for _, f := range d.source.Fields {
		if f.IsControl() || f.Tag < "900" && f.Tag != "852" && f.Tag != "876" {
			continue
		}
		if likely := likelyMapping(f); itemPresets[likely] != "" || likely != "" && mapping == "" {
			tag, mapping = f.Tag, likely
		}
	}
	if mapping != "" {
		d.notice(fmt.Sprintf("field %s seems to hold items, which were not read; to read them, set --item-field to %[1]s:%s", tag, mapping))
	}
}

// likelyMapping is the preset or the subfields with which a field could be read as an item, or "".
func likelyMapping(f marc.Field) string {
	hasAll := func(codes string) bool {
		return !slices.ContainsFunc([]byte(codes), func(code byte) bool { return f.Get(code) == "" })
	}
	switch {
	// 938 is OCLC's field for vendors' numbers.
	case f.Tag == "852" && (!hasAll("p") || listsUnsetFlags(f)), f.Tag == "901", f.Tag == "938", f.Tag == builtTag && f.Get('2') == builtMark:
		return ""
	case f.Tag == "852" && (hasAll("a") && !hasAll("c") || strings.Contains(f.Data, "FSC@")):
		return destiny
	case f.Tag == "852":
		return "barcode=p,owner=b,location=c,call_number=khim"
	case f.Tag == "876" && hasAll("p"):
		return alma
	case strings.HasPrefix(f.Get('y'), ".i"), f.Tag == "945" && hasAll("il"):
		return sierra
	case hasAll("ilm"):
		return symphony
	case f.Tag == "952" && hasAll("ap") && isBarcode(f.Get('p')):
		return "koha"
	case f.Tag == "995" && hasAll("f"):
		return "unimarc"
	}
	for code, value := range f.Subfields() {
		if has("bgimp", code) && len(value) >= 10 && len(value) <= 16 && strings.Trim(value, digits) == "" && !startsLikeISBNOrDate(value) {
			return "barcode=" + string(code)
		}
	}
	return ""
}

func startsLikeISBNOrDate(number string) bool {
	return strings.HasPrefix(number, "97") || strings.HasPrefix(number, "19") || strings.HasPrefix(number, "20")
}
