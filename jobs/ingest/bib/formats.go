package bib

import (
	"regexp"
	"slices"
	"strings"

	"laurel/ranking"
)

// formats decides what kind of thing the record describes. The codes lead, and
// the wording of the description fills in where a cataloguer left them blank.
func (d *describer) formats(m material) []ranking.Format {
	if m.kind == 'g' {
		return d.videoFormats(m)
	}
	format := d.mainFormat(m)
	formats := appendNew([]ranking.Format{format}, format.Broader())
	formats = appendNew(formats, codedPrint(m))
	if has("at", m.kind) && d.isGraphicNovel(m) {
		if format == ranking.FormatBook {
			return []ranking.Format{ranking.FormatGraphicNovel, format}
		}
		formats = append(formats, ranking.FormatGraphicNovel)
	}
	return formats
}

func (d *describer) mainFormat(m material) ranking.Format {
	if d.isArchival(m) {
		return ranking.FormatArchival
	}
	switch m.kind {
	case 'a', 't', 0:
		return d.textFormat(m)
	case 'i':
		if d.isOnline(m) {
			return ranking.FormatEaudio
		}
		if d.isPlayaway() {
			return ranking.FormatPlayaway
		}
		return ranking.FormatAudiobook
	case 'j':
		return ranking.FormatMusic
	case 's':
		if d.source.Leader[7] == 'i' {
			return d.textFormat(m)
		}
		return ranking.FormatSerial
	case 'c', 'd':
		return ranking.FormatScore
	case 'e', 'f':
		return ranking.FormatMap
	case 'o', 'p':
		return ranking.FormatKit
	case 'm':
		if d.isVideoGame(m) {
			return ranking.FormatVideoGame
		}
		if m.codes.at(8) == 'd' && d.isOnline(m) {
			return ranking.FormatEbook
		}
		if !d.isOnline(m) && d.isPlayaway() {
			return ranking.FormatPlayaway
		}
		return ranking.FormatSoftware
	}
	return ranking.FormatOther
}

// codedPrint is the special kind of print that the form of item names, if any.
func codedPrint(m material) ranking.Format {
	switch m.form() {
	case 'a', 'b', 'c':
		return ranking.FormatMicroform
	case 'd':
		return ranking.FormatLargePrint
	case 'f':
		return ranking.FormatBraille
	}
	return ""
}

func (d *describer) textFormat(m material) ranking.Format {
	if special := codedPrint(m); special != "" {
		return special
	}
	if d.isOnline(m) {
		return ranking.FormatEbook
	}
	switch carrier := d.carrier(); {
	case mentions(carrier, "audio-enabled", "audio enabled", "wonderbook", "vox book", "vox reader"):
		return ranking.FormatBook // a printed book with a player in its cover
	case has("qs", m.form()) && d.isPlayaway():
		return ranking.FormatPlayaway
	case has("qs", m.form()) && !d.isOnCarrier() && (m.form() == 's' || len(d.Record.Links) > 0):
		return ranking.FormatEbook
	case has("qs", m.form()) && !pagination.MatchString(d.source.First("300").Get('a')):
		return ranking.FormatSoftware
	case d.has007("tb") || mentions(carrier, "large print", "large type", "large-print", "lg. print") || d.hasGenre("large print", "large type"):
		return ranking.FormatLargePrint
	case d.has007("fb") || d.has007("tc") || mentions(carrier, "braille"):
		return ranking.FormatBraille
	case mentions(carrier, "microform", "microfilm", "microfiche"):
		return ranking.FormatMicroform
	}
	return ranking.FormatBook
}

// pagination matches an extent that begins with pages or volumes, and so describes a printed book.
var pagination = regexp.MustCompile(`^[\[\]\divxl, ]+ (?:unnumbered )?(?:p\b|pages|v\b|volume|leaves)`)

