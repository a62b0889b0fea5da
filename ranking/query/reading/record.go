package reading

import (
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"laurel/ranking"
	"laurel/ranking/query"
	"laurel/ranking/sortkey"
)

// These bound the work of aligning a query with one record.
const (
	maxLines     = 12  // titles, names, series or subjects
	maxLineBytes = 400 // bytes
)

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
var seriesInTitle = regexp.MustCompile(` \([^()]+\d\)$`)

// lines yields each title without and then with its subtitle, then the series, then the subjects.
func (r *Record) lines() iter.Seq[line] {
	return func(yield func(line) bool) {
		for i, title := range firstFew(r.Titles) {
			title = r.withoutSeries(title)
			if title.Subtitle == "" {
				title.Proper, title.Subtitle, _ = strings.Cut(title.Proper, ": ")
			}
			l := line{field: query.Titles, tokens: tokenizeLine(title.Proper), other: i > 0}
			l.proper = len(l.tokens)
			if !yield(l) {
				return
			}
			l.tokens = append(slices.Clip(l.tokens), tokenizeLine(title.Subtitle)...)
			if len(l.tokens) > l.proper && !yield(l) {
				return
			}
		}
		for _, s := range firstFew(r.Series) {
			if tokens := tokenizeLine(s.Title); !yield(line{field: query.SeriesTitles, tokens: tokens, proper: len(tokens), series: s}) {
				return
			}
		}
		for _, subject := range firstFew(r.Subjects) {
			if tokens := tokenizeLine(subject); !yield(line{field: query.Subjects, tokens: tokens, proper: len(tokens)}) {
				return
			}
		}
		yield(line{field: query.Authors}) // for a query that is only a name, whose words may be in any order
	}
}

func (r *Record) withoutSeries(title Title) Title {
	if len(r.Series) == 0 {
		return title
	}
	return Title{seriesInTitle.ReplaceAllString(title.Proper, ""), seriesInTitle.ReplaceAllString(title.Subtitle, "")}
}

func tokenizeLine(text string) []token { return tokenize(text[:min(len(text), maxLineBytes)]) }

func firstFew[T any](values []T) []T { return values[:min(len(values), maxLines)] }

// nameTokens has each name as it is spoken, forenames first.
func (r *Record) nameTokens() []token {
	var tokens []token
	for _, name := range firstFew(r.Names) {
		surname, forenames, _ := strings.Cut(name, ",")
		tokens = append(tokens, tokenizeLine(forenames+" "+surname)...)
	}
	return tokens
}

// number is the series' volume, if that is a whole number.
func (s Series) number() (int, bool) {
	n, err := strconv.Atoi(sortkey.VolumeNumber(s.Volume))
	return n, err == nil
}
