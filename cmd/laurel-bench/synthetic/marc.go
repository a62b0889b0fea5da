package synthetic

import (
	"fmt"
	"io"
	"iter"
	"strings"

	"laurel/jobs/ingest/marc"
	"laurel/ranking"
)

func recordFile(records iter.Seq[Record]) file {
	return file{"records.mrc", func(w io.Writer) error {
		out := marc.NewISOWriter(w)
		for r := range records {
			if err := out.Write(r.marc()); err != nil {
				return fmt.Errorf("record %s: %w", r.ID, err)
			}
		}
		return nil
	}}
}

// marc includes the housekeeping fields of a real record, which an import has to read and keep.
func (r Record) marc() marc.Record {
	if r.real != nil {
		return r.real.withID(r.ID, r.note)
	}
	record := marc.Record{Leader: "00000nam a2200000 i 4500"}
	add := func(fields ...marc.Field) {
		for _, field := range fields {
			if field.Data != "" {
				record.Fields = append(record.Fields, field)
			}
		}
	}
	plain := func(tag, value string) marc.Field { return marc.Data(tag, ' ', ' ').With('a', value) }
	name := func(tag, value string) marc.Field { return marc.Data(tag, '1', ' ').With('a', value) }

	add(marc.Control("001", r.ID), marc.Control("005", "20200101120000.0"))
	switch r.format {
	case ranking.FormatDVD:
		record.Leader = "00000ngm a2200000 i 4500"
		add(marc.Control("007", "vd cvaizq"))
	case ranking.FormatAudiobook:
		record.Leader = "00000nim a2200000 i 4500"
		add(marc.Control("007", "sd fsngnnmmned"))
	default:
	}
	add(
		marc.Control("008", r.fixedField()),
		plain("020", r.isbn),
		plain("040", "XX").With('b', "eng").With('e', "rda").With('c', "XX"),
		name("100", r.author),
		r.titleField(),
		marc.Data("264", ' ', '1').With('a', r.place+" :").With('b', r.publisher+",").With('c', fmt.Sprint(r.year, ".")),
		plain("300", fmt.Sprint(r.pages, " pages ;")).With('c', "24 cm"),
	)
	if r.format == ranking.FormatBook {
		add(
			plain("336", "text").With('b', "txt").With('2', "rdacontent"),
			plain("337", "unmediated").With('b', "n").With('2', "rdamedia"),
			plain("338", "volume").With('b', "nc").With('2', "rdacarrier"),
		)
	}
	add(marc.Data("490", '0', ' ').With('a', r.series), plain("500", r.note), marc.Data("505", '0', ' ').With('a', r.contents), plain("520", r.summary))
	for _, subject := range r.subjects {
		heading := marc.Data("650", ' ', '0').With('a', subject[0])
		for _, subdivision := range subject[1:] {
			heading = heading.With('x', subdivision)
		}
		add(heading)
	}
	for _, person := range r.added {
		add(name("700", person))
	}
	if r.format == ranking.FormatEbook {
		add(marc.Data("856", '4', '0').With('u', "https://example.org/ebooks/"+r.ID))
	}
	return record
}

// fixedField is the 008.
func (r Record) fixedField() string {
	field := fmt.Appendf(nil, "%02d0101s%d    xx %17s%s d", max(r.year, 2000)%100, r.year, "", r.language)
	if r.juvenile {
		field[22] = 'j'
	}
	switch r.format {
	case ranking.FormatEbook:
		field[23] = 'o'
	case ranking.FormatLargePrint:
		field[23] = 'd'
	case ranking.FormatDVD:
		field[33] = 'v'
	default:
	}
	return string(field)
}

func (r Record) titleField() marc.Field {
	skip := byte('0')
	if strings.HasPrefix(r.Title, "The ") {
		skip = '4'
	}
	title, subtitle, responsibility := r.Title, r.Subtitle, ""
	last := &title
	if subtitle != "" {
		title, last = title+" :", &subtitle
	}
	if surname, forename, ok := strings.Cut(r.author, ", "); ok {
		*last += " /"
		responsibility = forename + " " + surname + "."
	}
	return marc.Data("245", '1', skip).With('a', title).With('b', subtitle).With('c', responsibility)
}