var (
	// ultraHD leaves out "4K restoration" and "mastered in 4K", which are said of ordinary discs.
	ultraHD = regexp.MustCompile(`(?i)ultra[ -]?(?:hd|high)|\buhd\b|\b4k(?: blu| (?:video)?disc| ed| version| *[\]+/)]|\.? *(?:;|$))`)
	// otherDiscs matches what a note says of discs that are not in the box: "will not play on DVD players".
	otherDiscs = regexp.MustCompile(`(?i)\b(?:not|cannot|won't|also|incompatible)\b[^.;]*`)
)

func (d *describer) videoFormats(m material) []ranking.Format {
	if d.isOnline(m) {
		return []ranking.Format{ranking.FormatEvideo}
	}
	var bluray, dvd, tape bool
	for field := range d.source.All("007") {
		if c := codes(field.Data); c.at(0) == 'v' {
			bluray, dvd, tape = bluray || c.at(4) == 's', dvd || c.at(4) == 'v', tape || c.at(4) == 'b'
		}
	}
	wording := d.carrier() + "; " + d.wording("538")
	if _, bracketed, ok := strings.Cut(d.Record.Title.String(), "["); ok && !d.verbatim {
		wording += "; " + bracketed
	}
	wording = otherDiscs.ReplaceAllString(wording, "")
	if !bluray && !dvd && !tape {
		bluray = mentions(wording, "blu-ray", "bluray", "blu ray")
		dvd = mentions(wording, "dvd") && (!bluray || mentions(d.carrier(), "dvd"))
	}
	var formats []ranking.Format
	if !tape && ultraHD.MatchString(wording) {
		formats, bluray = append(formats, ranking.FormatBluray4K), true
	}
	if bluray {
		formats = append(formats, ranking.FormatBluray)
	}
	if dvd {
		formats = append(formats, ranking.FormatDVD)
	}
	switch {
	case formats != nil:
		return formats
	case !tape && has("fst", m.codes.at(15)): // filmstrips, slides and transparencies
		return []ranking.Format{ranking.FormatOther}
	}
	return []ranking.Format{ranking.FormatVideo}
}

// isOnline reports whether the thing described is reached over a network. An
// 007 alone is no proof, since a printed book's record may have one for its scan.
func (d *describer) isOnline(m material) bool {
	extent := d.source.First("300").Get('a')
	switch {
	case m.form() == 'o', mentions(extent, "online resource"):
		return true
	case m.form() == 'q', mentions(extent, physicalCarriers...):
		return false
	case m.form() == 's':
		return d.has007("cr") || !d.has007("c") && !d.has007("vd") && !d.has007("sd")
	case d.has007("cr") && (extent == "" || mentions(d.source.First("245").Get('h'), "electronic")):
		return true
	}
	return mentions(d.Record.Extent, "online resource", "streaming") || d.source.First("338").Get('a') == "online resource"
}

// physicalCarriers are the words for electronic things that are taken home.
var physicalCarriers = []string{
	"cd-rom", "cdrom", "dvd-rom", "computer dis", "optical dis", "floppy", "flash drive", "cartridge", "media player", "audio-enabled", "audio enabled",
}

// isOnCarrier reports whether an electronic thing is said to be on a disc, tape, card or device.
func (d *describer) isOnCarrier() bool {
	for field := range d.source.All("007") {
		if c := codes(field.Data); c.at(0) == 'c' && has("abcdefhjkmos", c.at(1)) {
			return true
		}
	}
	return mentions(d.Record.Extent, physicalCarriers...)
}

func (d *describer) has007(prefix string) bool {
	for field := range d.source.All("007") {
		if strings.HasPrefix(field.Data, prefix) {
			return true
		}
	}
	return false
}

// carrier is the record's words about the physical thing.
func (d *describer) carrier() string {
	record := d.source
	return strings.Join([]string{
		record.First("245").Get('h'), d.Record.Edition, join(record.First("300"), "a"),
		record.First("340").Get('n'), record.First("347").Get('b'),
	}, "; ")
}

// wording is the $a of every field with one of the tags.
func (d *describer) wording(tags ...string) string {
	var text string
	for _, field := range d.source.Fields {
		if slices.Contains(tags, field.Tag) && len(text) < maxNoteLength {
			text = extend(text, "; ", field.Get('a'))
		}
	}
	return text
}
