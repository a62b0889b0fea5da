package opac

import (
	"cmp"
	"slices"
	"strconv"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/views/words"
)

func (p *Page) title(title catalog.Title) string { return cmp.Or(title.String(), p.T.Record.Untitled) }

func (p *Page) shortTitle(record *catalog.Record) string {
	return shorten(cmp.Or(record.Title.Short(), p.T.Record.Untitled), 90)
}

func (p *Page) popularity(popularity float64) string {
	return p.T.Record.Popularity.With(p.T.Fixed(popularity, 1), p.T.Fixed(ranking.MaxRating, 1))
}

func (p *Page) copies(holdings catalog.Holdings) string {
	return p.T.Count(p.T.Record.Copies.With(p.T.Number(holdings.Available)), holdings.Copies)
}

// briefHoldings is availability in the few words that fit on a chip.
func (p *Page) briefHoldings(holdings catalog.Holdings) string {
	var copies, online string
	if holdings.Copies > 0 {
		copies = p.T.Record.CopiesShort.With(p.T.Number(holdings.Available), p.T.Number(holdings.Copies))
	}
	if holdings.Online {
		online = p.T.Record.OnlineShort
	}
	return joined(" · ", copies, online)
}

func obtainable(holdings catalog.Holdings) bool { return holdings.Available > 0 || holdings.Online }

// holdURL is empty for a title that is only online, which nobody need wait for.
func (p *Page) holdURL(record *catalog.Record, hasCopies bool) string {
	if !hasCopies && len(record.Links) > 0 {
		return ""
	}
	return cmp.Or(p.Libraries.HoldLink(p.Library.ID), p.Site.Hold).For(record, p.Library.Code)
}

// finding is a fresh search for everything with a value of a facet.
func (p *Page) finding(facet catalog.Facet, value string) string {
	return p.Search.Fresh().With(facet, value).URL()
}

// foreignLanguage names a record's main language, unless it is the page's own.
func (p *Page) foreignLanguage(record *catalog.Record) string {
	if len(record.Languages) == 0 || slices.Contains([]string{"und", "zxx"}, record.Languages[0]) || languageOf(record) == p.T.Code {
		return ""
	}
	return p.T.LanguageName(record.Languages[0])
}

// yearText is empty for an unknown year.
func yearText(year int) string {
	if year == 0 {
		return ""
	}
	return strconv.Itoa(year)
}

// mainName is the author, or for a work without one the first contributor.
func mainName(record *catalog.Record) catalog.Name {
	if record.Author.Heading == "" && len(record.Contributors) > 0 {
		return record.Contributors[0]
	}
	return record.Author
}

// languageOf is the record's main language as the web writes it, or empty.
func languageOf(record *catalog.Record) string {
	if len(record.Languages) > 0 {
		if tag, ok := words.LanguageTag(record.Languages[0]); ok {
			return tag.String()
		}
	}
	return ""
}
