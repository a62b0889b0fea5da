package reading

import (
	"iter"
	"regexp"
	"slices"
	"strings"

	"laurel/ranking"
	"laurel/ranking/query"
)

// mostLines bounds how many of a record's titles, names or subjects a query is aligned with.
const mostLines = 12

// Record is what a reading needs to know of a record. Its text is as it is displayed.
type Record struct {
	ID         string
	Titles     []Title  // the main one first
	Names      []string // the main one first, surname first
	Series     []Series
	Subjects   []string
	Notes      []string // all its other searchable text
	Formats    []ranking.Format
	Audience   string
	Popularity float64
}

// Title is one title of a record.
type Title struct{ Proper, Subtitle string }

// Series is a series, with a record's number in it if it has one.
type Series struct{ Title, Volume string }

// line is one title, series or subject.
type line struct {
	field  query.Field
	tokens []token
	proper int    // how many of the tokens come before the subtitle
	other  bool   // a title other than the main one
	series Series // if the line is one
}

// seriesInTitle matches the way that booksellers name a series: "Catching Fire (The Hunger Games, #2)".
var seriesInTitle = regexp.MustCompile(`^(.+?) \(([^()]+?),? (?:#|[Bb]ook |[Vv]ol\. )([\d.-]+)[^()]*\)$`)

// lines yields each title without and then with its subtitle, then the series, then the subjects.
func (r *Record) lines() iter.Seq[line] {
	return func(yield func(line) bool) {
		series := r.Series
		for i, title := range firstFew(r.Titles) {
			for _, part := range []*string{&title.Proper, &title.Subtitle} {
				if m := seriesInTitle.FindStringSubmatch(*part); m != nil {
					*part, series = m[1], append(slices.Clip(series), Series{m[2], m[3]})
				}
			}
			if title.Subtitle == "" {
				title.Proper, title.Subtitle, _ = strings.Cut(title.Proper, ": ")
			}
			l := line{field: query.Titles, tokens: tokenize(title.Proper), other: i > 0}
			l.proper = len(l.tokens)
			if !yield(l) {
				return
			}
			l.tokens = append(slices.Clip(l.tokens), tokenize(" "+title.Subtitle)...)
			if len(l.tokens) > l.proper && !yield(l) {
				return
			}
		}
		for _, s := range firstFew(series) {
			if tokens := tokenize(s.Title); !yield(line{field: query.SeriesTitles, tokens: tokens, proper: len(tokens), series: s}) {
				return
			}
		}
		for _, subject := range firstFew(r.Subjects) {
			if tokens := tokenize(subject); !yield(line{field: query.Subjects, tokens: tokens, proper: len(tokens)}) {
				return
			}
		}
		yield(line{field: query.Authors}) // for a query that is only a name, whose words may be in any order
	}
}

func firstFew[T any](values []T) []T { return values[:min(len(values), mostLines)] }

// nameTokens has each name as it is spoken, forenames first.
func (r *Record) nameTokens() []token {
	var tokens []token
	for _, name := range firstFew(r.Names) {
		surname, forenames, _ := strings.Cut(name, ",")
		tokens = append(tokens, tokenize(" "+forenames+" "+surname)...)
	}
	return tokens
}

// volumeNumber matches the number in "bk. 03", and nothing in "3.5" or "1-3".
var volumeNumber = regexp.MustCompile(`^(?:\D*[\s.#])?#?0*(\d+|\pL+)\.?$`)

// number is the series' volume as a whole number.
func (s Series) number() (int, bool) {
	if m := volumeNumber.FindStringSubmatch(s.Volume); m != nil {
		return query.Number(strings.ToLower(m[1]))
	}
	return 0, false
}
