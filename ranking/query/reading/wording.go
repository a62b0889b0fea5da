package reading

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"laurel/ranking"
	"laurel/ranking/query"
)

// position is where in a query a phrase has its special meaning.
type position int

const (
	atStart position = 1 << iota
	atEnd
	inside
	atEitherEnd = atStart | atEnd
	anywhere    = atEitherEnd | inside
)

// wording is a set of phrases that say something about the search, rather than what is in the record.
type wording struct {
	phrases   string // folded, and separated by commas
	where     position
	formats   []ranking.Format
	audiences []string
	prefers   query.Class
}

var (
	books      = []ranking.Format{ranking.FormatBook, ranking.FormatLargePrint, ranking.FormatEbook}
	printed    = []ranking.Format{ranking.FormatBook, ranking.FormatLargePrint}
	audiobooks = []ranking.Format{ranking.FormatAudiobook, ranking.FormatEaudio}
	films      = []ranking.Format{ranking.FormatDVD, ranking.FormatBluray, ranking.FormatVideo, ranking.FormatEvideo}
	children   = []string{"j", "a", "b", "c"}
	teenagers  = []string{"d"}
)

func only(format ranking.Format) []ranking.Format { return []ranking.Format{format} }

// wordings are in the three languages of the pages. A word that is common in titles counts only at an end of the query.
var wordings = []wording{
	{phrases: "dvd, dvds", where: anywhere, formats: only(ranking.FormatDVD)},
	{phrases: "blu ray, bluray, blu rays, blurays", where: anywhere, formats: only(ranking.FormatBluray)},
	{phrases: "movie, movies, film, films, video, videos, pelicula, peliculas", where: atEitherEnd, formats: films},
	{phrases: "audiobook, audiobooks, audio book, audio books, book on cd, books on cd, book on tape, books on tape, talking book, " +
		"livre audio, livres audio, audiolibro, audiolibros", where: anywhere, formats: audiobooks},
	{phrases: "audio", where: atEnd, formats: audiobooks},
	{phrases: "eaudio, eaudiobook, e audiobook, e audio", where: anywhere, formats: only(ranking.FormatEaudio)},
	{phrases: "cd, cds, audio cd", where: atEitherEnd, formats: []ranking.Format{ranking.FormatAudiobook, ranking.FormatMusic}},
	{phrases: "ebook, ebooks, e book, e books, epub, livre numerique, libro electronico", where: anywhere, formats: only(ranking.FormatEbook)},
	{phrases: "kindle, pdf", where: atEnd, formats: only(ranking.FormatEbook)},
	{phrases: "large print, large type, largeprint, gros caracteres, grands caracteres, letra grande", where: anywhere, formats: only(ranking.FormatLargePrint)},
	{phrases: "braille", where: atEnd, formats: only(ranking.FormatBraille)},
	{phrases: "graphic novel, graphic novels, bande dessinee, novela grafica", where: anywhere, formats: only(ranking.FormatGraphicNovel)},
	{phrases: "video game, video games, videogame, jeu video, videojuego", where: anywhere, formats: only(ranking.FormatVideoGame)},
	{phrases: "playaway", where: anywhere, formats: only(ranking.FormatPlayaway)},
	{phrases: "4k, 4k blu ray, 4k bluray, 4k uhd", where: anywhere, formats: only(ranking.FormatBluray4K)},
	{phrases: "sheet music", where: atEitherEnd, formats: only(ranking.FormatScore)},
	{phrases: "paperback, hardback, hardcover", where: anywhere, formats: printed},
	{phrases: "book, novel, livre, libro, novela", where: atEitherEnd, formats: books},

	{phrases: "for kids, for children, for toddlers, for young readers, pour enfants, pour les enfants, para ninos", where: anywhere, audiences: children},
	{phrases: "kids, childrens", where: atStart, audiences: children},
	{phrases: "kids book, kids books, childrens book, childrens books", where: anywhere, audiences: children},
	{phrases: "for teens, for teenagers, for young adults, pour ados, para adolescentes", where: anywhere, audiences: teenagers},
	{phrases: "ya, teen books, young adult books", where: atStart, audiences: teenagers},

	{phrases: "by, books by, book by, novels by, anything by, written by, works by, livres de, romans de, libros de, novelas de", where: atStart, prefers: query.Author},
	{phrases: "about, books about, book about, books on, book on, stories about, novels about, something about, anything about, information about, " +
		"information on, livres sur, livre sur, libros sobre, libro sobre", where: atStart, prefers: query.Subject},
	{phrases: "by, written by, book by, novel by, a novel by, directed by, read by, narrated by", where: inside},
	{phrases: "books, novels, series, trilogy, livres, libros", where: atEitherEnd},
	{phrases: "do you have, i want, i need, looking for, i am looking for, im looking for, search for, the book called, book called", where: atStart},
	{phrases: "please, a novel, edition, version, unabridged", where: atEnd},
}

