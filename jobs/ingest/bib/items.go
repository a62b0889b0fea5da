package bib

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
	"laurel/jobs/ingest/table"
)

const (
	noticeItemDate = "an item's date is not in a known form, and was left out"
	noticeLeftover = "an 852 left in the record by an earlier load into Evergreen was not taken for an item"
)

// ItemLoans are the counts of loans that come with an item. A count that is not given is negative.
type ItemLoans struct {
	Barcode                      string
	Lifetime, ThisYear, LastYear int
}

func (d *describer) readItems() {
	lastStored := slices.IndexFunc(d.source.Fields, func(f marc.Field) bool { return f.Tag == "901" && f.Get('t') == "biblio" })
	for i, f := range d.source.Fields {
		switch mapping := &d.options.Items; {
		case f.IsControl():
		case f.Tag == mapping.tag:
			d.addItem(d.mappedItem(f, mapping), f, mapping)
		case mapping.tag != "":
		case f.Tag == kohaItems.tag && isKohaItem(f, d.source):
			d.addItem(d.mappedItem(f, &kohaItems), f, &kohaItems)
		case f.Tag == unimarcItems.tag && d.unimarc && firstOf(f, "f9") != "":
			d.addItem(d.mappedItem(f, &unimarcItems), f, &unimarcItems)
		case f.Tag != evergreenItems.tag || !isEvergreenItem(f):
		case i < lastStored && listsUnsetFlags(f):
			d.notice(noticeLeftover)
		default:
			d.addItem(d.evergreenItem(f), f, &evergreenItems)
		}
	}
	if len(d.Items)+len(d.ItemErrors) == 0 {
		d.noticeUnreadItems()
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

func (d *describer) addItem(item catalog.Item, f marc.Field, m *ItemMapping) {
	item.Barcode = Barcode(item)
	switch position := len(d.Items) + len(d.ItemErrors) + 1; {
	case item.Barcode == "":
		d.ItemErrors = append(d.ItemErrors, fmt.Errorf("item %d (field %s) has no barcode", position, f.Tag))
	case len(item.Barcode) > maxIDLength || len(item.Number) > maxIDLength:
		d.ItemErrors = append(d.ItemErrors, fmt.Errorf("item %d (field %s) has a barcode or number longer than %d bytes", position, f.Tag, maxIDLength))
	default:
		d.Items = append(d.Items, item)
		lifetime := atoi(firstOf(f, m.loans))
		d.LifetimeLoans += max(lifetime, 0)
		if m.tag == d.options.Items.tag {
			d.ItemLoans = append(d.ItemLoans, ItemLoans{item.Barcode, lifetime, atoi(firstOf(f, m.loansThisYear)), atoi(firstOf(f, m.loansLastYear))})
		}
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

// callNumberIn joins the subfields with the codes, in the order of the codes.
func callNumberIn(f marc.Field, codes string) (callNumber string) {
	for i := range len(codes) {
		callNumber = extend(callNumber, " ", tidy(f.Get(codes[i])))
	}
	return callNumber
}

func (d *describer) mappedItem(f marc.Field, m *ItemMapping) catalog.Item {
	item := catalog.Item{
		Barcode:      firstOf(f, m.barcode),
		Number:       firstOf(f, m.number),
		Record:       d.Record.Code,
		Owner:        cmp.Or(firstOf(f, m.owner), firstOf(f, m.library)),
		Library:      firstOf(f, m.library),
		CallNumber:   callNumberIn(f, m.callNumber),
		Location:     firstOf(f, m.location),
		CircModifier: firstOf(f, m.circModifier),
		Active:       d.itemDate(firstOf(f, m.active)),
	}
	switch m.system {
	case sierra: // Its reports leave out the dot.
		item.Number = strings.TrimPrefix(item.Number, ".")
	case alma:
		d.addHoldingsData(&item, f)
	case destiny:
		d.addFollettData(&item, f)
	}
	state := d.itemState(item, f, m)
	var known bool
	if item.Status, known = state.Resolve(d.options.Mapping); !known {
		d.notice(UnknownStatusNotice(item.Status.Text))
	}
	item.Unholdable = state.Damaged
	if item.Status.OnLoan {
		item.Due, _ = table.ParseTime(state.Due, d.options.Zone, "") // One that could be read in two ways is left out.
	}
	if d.options.Mapping != nil && m.status != "" {
		d.ItemStates = append(d.ItemStates, state)
	}
	d.options.Mapping.Place(&item)
	return item
}

func (d *describer) itemState(item catalog.Item, f marc.Field, m *ItemMapping) ItemState {
	// A flag is a number other than 0. UNIMARC's own $o is a letter, which says nothing of this.
	isSet := func(value string) bool { return strings.ContainsAny(value, "123456789") }
	notForLoan := firstOf(f, m.notForLoan)
	state := ItemState{
		Status: firstOf(f, m.status), Due: firstOf(f, m.due),
		Withdrawn: isSet(firstOf(f, m.withdrawn)), Lost: isSet(firstOf(f, m.lost)), Damaged: isSet(firstOf(f, m.damaged)),
		OnOrder: strings.HasPrefix(notForLoan, "-"), NotForLoan: isSet(notForLoan),
		SierraCodes: m.system == sierra, AlmaCodes: m.system == alma,
	}
	switch {
	case m.status == "" && m.due != "": // Koha has flags in place of a status
		state.Status = "Available"
	case m.tag == d.options.Items.tag && (state.Status == "" || state.Status == item.Location):
		state.Status = StatusOfLocation(item.Location)
	}
	return state
}

// StatusOfLocation is the location if it is really a status, such as LOST or ON-ORDER, and otherwise "".
func StatusOfLocation(location string) string {
	if status, known := catalog.ParseStatus(location); known && (status.Hidden || status.Holdable && !status.Available) {
		return location
	}
	return ""
}

// addHoldingsData completes an 876 from the 852 of its holdings record, which has the call number.
func (d *describer) addHoldingsData(item *catalog.Item, f marc.Field) {
	holdings, link := d.source.First("852"), firstOf(f, "08")
	for other := range d.source.All("852") {
		if link != "" && firstOf(other, "80") == link {
			holdings = other
		}
	}
	item.Owner, item.Location = cmp.Or(item.Owner, holdings.Get('b')), cmp.Or(item.Location, holdings.Get('c'))
	item.CallNumber = strings.TrimSpace(callNumberIn(holdings, "khim") + " " + item.CallNumber)
}

// addFollettData reads Destiny's $x, which is like FSC@aRegular@c20240305.
func (d *describer) addFollettData(item *catalog.Item, f marc.Field) {
	for code, value := range f.Subfields() {
		data, found := strings.CutPrefix(value, "FSC@")
		if code != 'x' || !found {
			continue
		}
		for part := range strings.SplitSeq(data, "@") {
			switch {
			case strings.HasPrefix(part, "a"):
				item.CircModifier = cmp.Or(item.CircModifier, part[1:])
			case strings.HasPrefix(part, "c") && item.Active.IsZero():
				item.Active = d.itemDate(part[1:])
			case strings.HasPrefix(part, "e"):
				item.CallNumber = extend(item.CallNumber, " ", part[1:])
			}
		}
	}
}

// itemDate puts the month first, as the American systems that write such dates do.
func (d *describer) itemDate(text string) time.Time {
	if !strings.ContainsAny(text, "123456789") { // such as 0000-00-00 or NEVER
		return time.Time{}
	}
	date, err := table.ParseTime(text, d.options.Zone, "")
	if err != nil {
		date, err = table.ParseTime(text, d.options.Zone, table.MonthFirst)
	}
	if err != nil {
		d.notice(noticeItemDate)
	}
	return date
}

func (d *describer) evergreenItem(f marc.Field) catalog.Item {
	item := d.mappedItem(f, &evergreenItems)
	owner, library := evergreenLibraries(f)
	item.Owner, item.Library = d.options.Mapping.Library(owner), d.options.Mapping.Library(library)
	for code, flag := range f.Subfields() {
		if code == 'x' {
			item.Unholdable = item.Unholdable || flag == "unholdable"
			item.Hidden = item.Hidden || flag == "hidden"
		}
	}
	return item
}
