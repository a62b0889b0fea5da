package bib

import (
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
)

// maxNoteLength is where a summary or list of contents stops taking further fields.
const maxNoteLength = 100_000

func (d *describer) readNote(f marc.Field) {
	r := &d.Record
	switch {
	case f.Tag == "520":
		if len(r.Summary) < maxNoteLength {
			r.Summary = extend(r.Summary, " ", join(f, "ab"))
		}
	case f.Tag == "505":
		if len(r.Contents) < maxNoteLength {
			r.Contents = extend(r.Contents, " -- ", strings.TrimSuffix(join(f, "agrt"), " --"))
		}
		for code, value := range f.Subfields() {
			if code == 't' {
				d.addOtherTitle(catalog.Title{Proper: d.trim(tidy(value))})
			}
		}
	case f.Tag == "586":
		r.Awards = appendNew(r.Awards, d.phrase(f, "a"))
	case f.Tag == "588", f.Tag == "583", isStaffOnly(f):
		// 583 and 588 record the library's own work, and describe nothing.
	default:
		d.addNote(join(f, "3abcdefghiklmnot"))
	}
}

func (d *describer) addNote(note string) { d.Record.Notes = appendNew(d.Record.Notes, note) }

// setOrNote fills an element that is shown once. A further value, such as the
// same in another script, becomes a note, where a search still finds it.
func (d *describer) setOrNote(element *string, value string) {
	if *element == "" {
		*element = value
	} else if *element != value {
		d.addNote(value)
	}
}

func (d *describer) readImprint(f marc.Field) {
	// The other kinds of 264 are distribution, manufacture and copyright.
	isPublication := f.Tag == "260" || has(" 01", f.Ind2)
	if year := findYear(f.Get('c')); d.imprintYear == 0 {
		d.imprintYear = year
	}
	if isPublication {
		place, publisher := d.imprintPart(f.Get('a')), d.imprintPart(f.Get('b'))
		d.setOrNote(&d.Record.Place, place)
		d.setOrNote(&d.Record.Publisher, publisher)
	}
}

func (d *describer) imprintPart(text string) string {
	text = d.unbracket(d.trim(tidy(text)))
	if !d.verbatim && (strings.EqualFold(text, "s.l.") || strings.EqualFold(text, "s.n.") || strings.HasSuffix(text, "not identified")) {
		return ""
	}
	return text
}

// findYear is the first plausible year of four digits in text, or 0.
func findYear(text string) int {
	for run := range strings.FieldsFuncSeq(text, func(r rune) bool { return r < '0' || r > '9' }) {
		if year := atoi(run); len(run) == 4 && year >= 1000 && year <= lastYear {
			return year
		}
	}
	return 0
}

// lastYear rules out 9999 and the years of other calendars.
const lastYear = 2200

// atoi reads a short run of digits. It is -1 for anything else.
func atoi(text string) int {
	if text == "" || len(text) > 9 {
		return -1
	}
	n := 0
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return -1
		}
		n = n*10 + int(text[i]-'0')
	}
	return n
}
