package bib

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
)

var (
	kohaItems = ItemMapping{
		tag: "952", barcode: "p", number: "9", owner: "a", library: "b", callNumber: "o",
		location: "c", circModifier: "y", active: "d", loans: "l",
	}
	evergreenItems = ItemMapping{tag: "852", barcode: "p", callNumber: "kjm", location: "c", circModifier: "g", status: "sz"}
)

const (
	noticeItemDate = "an item's date is not in a known form, and was left out"
	noticeLeftover = "an 852 left in the record by an earlier load into Evergreen was not taken for an item"
)

func (d *describer) readItems() {
	lastStored := slices.IndexFunc(d.source.Fields, func(f marc.Field) bool { return f.Tag == "901" && f.Get('t') == "biblio" })
	for i, f := range d.source.Fields {
		switch mapping := d.options.Items; {
		case f.IsControl():
		case f.Tag == mapping.tag:
			d.addItem(d.mappedItem(f, mapping), f, mapping)
		case mapping.tag != "":
		case f.Tag == kohaItems.tag && isKohaItem(f):
			d.addItem(d.kohaItem(f), f, kohaItems)
		case f.Tag != evergreenItems.tag || !isEvergreenItem(f):
		case i < lastStored && spellsOutFlags(f):
			d.notice(noticeLeftover)
		default:
			d.addItem(d.evergreenItem(f), f, evergreenItems)
		}
	}
}

// Barcode is an item's own, or one made of its number: Koha and others let an
// item go without a barcode, as one on order does.
func Barcode(item catalog.Item) string {
	if item.Barcode == "" && item.Number != "" {
		return "#" + item.Number
	}
	return item.Barcode
}

func (d *describer) addItem(item catalog.Item, f marc.Field, m ItemMapping) {
	item.Barcode = Barcode(item)
	switch position := len(d.Items) + len(d.ItemErrors) + 1; {
	case item.Barcode == "":
		d.ItemErrors = append(d.ItemErrors, fmt.Errorf("item %d (field %s) has no barcode", position, f.Tag))
	case len(item.Barcode) > maxIDLength || len(item.Number) > maxIDLength:
		d.ItemErrors = append(d.ItemErrors, fmt.Errorf("item %d (field %s) has a barcode or number longer than %d bytes", position, f.Tag, maxIDLength))
	default:
		d.Items = append(d.Items, item)
		d.LifetimeLoans += max(atoi(firstOf(f, m.loans)), 0)
	}
}

// firstOf is the value of the first of the codes that the field has.
func firstOf(f marc.Field, codes string) string {
	for i := range len(codes) {
		if value := f.Get(codes[i]); value != "" {
			return value
		}
	}
	return ""
}

func (d *describer) mappedItem(f marc.Field, m ItemMapping) catalog.Item {
	item := catalog.Item{
		Barcode:      firstOf(f, m.barcode),
		Number:       firstOf(f, m.number),
		Record:       d.Record.Code,
		Owner:        cmp.Or(firstOf(f, m.owner), firstOf(f, m.library)),
		Library:      firstOf(f, m.library),
		Location:     firstOf(f, m.location),
		CircModifier: firstOf(f, m.circModifier),
		Active:       d.itemDate(firstOf(f, m.active)),
	}
	for i := range len(m.callNumber) {
		item.CallNumber = extend(item.CallNumber, " ", tidy(f.Get(m.callNumber[i])))
	}
	status := firstOf(f, m.status)
	// Some systems shelve an item in a location called LOST or ON-ORDER.
	if status == "" && m == d.options.Items {
		if shelved, known := catalog.ParseStatus(item.Location); known && (shelved.Hidden || shelved.Holdable && !shelved.Available) {
			status = item.Location
		}
	}
	item.Status, _ = catalog.ParseStatus(status)
	return item
}

// itemDateLayouts put the month first, as the American systems that write such dates do.
var itemDateLayouts = []string{time.DateOnly, time.DateTime, time.RFC3339, "20060102", "1/2/2006", "01-02-2006", "01-02-06"}

func (d *describer) itemDate(text string) time.Time {
	if text == "" || strings.HasPrefix(text, "0000") || strings.EqualFold(text, "never") {
		return time.Time{}
	}
	for _, layout := range itemDateLayouts {
		if date, err := time.ParseInLocation(layout, text, d.options.Zone); err == nil {
			return date
		}
	}
	d.notice(noticeItemDate)
	return time.Time{}
}

// isKohaItem tells Koha's 952 from the notes that other systems keep there.
func isKohaItem(f marc.Field) bool {
	return (f.Get('a') != "" || f.Get('b') != "") && (atoi(f.Get('9')) > 0 || f.Get('p') != "") ||
		f.Get('p') != "" && f.Get('y') != ""
}

func (d *describer) kohaItem(f marc.Field) catalog.Item {
	item := d.mappedItem(f, kohaItems)
	isSet := func(code byte) bool { return strings.Trim(f.Get(code), "0-") != "" }
	status := "Available"
	switch {
	case isSet('0'):
		status = "Withdrawn"
	case isSet('1'):
		status = "Lost"
	case isSet('q'):
		status = "Checked out"
	case isSet('4'):
		status = "Damaged"
	case strings.HasPrefix(f.Get('7'), "-"):
		status = "On order"
	case isSet('7'):
		status = "Not for loan"
	}
	item.Status, _ = catalog.ParseStatus(status)
	if isSet('4') {
		item.Hidden, item.Unholdable = true, true
	}
	return item
}

// isEvergreenItem tells Evergreen's 852 from a standard one, which may also
// repeat $b, for the levels of a location, but has its class number in $h.
func isEvergreenItem(f marc.Field) bool {
	owner, library := evergreenLibraries(f)
	return owner != "" && library != "" && f.Get('p') != "" && f.Get('h') == ""
}

// spellsOutFlags recognises the 852 of Evergreen's staff client, which names
// even the flags that are not set. That export appends its items to the stored
// record, whose last field is the 901. So one before the 901 came in with the
// record, perhaps from another library, and nothing has kept it up to date.
func spellsOutFlags(f marc.Field) bool {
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

func (d *describer) evergreenItem(f marc.Field) catalog.Item {
	item := d.mappedItem(f, evergreenItems)
	item.Owner, item.Library = evergreenLibraries(f)
	for code, flag := range f.Subfields() {
		if code == 'x' {
			item.Unholdable = item.Unholdable || flag == "unholdable"
			item.Hidden = item.Hidden || flag == "hidden"
		}
	}
	return item
}

func isEvergreenFlag(value string) bool {
	switch value {
	case "reference", "nonreference", "holdable", "unholdable", "circulating", "noncirculating", "visible", "hidden":
		return true
	}
	return false
}
