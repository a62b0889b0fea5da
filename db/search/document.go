package search

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

const (
	// sampleRate is how many records each sampled one stands for.
	sampleRate = 64
	// longestKey is where a filing key is cut, in bytes.
	longestKey = 120
	// longestField is where a field's text is cut, in bytes, to keep the terms within a tsvector's megabyte.
	longestField = 40_000
)

// document is a record's row of search_documents and of search_facets.
type document struct {
	indexed
	text                query.Document
	work                int64
	titleKey, authorKey string
	terms, facets       string
}

// indexer makes documents. It is for one goroutine.
type indexer struct {
	stems query.Stemmer
	words map[string]int // for search_words

	terms []byte
	seen  map[string]struct{}
	best  map[string]int
}

func newIndexer() *indexer {
	return &indexer{stems: query.Stemmer{}, words: map[string]int{}, seen: map[string]struct{}{}, best: map[string]int{}}
}

func (x *indexer) document(source indexed) document {
	d := document{indexed: source, text: searchable(&source.record.Description, source.callNumbers)}
	title, _, _ := strings.Cut(d.text[query.Titles], "\n")
	author, _, _ := strings.Cut(d.text[query.Authors], "\n")
	d.titleKey, d.authorKey = cut(query.Filing(title), longestKey), cut(query.Filing(author), longestKey)
	d.work = workOf(source.record)

	x.terms = x.terms[:0]
	clear(x.seen)
	for field, text := range d.text {
		x.addField(query.Field(field), text)
	}
	for _, library := range source.visibleAt {
		x.add(visibleLexeme(library))
	}
	var facets strings.Builder
	for _, filter := range facetsOf(&source.record.Description) {
		if x.add(facetLexeme(filter)) {
			facets.WriteString(string(filter.Facet) + "\t" + strings.Join(strings.Fields(filter.Value), " ") + "\n")
		}
	}
	d.terms, d.facets = string(x.terms), facets.String()
	return d
}

// add reports whether the lexeme is new to the document. No lexeme has a character that needs quoting.
func (x *indexer) add(lexeme string) bool {
	if _, seen := x.seen[lexeme]; seen {
		return false
	}
	x.seen[lexeme] = struct{}{}
	x.terms = append(append(x.terms, lexeme...), ' ')
	return true
}

func (x *indexer) addField(field query.Field, text string) {
	if field == query.Notes {
		x.add(notesLexeme(gradeOf(field, float64(query.CountWords(text)))))
		for word := range query.EachWord(text) {
			x.add(x.stems.Stem(word))
		}
		return
	}
	titled := field == query.Titles || field == query.SeriesTitles
	clear(x.best)
	for line := range strings.SplitSeq(text, "\n") {
		for _, occurrence := range query.Occurrences(line) {
			term := x.addWord(field, occurrence.Word)
			grade := gradeOf(field, occurrence.Spread)
			if best, seen := x.best[term]; !seen || grade < best {
				x.best[term] = grade
			}
			if titled && occurrence.First {
				x.add(firstWordLexeme(field, occurrence.Word))
			}
		}
		if field == query.Subjects && query.CountWords(line) > 1 {
			x.add(headingLexeme(strings.Fields(query.Filing(line))))
		}
		if titled && line != "" {
			for _, form := range query.BareForms(line) {
				x.add(fullLexeme(field, form))
			}
		}
	}
	for term, grade := range x.best {
		x.add(gradedLexeme(field, grade, term))
	}
}

// addWord makes the word findable by keyword, and returns its term within the field.
func (x *indexer) addWord(field query.Field, word string) string {
	if field == query.CallNumbers || field == query.Identifiers && hasDigit(word) {
		return word
	}
	stem := x.stems.Stem(word)
	x.add(stem)
	if field != query.Identifiers && query.Spellable(word) {
		if _, known := x.words[word]; !known {
			word = strings.Clone(word)
		}
		x.words[word]++
	}
	if field.Stemmed() {
		return stem
	}
	return word
}

// searchable folds a record's text into its fields.
func searchable(d *catalog.Description, callNumbers []string) query.Document {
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
	fold(query.Subjects, d.Subjects...)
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
	if d.Year != 0 {
		add(query.Notes, strconv.Itoa(d.Year))
	}
	for _, callNumber := range slices.Concat(callNumbers, []string{d.CallNumber}) {
		add(query.CallNumbers, query.FoldCallNumber(callNumber))
	}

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

// workOf is the same for the formats and editions of one work. A record with no title is a work by itself.
func workOf(record *catalog.Record) int64 {
	title := query.TitleLine(record.Title.Short(), "", record.Title.Skip, languageOf(&record.Description))
	title = cmp.Or(query.TitleLine(record.UniformTitle, "", 0, ""), title)
	if title == "" {
		return hash("\n" + record.Code)
	}
	return hash(strings.ReplaceAll(query.Filing(title)+"\n"+query.Filing(query.Fold(record.Author.Heading)), " ", ""))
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