var (
	// leadIns come before a format and belong to it: "on dvd", "the movie".
	leadIns = setOf("on in the a en")
	// connectors join a title to its author in other languages, or a kind of book to its subject.
	connectors = setOf("de par por von about")
	// volumeLabels come before the number of a book in its series.
	volumeLabels = setOf("book bk volume vol v number no part episode tome t livre libro tomo band")
)

// markWording gives the query's words their roles. It works inwards from both ends, so that in
// "kids books about owls" the phrase "about" is at the start once "kids books" has been marked.
func (q *typedQuery) markWording() {
	for marked := true; marked; {
		marked = q.markVolume() || q.markPhrase()
	}
	for i := 1; i < len(q.terms)-1; i++ {
		if t := &q.terms[i]; t.role == plain && connectors[t.word] {
			t.role = connector
		}
	}
	lastBy := -1
	for i, t := range q.terms {
		if t.role == filler && t.word == "by" {
			lastBy = i
		}
	}
	for i := lastBy + 1; lastBy >= 0 && i < len(q.terms); i++ {
		q.terms[i].author = true
	}
	if q.class != query.Subject && (lastBy >= 0 || q.class != query.Author && q.hasVolume()) {
		q.class = query.Keyword // the words are not all of one field
	}
}

// unmarked is the span from the first plain word to the last.
func (q *typedQuery) unmarked() (from, to int) {
	from, to = 0, len(q.terms)
	for from < to && q.terms[from].role != plain {
		from++
	}
	for from < to && q.terms[to-1].role != plain {
		to--
	}
	return from, to
}

// markPhrase marks the longest phrase of any wording, and reports whether there was one.
func (q *typedQuery) markPhrase() bool {
	var longest phrase
	start := 0
	from, to := q.unmarked()
	for i := from; i < to; i++ {
		for _, p := range phrasesByFirstWord()[q.terms[i].word] {
			end := i + len(p.words)
			if len(p.words) > len(longest.words) && end <= to && p.where&positionOf(i == from, end == to) != 0 &&
				slices.EqualFunc(q.terms[i:end], p.words, func(t term, word string) bool { return t.role == plain && t.word == word }) {
				longest, start = p, i
			}
		}
	}
	if longest.wording == nil {
		return false
	}
	end := start + len(longest.words)
	if longest.formats != nil && start > from+1 && leadIns[q.terms[start-1].word] {
		start--
	}
	for i := start; i < end; i++ {
		t := &q.terms[i]
		t.role, t.formats, t.audiences, t.prefers = filler, longest.formats, longest.audiences, longest.prefers
		if t.formats != nil || t.audiences != nil {
			t.role = filter
		}
	}
	return true
}

func positionOf(first, last bool) (p position) {
	if first {
		p |= atStart
	}
	if last {
		p |= atEnd
	}
	return cmp.Or(p, inside)
}

type phrase struct {
	*wording
	words []string
}

var phrasesByFirstWord = sync.OnceValue(func() map[string][]phrase {
	index := map[string][]phrase{}
	for i := range wordings {
		for text := range strings.SplitSeq(wordings[i].phrases, ",") {
			words := strings.Fields(text)
			index[words[0]] = append(index[words[0]], phrase{&wordings[i], words})
		}
	}
	return index
})

// markVolume marks the number in "dune 3", "dune book three", "book 3 of dune" or "third dune book", and reports whether there was one.
func (q *typedQuery) markVolume() bool {
	const largestVolume = 300
	from, to := q.unmarked()
	if q.hasVolume() {
		return false
	}
	isLabel := func(i int) bool { return i >= 0 && i < len(q.terms) && volumeLabels[q.terms[i].word] }
	for i := to - 1; i >= from && to-from > 1; i-- {
		n, isNumber := query.Number(q.terms[i].word)
		labelled := isLabel(i-1) && i > from
		ordinal := (isLabel(i+1) || i <= from+1 && isLabel(len(q.terms)-1)) && query.IsOrdinal(q.terms[i].word)
		if !isNumber || n > largestVolume || !labelled && !ordinal && (i < to-1 || q.terms[i].gap != " ") {
			continue
		}
		q.terms[i].role = volume
		for j := i - 1; j >= from && (isLabel(j) || q.terms[j].word == "the"); j-- {
			q.terms[j].role = filler
		}
		for j := i + 1; j < to && (isLabel(j) || q.terms[j].word == "of" || q.terms[j].word == "in"); j++ {
			q.terms[j].role = filler
		}
		return true
	}
	return false
}

func (q *typedQuery) hasVolume() bool {
	return slices.ContainsFunc(q.terms, func(t term) bool { return t.role == volume })
}
