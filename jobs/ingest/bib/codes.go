package bib

import (
	"slices"
	"strings"
	"time"

	"laurel/ranking"
)

// codes is a fixed-length field, in which a position past the end is blank.
type codes string

// at is the code at a position, or 0 where none was assigned.
func (c codes) at(i int) byte {
	if i >= len(c) || c[i] >= 0x7f || has(" |#^-\\_?", c[i]) {
		return 0
	}
	return c[i]
}

// span is the positions from start up to end, or nothing if the field is shorter.
func (c codes) span(start, end int) string {
	if end > len(c) {
		return ""
	}
	return string(c[start:end])
}

// material is 008/18-34 or 006/01-17, whose meaning depends on the type of material.
type material struct {
	kind  byte // as in 006/00
	codes codes
}

func (m material) form() byte {
	if has("efgkor", m.kind) {
		return m.codes.at(11)
	}
	return m.codes.at(5)
}

func (m material) audience() byte {
	if code := m.codes.at(4); has("atcdijgkorm", m.kind) && has("abcdefgj", code) {
		return code
	}
	return 0
}

func (m material) literaryForm() byte {
	if code := m.codes.at(15); has("at", m.kind) && code != 'u' {
		return code
	}
	return 0
}

// readCodes derives the year, languages, formats and attributes.
func (d *describer) readCodes() {
	leader, fixed := codes(d.source.Leader), codes(d.source.First("008").Data)
	main := material{kind: leader.at(6)}
	if main.kind == 'a' && has("bis", leader.at(7)) {
		main.kind = 's'
	}
	if !hasCollapsedBlanks(fixed) {
		main.codes = fixed[min(18, len(fixed)):]
	}

	r := &d.Record
	d.readYear(fixed)
	r.Formats = d.formats(main)
	d.readLanguages(fixed)

	r.Attributes = make([]ranking.Attribute, 0, 8)
	for _, format := range r.Formats {
		d.addAttribute(ranking.AttrFormat, string(format))
	}
	for _, language := range r.Languages {
		d.addAttribute(ranking.AttrLanguage, language)
	}
	d.addCode(ranking.AttrItemType, leader.at(6))
	d.addCode(ranking.AttrBibLevel, leader.at(7))
	d.readMaterial(main)
	for _, field := range d.source.Fields {
		switch c := codes(field.Data); {
		case field.Tag == "006":
			if c.at(0) != 's' {
				d.addCode(ranking.AttrItemType, c.at(0))
			}
			d.readMaterial(material{c.at(0), c[min(1, len(c)):]})
		case field.Tag == "007" && c.at(0) == 'v':
			d.addCode(ranking.AttrVRFormat, c.at(4))
		case field.Tag == "007" && c.at(0) == 's':
			d.addCode(ranking.AttrSRFormat, c.at(3))
		case field.Tag == "586":
			d.addAttribute(ranking.AttrAward, "yes")
		}
	}
}

func (d *describer) readMaterial(m material) {
	d.addCode(ranking.AttrItemForm, m.form())
	d.addCode(ranking.AttrLitForm, m.literaryForm())
	d.addCode(ranking.AttrAudience, m.audience())
	if d.Record.Audience == "" && m.audience() != 0 {
		d.Record.Audience = string(m.audience())
	}
}

func (d *describer) addCode(name ranking.AttributeName, code byte) {
	if code != 0 {
		d.addAttribute(name, string(code))
	}
}

func (d *describer) addAttribute(name ranking.AttributeName, value string) {
	d.Record.Attributes = appendNew(d.Record.Attributes, ranking.Attribute{Name: name, Value: value})
}

// hasCollapsedBlanks reports an 008 whose runs of blanks were collapsed on its way
// through XML. Only the codes before the first run are where they belong.
func hasCollapsedBlanks(fixed codes) bool {
	return len(fixed) < 38 && !strings.Contains(string(fixed), "  ")
}

func (d *describer) readLanguages(fixed codes) {
	if !hasCollapsedBlanks(fixed) {
		d.addLanguage(fixed.span(35, 38))
	} else if words := strings.Fields(string(fixed)); len(words) > 2 {
		// Two codes of one letter may follow the language, and the country comes before it.
		last := words[len(words)-1]
		if len(last) < 3 && len(words) > 3 {
			last = words[len(words)-2]
		}
		d.addLanguage(last)
	}
	for field := range d.source.All("041") {
		for code, value := range field.Subfields() {
			value = strings.TrimSpace(value)
			switch {
			case !has("ad", code):
			case field.Ind2 == '7' || field.Get('2') != "": // from another list, such as ISO 639-1
				for _, language := range new(builder).languages(value) {
					d.addLanguage(language)
				}
			case len(value)%3 == 0: // Older records run several codes together in one subfield.
				for language := range slices.Chunk([]byte(value), 3) {
					d.addLanguage(string(language))
				}
			}
		}
	}
}

func (d *describer) addLanguage(code string) {
	code = strings.ToLower(code)
	if isLanguageCode(code) && code != "und" && code != "xxx" {
		d.Record.Languages = appendNew(d.Record.Languages, code)
	}
}

// readOrigin finds when the record was created and, if Build made it, its source.
func (d *describer) readOrigin() {
	for field := range d.source.All(builtTag) {
		if field.Get('2') == builtMark {
			d.verbatim, d.Record.Source = true, field.Get('s')
			d.Record.Created, _ = time.Parse(time.RFC3339Nano, field.Get('d')) // zero if the row had none
			return
		}
	}
	entered := codes(d.source.First("008").Data).span(0, 6)
	if atoi(entered) < 0 {
		return
	}
	created, err := time.ParseInLocation("20060102", "20"+entered, d.options.Zone)
	if err != nil {
		return
	}
	// The first MARC records date from 1966. One extra day allows for other time zones.
	if now := d.options.Now; created.Year() >= 2066 || !now.IsZero() && created.After(now.AddDate(0, 0, 1)) {
		created = created.AddDate(-100, 0, 0)
	}
	d.Record.Created = created
}
