package query

import (
	"math"
	"slices"
	"strings"
)

// Laurel does not use what is in this file. It stays because it has been released.

// Ceiling is the highest relevance that a line of the field can earn if it has all
// the query's words, one of them with at least the given Occurrence.Spread.
// leading says whether the line may begin with the query's first word.
//
// Deprecated: it is an estimate. Use Bounder.
func (q Query) Ceiling(field Field, spread float64, leading bool) float64 {
	ceiling := q.weight(field) * density(q.Length(), spread)
	if q.Class == Keyword || q.Class == Title {
		ceiling *= wordOrderBonus
	}
	if q.Class == Keyword && field == Titles {
		ceiling *= 1 + echo*mostEcho
	}
	if leading && q.RewardsFirstWord() {
		ceiling *= firstWordBonus
	}
	return ceiling
}

// ScatteredCeiling is about the highest relevance of a record that has the query's
// words in several lines, when the best of them is a line of the field with that spread.
//
// Deprecated: it is an estimate. Use Bounder.
func (q Query) ScatteredCeiling(field Field, spread float64) float64 {
	return scattered * q.weight(field) * density(1, spread)
}

// TitleAndAuthorCeiling is the relevance of a record whose title and author make up a keyword query.
//
// Deprecated: it is an estimate. Use Bounder.
func TitleAndAuthorCeiling() float64 { return titleAndAuthor * wordOrderBonus }

// RewardsFirstWord reports whether the first_word bonus applies.
func (q Query) RewardsFirstWord() bool { return q.Class.rewardsFirstWord() }

// FirstWords lists the words that could earn the first_word bonus.
func (q Query) FirstWords() []string {
	words := q.words()
	first := words[:min(len(words), len(q.FullForms()))]
	if len(q.wanted) > 0 && q.wanted[0].Joined != "" {
		first = append(first[:len(first):len(first)], q.wanted[0].Joined)
	}
	return first
}

// density is the most that a line scores when it has spread words for each of the given number that match.
func density(words int, spread float64) float64 {
	return math.Pow(min(1, float64(words)/spread), flatness)
}

// BareForms spells a title's line with and without its subtitle, with no article
// and no separators. A query that matches it in full has one of them among its FullForms.
func BareForms(line string) []string {
	short, _, _ := strings.Cut(withoutArticle(line), subtitleMark)
	return slices.Compact([]string{squash(withoutArticle(line)), squash(short)})
}

// Occurrence is a word of a line, for the index.
//
// Deprecated: use Token.
type Occurrence struct {
	Word  string
	First bool // it begins the line, leading article aside
	// Spread is how many words the line has for each that this one takes up.
	Spread float64
}

// Occurrences lists the words and compounds of a line.
//
// Deprecated: use Document.Tokens.
func Occurrences(line string) []Occurrence {
	shape := shapeOf(line)
	all := slices.Collect(units(line))
	occurrences := make([]Occurrence, len(all))
	for i, u := range all {
		var inShort, inWhole int
		for _, other := range all[:min(len(all), 64)] {
			if other.text == u.text {
				inWhole += other.end - other.start
				if other.end <= shape.Short {
					inShort += other.end - other.start
				}
			}
		}
		article := shape.Article
		if u.text == all[0].text {
			article = 0 // an article counts in the length where it is matched
		}
		spread := float64(shape.Whole-article) / float64(max(inWhole, 1))
		if inShort > 0 {
			spread = min(spread, float64(shape.Short-article)/float64(inShort))
		}
		occurrences[i] = Occurrence{u.word(), u.start == shape.Article, spread}
	}
	return occurrences
}
