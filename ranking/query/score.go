package query

import (
	"math"
	"slices"
	"strings"
)

// What the base is made of. The steps between the first three are wider than the
// default multiplier of 1.1, so that popularity does not displace a title typed in full.
const (
	nearlyWholeTitle = 0.9  // the query is the title, but for its subtitle or article
	titleAndAuthor   = 0.75 // the query is the title with words of the author's name
	partOfKeyword    = 0.55 // the most that any other keyword match scores

	secondary = 0.85 // a title or name other than the main one
	scattered = 0.5  // no one title, name or heading has all the words
	echo      = 0.01 // for each other field that matches a keyword query as the title does
	mostEcho  = 3
	leastBase = 0.001
)

// keywordWeights say how much each field counts in a keyword search.
var keywordWeights = [fieldCount]float64{
	Titles: 1, Authors: 0.8, Subjects: 0.6, SeriesTitles: 0.6, Identifiers: 0.3, Notes: 0.3, CallNumbers: 0.3,
}

func (q Query) weight(field Field) float64 {
	if q.Class == Keyword {
		return partOfKeyword * keywordWeights[field]
	}
	return 1
}

// Fields lists the fields that scoring reads.
func (q Query) Fields() []Field {
	var fields []Field
	for _, node := range q.wanted {
		fields = append(fields, node.Class.Fields()...)
	}
	slices.Sort(fields)
	return slices.Compact(fields)
}

// Scorer works out relevance. It keeps scratch space, so it is for one goroutine.
type Scorer struct {
	coverer
	query     Query
	fields    []Field
	fullForms []string
	firstWord int // the position of the query's first word that is not an article

	// Of the record being scored:
	result  Relevance
	best    []float64 // by query position: the best that any line with that word scored
	inTitle []bool    // by query position: it is in the main title, and the query has all of that
	inName  []bool    // by query position
}

// Scorer prepares to score records that match the query.
func (q Query) Scorer() *Scorer {
	s := &Scorer{coverer: newCoverer(q), query: q, fields: q.Fields(), fullForms: q.FullForms()}
	s.firstWord = len(s.fullForms) - 1
	s.best, s.inTitle, s.inName = make([]float64, len(s.words)), make([]bool, len(s.words)), make([]bool, len(s.words))
	return s
}

// Score is the relevance of a record that matches the query.
func (s *Scorer) Score(document *Document) Relevance {
	if !s.query.Ranks() {
		return Relevance{Base: 1}
	}
	s.result = Relevance{}
	clear(s.best)
	clear(s.inTitle)
	clear(s.inName)
	echoes, title := 0, 0.0
	for _, field := range s.fields {
		if matched := s.scoreField(document[field], field); field == Titles {
			title = s.result.Base
		} else if matched {
			echoes++
		}
	}

	sum := 0.0
	for _, best := range s.best[s.optional:] {
		sum += best
	}
	base := scattered * sum / float64(len(s.words)-s.optional)
	if s.query.Class == Keyword && s.isTitleAndAuthor() {
		base = titleAndAuthor
	}
	if s.query.Class == Keyword && title <= partOfKeyword {
		base = max(base, title*(1+echo*float64(min(echoes, mostEcho))))
	}
	s.result.Base = max(s.result.Base, base, leastBase)
	return s.result
}

func (s *Scorer) isTitleAndAuthor() bool {
	for i := s.optional; i < len(s.words); i++ {
		if !s.inTitle[i] && !s.inName[i] {
			return false
		}
	}
	inTitle := count(s.inTitle[s.optional:])
	return 0 < inTitle && inTitle < len(s.words)-s.optional
}

func (s *Scorer) scoreField(text string, field Field) (matched bool) {
	if !s.mayMatch(text) {
		return false
	}
	if field == Notes {
		return s.scoreLine(text, field, true)
	}
	main := true
	for line := range strings.SplitSeq(text, "\n") {
		matched = s.scoreLine(line, field, main || field > Authors) || matched
		main = false
	}
	return matched
}

func (s *Scorer) scoreLine(line string, field Field, main bool) (matched bool) {
	hits := s.find(line, field)
	if len(hits) == 0 {
		return false
	}
	shape := shapeOf(line)
	cover := s.cover(hits, shape)
	rank := 1.0
	if !main {
		rank = secondary
	}
	base := rank * s.query.weight(field) * cover.density
	wholeTitle := field == Titles && main && cover.whole
	for _, h := range hits {
		for i := h.from; i < h.to; i++ {
			s.best[i] = max(s.best[i], base)
			s.inTitle[i] = s.inTitle[i] || wholeTitle && h.end <= shape.short
			s.inName[i] = s.inName[i] || field == Authors
		}
	}
	if !cover.complete {
		return cover.density > 0
	}

	class, fullness := s.query.Class, 0.0
	if cover.whole && (field == Titles || class == Series) {
		fullness = s.fullness(line)
	}
	this := Relevance{Base: max(base, rank*fullness)}
	if (class == Keyword || class == Title) && s.inOrder(hits) {
		this.Bonuses.WordOrder = wordOrderBonus
	}
	if class == Title || class == Series {
		if slices.ContainsFunc(hits, func(h hit) bool { return h.exact && h.beginsBoth(s.firstWord, shape.article) }) {
			this.Bonuses.FirstWord = firstWordBonus
		}
		if fullness > 0 {
			this.Base, this.Bonuses.FullMatch = rank*fullness, fullMatchBonus
		}
	}
	if class == Keyword {
		s.result = Relevance{max(s.result.Base, this.Base), Bonuses{WordOrder: max(s.result.Bonuses.WordOrder, this.Bonuses.WordOrder)}}
	} else if this.Value() > s.result.Value() {
		s.result = this
	}
	return true
}

// beginsBoth reports whether the hit is the first word of the query and of the
// line. The query's article may be no article at all, as in "die hard".
func (h hit) beginsBoth(queryArticle, lineArticle int) bool {
	return h.from == queryArticle && h.start == lineArticle || h.from == 0 && h.start == 0 && lineArticle == 0
}

// fullness is 1 if the title is the query, a little less if it is but for subtitle or article, and otherwise 0.
func (s *Scorer) fullness(line string) float64 {
	forms := append(formsOf(line), BareForms(line)...)
	if forms[0] == s.fullForms[0] {
		return 1
	}
	if slices.ContainsFunc(forms, func(form string) bool { return slices.Contains(s.fullForms, form) }) {
		return nearlyWholeTitle
	}
	return 0
}

// density is the most that a line scores when it has spread words for each of the given number that match.
func density(words int, spread float64) float64 {
	return math.Pow(min(1, float64(words)/spread), flatness)
}
