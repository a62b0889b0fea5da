package oai

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
	"laurel/ranking"
)

// dublinCore has the elements that a catalogue can use.
type dublinCore struct {
	Title       []string `xml:"title"`
	Creator     []string `xml:"creator"`
	Contributor []string `xml:"contributor"`
	Subject     []string `xml:"subject"`
	Description []string `xml:"description"`
	Publisher   []string `xml:"publisher"`
	Date        []string `xml:"date"`
	Type        []string `xml:"type"`
	Format      []string `xml:"format"`
	Identifier  []string `xml:"identifier"`
	Language    []string `xml:"language"`
}

var (
	yearForm = regexp.MustCompile(`\b[12]\d{3}\b`)
	isbnForm = regexp.MustCompile(`(?i)^(?:(?:urn:)?isbn[: ]*([\dX -]{10,17})|(97[89][\d-]{10,14})$)`)
	issnForm = regexp.MustCompile(`(?i)^(?:(?:urn:)?issn[: ]*)?(\d{4}-\d{3}[\dX])$`)
	doiForm  = regexp.MustCompile(`(?i)^(?:(?:info:)?doi[:/] *)?(10\.\d{4,9}/\S+)$`)
)

// readDublinCore makes a MARC record of a metadata element.
func readDublinCore(metadata []byte, id string) (marc.Entry, error) {
	var element struct {
		DC dublinCore `xml:",any"`
	}
	decoder := xml.NewDecoder(bytes.NewReader(bytes.Map(withoutControls, metadata)))
	decoder.Strict, decoder.Entity = false, xml.HTMLEntity
	if err := decoder.Decode(&element); err != nil {
		return marc.Entry{}, fmt.Errorf("its Dublin Core is damaged: %w", err)
	}
	dc := element.DC
	if first(dc.Title) == "" {
		return marc.Entry{}, errors.New("it has no Dublin Core title")
	}
	row := bib.Row{
		ID: id, Title: first(dc.Title), Author: first(dc.Creator), Subjects: strings.Join(dc.Subject, ";"), Summary: first(dc.Description),
		Publisher: first(dc.Publisher), Language: strings.Join(dc.Language, ";"),
	}
	row.Year = dc.year()
	var others []marc.Field
	for _, identifier := range dc.Identifier {
		identifier = strings.TrimSpace(identifier)
		isbn, issn, doi := isbnForm.FindStringSubmatch(identifier), issnForm.FindStringSubmatch(identifier), doiForm.FindStringSubmatch(identifier)
		switch {
		case isbn != nil:
			row.ISBN += isbn[1] + isbn[2] + ";"
		case issn != nil:
			row.ISSN += issn[1] + ";"
		case doi != nil:
			others = append(others, marc.Data("024", '7', ' ').With('a', doi[1]).With('2', "doi"))
		case catalog.Link{URL: identifier}.Host() != "":
			row.URL = identifier // the last: a repository's own page tends to come first
		}
	}
	row.Format = string(dc.format(row.URL != ""))
	record, notices := bib.Build(row)
	for _, name := range slices.Concat(rest(dc.Creator), dc.Contributor) {
		others = append(others, marc.Data("700", '1', ' ').With('a', strings.TrimSpace(name)))
	}
	for _, title := range rest(dc.Title) {
		others = append(others, marc.Data("246", '3', ' ').With('a', strings.TrimSpace(title)))
	}
	for _, note := range rest(dc.Description) {
		others = append(others, marc.Data("500", ' ', ' ').With('a', strings.TrimSpace(note)))
	}
	record.Fields = append(record.Fields, slices.DeleteFunc(others, func(f marc.Field) bool { return f.Data == "" })...)
	slices.SortStableFunc(record.Fields, func(a, b marc.Field) int { return cmp.Compare(a.Tag, b.Tag) })
	return marc.Entry{Record: record, Notices: notices}, nil
}

// year is the earliest, since repositories also give the dates on which they took the work in.
func (dc dublinCore) year() int {
	years := yearForm.FindAllString(strings.Join(dc.Date, " "), -1)
	if years == nil {
		return 0
	}
	year, _ := strconv.Atoi(slices.Min(years))
	return year
}

// format takes a value that is one of Laurel's codes, and otherwise goes by the DCMI type.
func (dc dublinCore) format(online bool) ranking.Format {
	for _, attribute := range ranking.Attributes() {
		for _, value := range attribute.Values {
			if attribute.Name == ranking.AttrFormat && slices.Contains(dc.Format, value.Code) {
				return ranking.Format(value.Code)
			}
		}
	}
	types := strings.ToLower(strings.ReplaceAll(strings.Join(dc.Type, ""), " ", ""))
	physical, electronic := ranking.FormatBook, ranking.FormatEbook
	switch {
	case strings.Contains(types, "movingimage"), strings.Contains(types, "video"):
		physical, electronic = ranking.FormatVideo, ranking.FormatEvideo
	case strings.Contains(types, "sound"):
		physical, electronic = ranking.FormatAudiobook, ranking.FormatEaudio
	case strings.Contains(types, "image"), strings.Contains(types, "dataset"), strings.Contains(types, "physicalobject"):
		return ranking.FormatOther
	}
	if online {
		return electronic
	}
	return physical
}

func withoutControls(r rune) rune {
	if r < ' ' {
		return ' '
	}
	return r
}

func first(values []string) string { return strings.TrimSpace(append(slices.Clip(values), "")[0]) }

func rest(values []string) []string { return values[min(1, len(values)):] }
