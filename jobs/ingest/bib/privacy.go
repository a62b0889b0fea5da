package bib

import (
	"strings"

	"laurel/jobs/ingest/marc"
)

// Public is the record as patrons may see it: without local fields, which can
// hold anything, and without the notes that MARC sets aside for staff.
func Public(record marc.Record) marc.Record {
	public := marc.Record{Leader: record.Leader}
	for _, field := range record.Fields {
		if field, ok := withoutPrivateNotes(field); ok && !isStaffOnly(field) {
			public.Fields = append(public.Fields, field)
		}
	}
	return public
}

const noticeSuppressed = "the record is suppressed (942 $n), so patrons will not see it"

// honourSuppression hides a record as Koha does. It is still stored, so that the loans of its items load.
func (d *describer) honourSuppression() {
	for field := range d.source.All("942") {
		if field.Get('n') == "1" {
			d.Record.Hidden = true
			d.notice(noticeSuppressed)
		}
	}
}

// storable is the record without what its cataloguer marked as private, and
// without a mapped item field. That field may hold anything. Also, some systems export a
// record several times with different items, and without the field those copies are equal.
func storable(record marc.Record, items ItemMapping) marc.Record {
	kept := marc.Record{Leader: record.Leader, Fields: make([]marc.Field, 0, len(record.Fields))}
	for _, field := range record.Fields {
		if field, ok := withoutPrivateNotes(field); ok && field.Tag != items.tag {
			kept.Fields = append(kept.Fields, field)
		}
	}
	return kept
}

// meaning is the tag that says what a field holds.
func meaning(f marc.Field) string {
	if f.Tag == "880" {
		if link := f.Get('6'); len(link) >= 3 {
			return link[:3]
		}
	}
	return f.Tag
}

// withoutPrivateNotes removes what is private by definition: such notes name donors
// and borrowers. It reports false if that is the whole field.
func withoutPrivateNotes(f marc.Field) (marc.Field, bool) {
	tag := meaning(f)
	switch tag {
	case "541", "542", "561", "583":
		if f.Ind1 == '0' {
			return f, false
		}
	}
	before := f.Data
	switch tag {
	case "852":
		f = f.Filter(func(code byte, value string) bool { return code != 'x' || isEvergreenFlag(value) })
	case "526", "583", "856", "866", "867", "868", "876", "877", "878", "952":
		f = f.Filter(func(code byte, _ string) bool { return code != 'x' })
	}
	if strings.HasPrefix(tag, "9") {
		f = f.Filter(func(_ byte, value string) bool { return !isSymphonyNote(value) })
	}
	return f, f.Data != "" || before == ""
}

// isSymphonyNote recognises the item notes that SirsiDynix Symphony keeps from patrons.
func isSymphonyNote(value string) bool {
	return strings.HasPrefix(value, ".STAFF.") || strings.HasPrefix(value, ".CIRCNOTE.") || strings.HasPrefix(value, ".COMMENT.")
}

// isStaffOnly reports a field that is not known to be meant for patrons.
func isStaffOnly(f marc.Field) bool {
	switch tag := meaning(f); tag {
	case "541", "542", "561", "583":
		return f.Ind1 != '1'
	case "590":
		return f.Ind1 == '0'
	case "852", "876", "877", "878": // copies, of which some are hidden
		return true
	default:
		return atoi(tag) < 0 || tag[0] == '9' || strings.HasPrefix(tag, "59")
	}
}
