package bib

import (
	"cmp"
	"regexp"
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
	case f.Tag == "521":
		d.readAudienceNote(f)
	case f.Tag == "586":
		r.Awards = appendNew(r.Awards, d.phrase(f, "a"))
	case f.Tag == "588", f.Tag == "583", isStaffOnly(f):
		// 583 and 588 record the library's own work, and describe nothing.
	default:
		d.addNote(join(f, "3abcdefghiklmnot"))
	}
}

var audienceNoteKinds = map[byte]catalog.AudienceNoteKind{
	'0': catalog.ReadingGrade, '1': catalog.InterestAge, '2': catalog.InterestGrade, '3': catalog.SpecialAudience, '4': catalog.Motivation,
}

// paddedNumber matches the zeros in front of ages and grades, which are coded as "004-007".
var paddedNumber = regexp.MustCompile(`(^|[ -])0+(\d)`)

func (d *describer) readAudienceNote(f marc.Field) {
	var text string
	for code, value := range f.Subfields() {
		if code == 'a' {
			text = extend(text, "; ", d.trim(tidy(value)))
		}
	}
	if text == "" {
		return
	}
	kind := audienceNoteKinds[f.Ind1]
	if kind != "" {
		text = paddedNumber.ReplaceAllString(text, "$1$2")
	}
	if source := d.phrase(f, "b"); source != "" {
		text += " (" + source + ")"
	}
	d.Record.AudienceNotes = appendNew(d.Record.AudienceNotes, catalog.AudienceNote{Kind: kind, Text: extend(d.phrase(f, "3"), ": ", text)})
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
	if d.imprintYear == 0 {
		d.imprintYear = d.findYear(f.Get('c'))
	}
	if isPublication {
		d.imprintDate = cmp.Or(d.imprintDate, d.imprintPart(f.Get('c')))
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
