package bib

import (
	"cmp"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
)

func (d *describer) readName(f marc.Field) {
	f, work := splitAtTitle(f)
	d.addOtherTitle(catalog.Title{Proper: d.phrase(work, "t"), Part: d.phrase(work, "mnpr")})

	name := d.name(f)
	name.Related = f.Tag[0] == '7' && work.Data != ""
	if name.Heading == "" {
		return
	}
	r := &d.Record
	if f.Tag[0] == '1' && r.Author.Heading == "" {
		r.Author = name
		return
	}
	if sameName(r.Author, name) {
		return
	}
	for i, known := range r.Contributors {
		if sameName(known, name) {
			r.Contributors[i].Role = cmp.Or(known.Role, name.Role)
			r.Contributors[i].Related = known.Related && name.Related
			return
		}
	}
	r.Contributors = appendNew(r.Contributors, name)
}

// name reads an X00, X10 or X11 field that has no title.
func (d *describer) name(f marc.Field) catalog.Name {
	switch f.Tag[1:] {
	case "10":
		return catalog.Name{Heading: d.phrase(f, "abcdn"), Role: d.role(f, 'e'), Corporate: true}
	case "11":
		return catalog.Name{Heading: d.phrase(f, "acdenq"), Role: d.role(f, 'j'), Corporate: true}
	default:
		return catalog.Name{
			Heading: d.phrase(f, "abc"),
			Fuller:  strings.Trim(d.phrase(f, "q"), "()"),
			Dates:   d.phrase(f, "d"),
			Role:    d.role(f, 'e'),
		}
	}
}

func sameName(a, b catalog.Name) bool { return a.Heading == b.Heading && a.Dates == b.Dates }

// splitAtTitle divides a name and title heading, whose halves reuse subfield codes.
func splitAtTitle(f marc.Field) (name, work marc.Field) {
	if f.Get('t') == "" {
		return f, marc.Field{}
	}
	half := func(second bool) marc.Field {
		reached := false
		return f.Filter(func(code byte, _ string) bool {
			reached = reached || code == 't'
			return reached == second
		})
	}
	return half(false), half(true)
}

func (d *describer) readSubject(f marc.Field) {
	switch f.Tag {
	case "653":
		for code, term := range f.Subfields() {
			if code == 'a' {
				d.Record.Subjects = appendNew(d.Record.Subjects, d.trim(tidy(term)))
			}
		}
	case "600", "610", "611", "630", "647", "648", "650", "651", "654", "655", "656", "657", "658", "662", "690", "691":
		heading := d.phrase(f, "abcdfgklmnopqrst")
		for code, value := range f.Subfields() {
			if has("vxyz", code) && len(heading) < maxHeadingLength {
				heading = extend(heading, catalog.SubjectSeparator, d.trim(tidy(value)))
			}
		}
		d.Record.Subjects = appendNew(d.Record.Subjects, heading)
	}
}

// maxHeadingLength is where a heading stops taking subdivisions.
const maxHeadingLength = 1000
