package ingest

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/table"
)

// preset is the mapping for a service whose export has columns that would
// mislead: LibraryThing's Source is a bookseller, and its Date a year of publication.
type preset struct {
	marks   []string // headers that only its export has
	mapping catalog.Mapping
}

const (
	goodreads    = "Goodreads"
	libraryThing = "LibraryThing"
)

func presets() []preset {
	return []preset{
		{commaList("Book Id, Primary Author"), catalog.Mapping{Name: libraryThing, Table: copiesTable, Columns: map[string]string{
			"Book Id": "record", "Title": "title", "Primary Author": "author", "Date": "year", "Publication": "publisher", "Media": "format",
			"Barcode": "barcode", "Tags": "subjects", "Languages": "language", "ISBNs": "isbn", "Series": "series",
			"Other Call Number": "call_number", "Copies": "copies", "Entry Date": "created",
		}}},
		{commaList("Book Id, Author l-f"), catalog.Mapping{Name: goodreads, Table: string(catalog.Records), Columns: map[string]string{
			"Book Id": "id", "Title": "title", "Author l-f": "author", "ISBN13": "isbn", "Publisher": "publisher", "Binding": "format",
			"Year Published": "year", "Date Added": "created",
		}}},
	}
}

func presetLayout(header table.Header) (layout, bool) {
	for _, p := range presets() {
		if slices.ContainsFunc(p.marks, func(mark string) bool { return header.Index(mark) < 0 }) {
			continue
		}
		if l := layOut(&p.mapping, header); len(l.missing()) == 0 {
			l.take("isbn", "isbn")
			l.take("subjects", "subjects")
			return l, true
		}
	}
	return layout{}, false
}

// seriesInTitle is how Goodreads ends a title: "Dune (Dune, #1)".
var seriesInTitle = regexp.MustCompile(`^(.+) \(([^()#]+?),? #([\d.]+)[^()]*\)$`)

// bindings are the words of Goodreads and LibraryThing for formats, after table.Normalise.
var bindings = map[string]string{
	"paperbook": "book", "massmarketpaperback": "book", "tradepaperback": "book", "librarybinding": "book", "boardbook": "book",
	"spiralbound": "book", "leatherbound": "book", "unknownbinding": "book", "kindleedition": "ebook", "nook": "ebook",
	"audiocd": "audiobook", "audiocassette": "audiobook", "cdaudiobook": "audiobook", "audibleaudio": "eaudio",
}

// tidyPresetRow takes apart what the two services run together.
func tidyPresetRow(row *bib.Row, preset string) {
	switch preset {
	case goodreads:
		if m := seriesInTitle.FindStringSubmatch(row.Title); m != nil {
			row.Title, row.Series = m[1], m[2]+" ; "+m[3]
		}
	case libraryThing: // Its Publication is like "Penguin (2003), Paperback, 512 pages".
		row.Publisher, _, _ = strings.Cut(row.Publisher, " (")
		row.Subjects = strings.NewReplacer(", ", ";", "|", ";", " > ", "--").Replace(row.Subjects)
	default:
		return
	}
	row.Format = cmp.Or(bindings[table.Normalise(row.Format)], row.Format)
}

// isFromSierra recognises the headers of Sierra's lists, whose statuses are codes.
func isFromSierra(header table.Header) bool {
	return header.Index("record #(item)", "record #(biblio)", "record #(bibliographic)", "tot chkout", "icode2", "item status code") >= 0
}
