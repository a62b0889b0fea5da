package indexer

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/db/internal/work"
	"laurel/db/search/internal/browse"
	"laurel/db/search/internal/postings"
	"laurel/ranking/query"
)

const (
	// longestKey is where a filing key is cut, in bytes.
	longestKey = 120
	// longestField is where a field's text is cut, in bytes, so that no one record can slow every search.
	longestField = 40_000
)

// document is a record's row of search_documents and of search_facets.
type document struct {
	placedRecord
	text                  query.Document
	work                  int64
	titleKey, authorKey   string
	shelfKeys, volumeKeys string
	facets                []facetValue // no two with one word
	entries               []browse.Entry
	brief                 string
}

type facetValue struct {
	catalog.Filter
	word string
}

func newDocument(placed placedRecord) document {
	d := document{placedRecord: placed, text: searchable(&placed), work: placed.workEdits.Apply(placed.record.ID, postings.Hash(work.Key(placed.record)))}
	d.shelfKeys, d.volumeKeys = shelfKeys(&placed.record.Description, placed.callNumbers), volumeKeys(&placed.record.Description)
	title, _, _ := strings.Cut(d.text[query.Titles], "\n")
	author, _, _ := strings.Cut(d.text[query.Authors], "\n")
	d.titleKey, d.authorKey = cut(query.Filing(title), longestKey), cut(query.Filing(author), longestKey)
	d.entries = browse.Entries(&placed.record.Description, placed.shelvings, placed.crossReferences)
	d.brief = briefOf(&placed.record.Description)
	seen := map[string]bool{}
	for _, filter := range facetsOf(&placed.record.Description) {
		if word := postings.FacetWord(filter); !seen[word] {
			seen[word] = true
			d.facets = append(d.facets, facetValue{filter, word})
		}
	}
	return d
}

// briefOf is the brief column of search_facets.
func briefOf(d *catalog.Description) string {
	brief := catalog.Description{Title: d.Title, Author: catalog.Name{Heading: d.Author.Heading}, Year: d.Year, Formats: d.Formats}
	text, _ := json.Marshal(brief) // strings and numbers cannot fail
	return string(text)
}

// year is 0 if it is unknown or impossible.
func (d *document) year() int16 {
	if year := d.record.Year; int(int16(year)) == year {
		return int16(year)
	}
	return 0
}

func (d *document) languages() query.Languages {
	return query.Languages{Titles: languageOf(&d.record.Description), Cataloguing: d.record.CataloguingLanguage}
}

// facetLines is the facets column: a line for each value as it is displayed, after its facet and a tab.
func (d *document) facetLines() string {
	var lines strings.Builder
	for _, value := range d.facets {
		lines.WriteString(string(value.Facet) + "\t" + strings.Join(strings.Fields(value.Value), " ") + "\n")
	}
	return lines.String()
}

// searchable folds a record's text into its fields.
func searchable(placed *placedRecord) query.Document {
	d := &placed.record.Description
	var lines [len(query.Document{})][]string
	add := func(field query.Field, line string) {
		// The first title and author keep their place even when there is none.
		main := field <= query.Authors && len(lines[field]) == 0
		if main || line != "" && !slices.Contains(lines[field], line) {
			lines[field] = append(lines[field], line)
		}
	}
	fold := func(field query.Field, texts ...string) {
		for _, text := range texts {
			add(field, query.Fold(text))
		}
	}
	for _, title := range slices.Concat([]catalog.Title{d.Title}, d.Vernacular, d.OtherTitles) {
		add(query.Titles, query.TitleLine(title.Short(), title.Subtitle, title.Skip, languageOf(d)))
	}
	for _, name := range slices.Concat([]catalog.Name{d.Author}, d.Contributors) {
		add(query.Authors, query.FoldName(name.Heading))
		if name.Fuller != "" || name.Dates != "" {
			fold(query.Authors, name.Heading+"; "+name.Fuller+"; "+name.Dates)
		}
	}
	for _, name := range statedNames(d.Responsibility, lines[query.Authors]) {
		add(query.Authors, name)
	}
	fold(query.Subjects, d.Subjects...)
	for _, reference := range placed.references {
		if reference.Facet == catalog.FacetAuthor {
			add(query.Authors, query.FoldName(reference.From))
		} else {
			fold(query.Subjects, reference.From)
		}
	}
	for _, series := range d.Series {
		add(query.SeriesTitles, query.TitleLine(series.Title, "", 0, languageOf(d)))
		fold(query.Notes, series.Volume)
	}
	for _, isbn := range d.ISBNs {
		long, _ := query.ISBN13(isbn)
		fold(query.Identifiers, cmp.Or(long, isbn))
	}
	fold(query.Identifiers, slices.Concat(d.ISSNs, d.DOIs, d.OtherIDs)...)
	fold(query.Notes, d.Responsibility, d.Edition, d.Place, d.Publisher, d.Summary, d.Contents)
	fold(query.Notes, slices.Concat(d.Awards, d.Notes)...)
	for _, note := range d.AudienceNotes {
		fold(query.Notes, note.Text)
	}
	if d.Year != 0 {
		add(query.Notes, strconv.Itoa(d.Year))
	}
	for _, callNumber := range slices.Concat(placed.callNumbers, []string{d.CallNumber}) {
		add(query.CallNumbers, query.FoldCallNumber(callNumber))
	}
	addOtherForms(d, placed.callNumbers, add)

	var text query.Document
	for field := range text {
		text[field] = cut(strings.Join(lines[field], "\n"), longestField)
	}
	return text
}

func languageOf(d *catalog.Description) string {
	if len(d.Languages) == 0 {
		return ""
	}
	return d.Languages[0]
}

func facetsOf(d *catalog.Description) []catalog.Filter {
	var filters []catalog.Filter
	add := func(facet catalog.Facet, values ...string) {
		for _, value := range values {
			if strings.TrimSpace(value) != "" {
				filters = append(filters, catalog.Filter{Facet: facet, Value: value})
			}
		}
	}
	for _, format := range d.Formats {
		add(catalog.FacetFormat, string(format))
	}
	add(catalog.FacetAuthor, d.Author.Heading)
	for _, name := range d.Contributors {
		add(catalog.FacetAuthor, name.Heading)
	}
	for _, subject := range d.Subjects {
		add(catalog.FacetSubject, strings.Split(subject, catalog.SubjectSeparator)...)
	}
	for _, series := range d.Series {
		add(catalog.FacetSeries, series.Title)
	}
	add(catalog.FacetLanguage, d.Languages...)
	add(catalog.FacetAudience, d.Audience)
	return filters
}

// cut shortens text to at most n bytes, between characters.
func cut(text string, n int) string {
	if len(text) <= n {
		return text
	}
	return strings.ToValidUTF8(text[:n], "")
}
