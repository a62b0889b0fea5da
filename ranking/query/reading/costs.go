package reading

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"laurel/ranking/query"
)

// The cost of each way in which a query can differ from a record. A cost says how unlikely the
// difference is, in units of one slip in a word that the catalogue lacks.
const (
	slipCost       = 1.0
	secondSlipCost = 0.9  // added for a second slip in one word
	realWordCost   = 0.6  // added if the typed word is itself in the catalogue
	looseFitCost   = 0.8  // added to that if the result is not a whole title or name, since some record nearly always fits loosely
	firstLetter    = 0.15 // added if the slip is in the first letter
	commonSlip     = 0.25 // taken off for a letter dropped, doubled or swapped, which can happen in far fewer ways
	stemCost       = 0.5
	spacingCost    = 0.7 // words run together, or a word split

	leftOutCost      = 2.4 // a common word that the record lacks; a rare one costs up to 1 more
	leftOutMinorCost = 1.2
	skipCost         = 0.5  // "dvd" or "by" that is not in the title
	skipImprintCost  = 0.15 // a word of a citation's imprint

	missingCost      = 0.55 // a word of the title that was not typed
	missingMinorCost = 0.3
	missingArticle   = 0.05
	maxMissingCost   = 1.1 // beyond which further missing words count for little

	inNameCost    = 0.1 // a word found in a name rather than in the title
	inHeadingCost = 0.7 // in another title, a series or a subject
	inNotesCost   = 1.1

	popularityWorth = 0.1 // of each point of popularity
)

// lineCosts make a title the likeliest thing to have been asked for.
var lineCosts = map[query.Field]float64{query.Titles: 0, query.SeriesTitles: 0.2, query.Authors: 0.3, query.Subjects: 0.4}

// commonness rises from 0 to 1 with the logarithm of a word's uses.
func commonness(uses int) float64 { return min(1, math.Log1p(float64(uses))/10) }

// match takes the term for a word of a record, if it can be. It gives the step only its cost and its kind.
func (t *term) match(other token, stemmed bool) (step, bool) {
	switch {
	case t.is(other):
		return step{exact: true}, true
	case t.optional() || t.role == volume:
		return step{}, false
	case stemmed && strings.HasPrefix(other.word, t.stem[:max(1, len(t.stem)-2)]) && query.Stem(other.word) == t.stem:
		return step{cost: stemCost}, true
	}
	cost, slips := t.misspells(other.word)
	return step{cost: cost, slips: slips}, slips > 0
}

// misspells gives the cost of taking the term for a misspelling of a word, and the slips
// in it, which are 0 if it cannot be one. Numbers and single characters are never misspelt.
func (t *term) misspells(word string) (cost float64, slips int) {
	typedLength, length := utf8.RuneCountInString(t.word), utf8.RuneCountInString(word)
	tolerance := query.Tolerance(t.word)
	if !t.unknown() {
		tolerance, cost = 1, realWordCost
	}
	if slices.Contains(t.soundAlikes, word) {
		return cost + slipCost, 1
	}
	if word == t.word || max(typedLength, length) < 2 || max(typedLength-length, length-typedLength) > tolerance || hasDigit(t.word) || hasDigit(word) {
		return 0, 0
	}
	slips = query.Slips(t.word, word)
	if slips > tolerance {
		return 0, 0
	}
	cost += slipCost + secondSlipCost*float64(slips-1)
	if t.word[0] != word[0] {
		cost += firstLetter
	}
	if typedLength < length || slices.Equal(letterSet(t.word), letterSet(word)) {
		cost -= commonSlip
	}
	return cost, slips
}

func letterSet(word string) []rune {
	letters := []rune(word)
	slices.Sort(letters)
	return slices.Compact(letters)
}

// dropCost is the cost of a record's lacking the term.
func (t *term) dropCost() float64 {
	switch {
	case t.role == imprint:
		return skipImprintCost
	case t.optional():
		return skipCost
	case t.minor() || t.subtitle:
		return leftOutMinorCost
	case t.unknown():
		return leftOutCost + 0.3
	}
	return leftOutCost + 1 - commonness(t.uses)
}

// missingCost is the cost of not having typed a word of the line.
func (l *line) missingCost(j int) float64 {
	switch t := l.tokens[j]; {
	case j == 0 && articles[t.word]:
		return missingArticle
	case t.minor():
		return missingMinorCost
	}
	return missingCost
}
