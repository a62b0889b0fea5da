package bib

import (
	"slices"
	"strings"

	"laurel/ranking"
)

// formats decides what kind of thing the record describes. The codes lead, and
// the wording of the description fills in where a cataloguer left them blank.
func (d *describer) formats(m material) []ranking.Format {
	var format ranking.Format
	switch m.kind {
	case 'a', 't', 0:
		return []ranking.Format{d.textFormat(m)}
	case 'g':
		return d.videoFormats(m)
	case 'i':
		if format = ranking.FormatAudiobook; d.isOnline(m) {
			format = ranking.FormatEaudio
		}
	case 'j':
		format = ranking.FormatMusic
	case 's':
		if format = ranking.FormatSerial; d.source.Leader[7] == 'i' {
			return []ranking.Format{d.textFormat(m)}
		}
	case 'c', 'd':
		format = ranking.FormatScore
	case 'e', 'f':
		format = ranking.FormatMap
	case 'o', 'p':
		format = ranking.FormatKit
	case 'm':
		if format = ranking.FormatSoftware; m.codes.at(8) == 'd' && d.isOnline(m) {
			format = ranking.FormatEbook
		}
	default:
		format = ranking.FormatOther
	}
	if special := codedPrint(m); special != "" {
		return []ranking.Format{format, special}
	}
	return []ranking.Format{format}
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
	if has("oqs", m.form()) || d.isOnline(m) {
		return ranking.FormatEbook
	}
	switch carrier := d.carrier(); {
	case d.has007("tb") || mentions(carrier, "large print", "large type", "large-print", "lg. print"):
		return ranking.FormatLargePrint
	case d.has007("fb") || d.has007("tc") || mentions(carrier, "braille"):
		return ranking.FormatBraille
	case mentions(carrier, "microform", "microfilm", "microfiche"):
		return ranking.FormatMicroform
	}
	return ranking.FormatBook
}

func (d *describer) videoFormats(m material) []ranking.Format {
	if d.isOnline(m) {
		return []ranking.Format{ranking.FormatEvideo}
	}
	var formats []ranking.Format
	coded := false
	for field := range d.source.All("007") {
		if c := codes(field.Data); c.at(0) == 'v' {
			switch c.at(4) {
			case 's':
				formats = appendNew(formats, ranking.FormatBluray)
			case 'v':
				formats = appendNew(formats, ranking.FormatDVD)
			}
			coded = coded || c.at(4) == 'b'
		}
	}
	if formats != nil {
		slices.Sort(formats) // a combination pack is a Blu-ray first
		return formats
	}
	switch wording := d.carrier() + " " + d.source.First("538").Get('a'); {
	case coded:
	case mentions(wording, "blu-ray", "bluray", "blu ray"):
		return []ranking.Format{ranking.FormatBluray}
	case mentions(wording, "dvd"):
		return []ranking.Format{ranking.FormatDVD}
	case has("fst", m.codes.at(15)): // filmstrips, slides and transparencies
		return []ranking.Format{ranking.FormatOther}
	}
	return []ranking.Format{ranking.FormatVideo}
}

// isOnline reports whether the thing described is reached over a network. An
// 007 alone is no proof, since a printed book's record may have one for its scan.
func (d *describer) isOnline(m material) bool {
	switch m.form() {
	case 'o':
		return true
	case 'q':
		return false
	case 's':
		return d.has007("cr") || !d.has007("c") && !d.has007("vd") && !d.has007("sd")
	}
	if d.has007("cr") && (mentions(d.source.First("245").Get('h'), "electronic") || d.source.First("300").Data == "") {
		return true
	}
	return mentions(d.Record.Extent, "online resource", "streaming") || d.source.First("338").Get('a') == "online resource"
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
	}, " ")
}
