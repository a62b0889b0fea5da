package opac

import (
	"cmp"
	"slices"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/views/link"
)

const schemaOrg = "https://schema.org/"

// work is a record in schema.org's vocabulary.
type work struct {
	Context      string   `json:"@context"`
	Type         string   `json:"@type"`
	URL          string   `json:"url"`
	Name         string   `json:"name"`
	Author       []thing  `json:"author,omitempty"`
	Publisher    thing    `json:"publisher,omitzero"`
	Published    string   `json:"datePublished,omitempty"`
	Description  string   `json:"description,omitempty"`
	Language     string   `json:"inLanguage,omitempty"`
	About        []string `json:"about,omitempty"`
	ISBN         []string `json:"isbn,omitempty"`
	ISSN         []string `json:"issn,omitempty"`
	BookFormat   string   `json:"bookFormat,omitempty"`
	Image        string   `json:"image,omitempty"`
	LendingOffer []offer  `json:"offers,omitempty"`
}

type thing struct {
	Type string `json:"@type"`
	Name string `json:"name"`
}

// offer says that a library lends the work.
type offer struct {
	Type         string `json:"@type"`
	Function     string `json:"businessFunction"`
	Availability string `json:"availability"`
	Seller       thing  `json:"seller"`
}

var workTypes = map[ranking.Format]struct{ name, bookFormat string }{
	ranking.FormatBook: {name: "Book"}, ranking.FormatLargePrint: {name: "Book"}, ranking.FormatBraille: {name: "Book"},
	ranking.FormatEbook:     {"Book", schemaOrg + "EBook"},
	ranking.FormatAudiobook: {"Audiobook", schemaOrg + "AudiobookFormat"}, ranking.FormatEaudio: {"Audiobook", schemaOrg + "AudiobookFormat"},
	ranking.FormatDVD: {name: "Movie"}, ranking.FormatBluray: {name: "Movie"}, ranking.FormatVideo: {name: "Movie"}, ranking.FormatEvideo: {name: "Movie"},
	ranking.FormatMusic: {name: "MusicAlbum"}, ranking.FormatScore: {name: "SheetMusic"},
	ranking.FormatSerial: {name: "Periodical"}, ranking.FormatMap: {name: "Map"},
	ranking.FormatGraphicNovel: {"Book", schemaOrg + "GraphicNovel"}, ranking.FormatPlayaway: {"Audiobook", schemaOrg + "AudiobookFormat"},
	ranking.FormatBluray4K: {name: "Movie"}, ranking.FormatVideoGame: {name: "VideoGame"}, ranking.FormatArchival: {name: "ArchiveComponent"},
}

func (p *Page) linkedData(detail *catalog.Detail) work {
	record := &detail.Record
	kind := workTypes[record.Format()]
	w := work{
		Context: schemaOrg, Type: cmp.Or(kind.name, "CreativeWork"), BookFormat: kind.bookFormat,
		URL: p.Origin + link.Record(record.Code), Name: record.Title.String(), Published: yearText(record.Year),
		Description: record.Summary, Language: languageOf(record), About: record.Subjects,
		Image: p.Site.Cover.For(record, p.Library.Code),
	}
	switch w.Type {
	case "Book", "Audiobook":
		w.ISBN = record.ISBNs
	case "Periodical":
		w.ISSN = record.ISSNs
	}
	for _, name := range authorsOf(record) {
		author := thing{"Person", directOrder(name)}
		if name.Corporate {
			author.Type = "Organization"
		}
		w.Author = append(w.Author, author)
	}
	if record.Publisher != "" {
		w.Publisher = thing{"Organization", record.Publisher}
	}
	for _, library := range p.Libraries {
		held := func(c catalog.Copy) bool { return c.Library == library.ID }
		if !slices.ContainsFunc(detail.Copies, held) {
			continue
		}
		availability := "OutOfStock"
		if slices.ContainsFunc(detail.Copies, func(c catalog.Copy) bool { return held(c) && c.Available }) {
			availability = "InStock"
		}
		w.LendingOffer = append(w.LendingOffer, offer{
			"Offer", "http://purl.org/goodrelations/v1#LeaseOut", schemaOrg + availability, thing{"Library", p.libraryName(library.ID)},
		})
	}
	return w
}
