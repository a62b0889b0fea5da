package opac

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/views/link"
)

var risTypes = map[ranking.Format]string{
	ranking.FormatEbook: "EBOOK", ranking.FormatAudiobook: "SOUND", ranking.FormatEaudio: "SOUND", ranking.FormatMusic: "SOUND",
	ranking.FormatDVD: "VIDEO", ranking.FormatBluray: "VIDEO", ranking.FormatVideo: "VIDEO", ranking.FormatEvideo: "VIDEO",
	ranking.FormatScore: "MUSIC", ranking.FormatSerial: "JFULL", ranking.FormatMap: "MAP", ranking.FormatSoftware: "COMP",
	ranking.FormatKit: "GEN", ranking.FormatOther: "GEN", ranking.FormatArchival: "MANSCPT",
}

// RIS is the record as reference managers import it.
func (p *Page) RIS(record *catalog.Record) string {
	var out strings.Builder
	add := func(tag string, values ...string) {
		for _, value := range values {
			// A line break in a value would begin a tag of its own.
			value = strings.Join(strings.FieldsFunc(value, unicode.IsSpace), " ")
			if value != "" {
				out.WriteString(tag + "  - " + value + "\r\n")
			}
		}
	}
	format, authors, editors := record.Format(), authorsOf(record), namesInRole(record, editor)
	add("TY", cmp.Or(risTypes[format], risTypes[format.Broader()], "BOOK"))
	add("TI", record.Title.String())
	add("AU", each(authors, headingOf)...)
	add("ED", each(editors, headingOf)...)
	for _, name := range namesOf(record) {
		if !slices.Contains(authors, name) && !slices.Contains(editors, name) {
			add("A4", name.Heading)
		}
	}
	add("T2", each(record.Series, func(s catalog.Series) string { return s.Title })...)
	add("ET", record.Edition)
	add("CY", record.Place)
	add("PB", record.Publisher)
	add("PY", yearText(record.Year))
	add("SN", slices.Concat(record.ISBNs, record.ISSNs)...)
	add("DO", record.DOIs...)
	add("LA", languageOf(record))
	add("KW", record.Subjects...)
	add("AB", record.Summary)
	add("CN", record.CallNumber)
	add("UR", p.Origin+link.Record(record.Code))
	return out.String() + "ER  - \r\n"
}
