package query

import (
	"slices"
)

// What the base is made of. The steps between the first three are wider than the
// default multiplier of 1.1, so that popularity does not displace a title typed in full.
const (
	nearlyWholeTitle = 0.9  // the query is the title, but for its subtitle or article
	titleAndAuthor   = 0.75 // the query is the title with words of the author's name
	partOfKeyword    = 0.55 // the most that any other keyword match scores

	otherSpelling = 0.95 // the record has a word only as an equivalent, such as "color" for "colour"
	secondary     = 0.85 // a title or name other than the main one
	scattered     = 0.5  // no one title, name or heading has all the words
	echo          = 0.01 // for each other field that matches a keyword query as the title does
	mostEcho      = 3
	leastBase     = 0.001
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

func (c Class) rewardsWordOrder() bool { return c == Keyword || c == Title }

func (c Class) rewardsFirstWord() bool { return c == Title || c == Series }

// matchesInFull reports whether a line of the field counts for more when it is the whole query.
func (q Query) matchesInFull(field Field) bool { return field == Titles || q.Class == Series }

// Scorer works out relevance. It keeps scratch space, so it is for one goroutine.
type Scorer struct {
	coverer
	query     Query
	patterns  []Pattern
	fields    []Field
	firstWord int // the position of the query's first word that is not an article
	stems     Stemmer
	limits    limits // for a Bounder

	// Of the record being scored:
	hits    []Hit
	sorted  []*Hit
	result  Relevance
	best    []float64 // by query position: the best that any line with that word scored
	inTitle []bool    // by query position: it is in the main title, and the query has all of that
	inName  []bool    // by query position
	reached []int     // by query position, for spells
}

// Scorer prepares to score records that match the query.
func (q Query) Scorer() *Scorer {
	s := &Scorer{coverer: newCoverer(q), query: q, patterns: q.patterns(), fields: q.Fields(), firstWord: len(q.FullForms()) - 1, stems: Stemmer{}}
	if q.Ranks() {
		s.limits = q.limits(s.required())
	}
	n := len(s.words)
	s.best, s.inTitle, s.inName, s.reached = make([]float64, n), make([]bool, n), make([]bool, n), make([]int, n+1)
	return s
}

// Patterns lists what the scorer looks for. The caller must not change them.
func (s *Scorer) Patterns() []Pattern { return s.patterns }

// Score is ScoreIn for a record in English.
func (s *Scorer) Score(document *Document) Relevance { return s.ScoreIn(Languages{}, document) }

// ScoreIn is the relevance of a record that matches the query, from its text.
func (s *Scorer) ScoreIn(languages Languages, document *Document) Relevance {
	s.hits = s.hits[:0]
	for _, field := range s.fields {
		for word, token := range document.Tokens(field) {
			term := Term{word, s.stems.StemIn(languages.Of(field), word)}
			for i := range s.patterns {
				if p := &s.patterns[i]; p.Scores(term, field) {
					s.hits = p.AppendHits(s.hits, term, token)
				}
			}
		}
	}
	return s.ScoreHits(s.hits)
}

// ScoreHits is the relevance of a record that matches the query, from every hit of the Patterns in it.
func (s *Scorer) ScoreHits(found []Hit) Relevance {
	if !s.query.Ranks() {
		return Relevance{Base: 1}
	}
	s.sorted = s.sorted[:0]
	for i := range found {
		s.sorted = append(s.sorted, &found[i])
	}
	hits := s.sorted
	slices.SortFunc(hits, (*Hit).compare)
	s.result = Relevance{}
	clear(s.best)
	clear(s.inTitle)
	clear(s.inName)
	spelling := spellingFactor(hits)
	var echoes [fieldCount]bool
	title := 0.0
	for len(hits) > 0 {
		field, n := hits[0].Field, 1
		for n < len(hits) && hits[n].Field == field && hits[n].Line == hits[0].Line {
			n++
		}
		matched := s.scoreLine(hits[:n])
		if field == Titles {
			title = s.result.Base
		} else if matched {
			echoes[field] = true
		}
		hits = hits[n:]
	}

	sum := 0.0
	for _, best := range s.best[s.optional:] {
		sum += best
	}
	base := scattered * sum / float64(s.required())
	if s.query.Class == Keyword && s.isTitleAndAuthor() {
		base = titleAndAuthor
	}
	if s.query.Class == Keyword && title <= partOfKeyword {
		base = max(base, title*(1+echo*float64(min(count(echoes[:]), mostEcho))))
	}
	s.result.Base = max(spelling*max(s.result.Base, base), leastBase)
	return s.result
}

// spellingFactor is less than 1 if the record has an equivalent of some word of the query, and nowhere the word itself.
func spellingFactor(hits []*Hit) float64 {
	checked := -1
	for _, h := range hits {
		if !h.equivalent || h.from == checked {
			continue
		}
		checked = h.from
		if !slices.ContainsFunc(hits, func(typed *Hit) bool {
			return typed.exact && !typed.equivalent && typed.from <= h.from && h.from < typed.to
		}) {
			return otherSpelling
		}
	}
	return 1
}

func (s *Scorer) isTitleAndAuthor() bool {
	for i := s.optional; i < len(s.words); i++ {
		if !s.inTitle[i] && !s.inName[i] {
			return false
		}
	}
	inTitle := count(s.inTitle[s.optional:])
	return 0 < inTitle && inTitle < s.required()
}

// scoreLine takes all the hits of one line.
func (s *Scorer) scoreLine(hits []*Hit) (matched bool) {
	field, shape := hits[0].Field, hits[0].Shape
	main := hits[0].inMainLine()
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
			s.inTitle[i] = s.inTitle[i] || wholeTitle && h.End <= shape.Short
			s.inName[i] = s.inName[i] || field == Authors
		}
	}
	if !cover.complete {
		return cover.density > 0
	}

	class, fullness := s.query.Class, 0.0
	if cover.whole && s.query.matchesInFull(field) {
		fullness = s.fullness(hits, shape)
	}
	this := Relevance{Base: max(base, rank*fullness)}
	if class.rewardsWordOrder() && s.inOrder(hits) {
		this.Bonuses.WordOrder = wordOrderBonus
	}
	if class.rewardsFirstWord() {
		if slices.ContainsFunc(hits, func(h *Hit) bool { return h.exact && h.beginsBoth(s.firstWord, shape.Article) }) {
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

// inOrder reports whether the line has every word of the query, unstemmed and in order.
func (s *Scorer) inOrder(hits []*Hit) bool {
	next, after := 0, 0
	for _, h := range hits {
		if h.exact && h.from == next && h.Start >= after {
			next, after = h.to, h.End
		}
	}
	return next == len(s.words)
}

// beginsBoth reports whether the hit is the first word of the query and of the
// line. The query's article may be no article at all, as in "die hard".
func (h *Hit) beginsBoth(queryArticle, lineArticle int) bool {
	return h.from == queryArticle && h.Start == lineArticle || h.from == 0 && h.Start == 0 && lineArticle == 0
}

// fullness is 1 if the title is the query, a little less if it is but for subtitle or article, and otherwise 0.
func (s *Scorer) fullness(hits []*Hit, line Shape) float64 {
	if s.spells(hits, 0, 0) == line.Whole {
		return 1
	}
	for _, from := range []int{0, s.firstWord} {
		for _, start := range []int{0, line.Article} {
			if end := s.spells(hits, from, start); end == line.Whole || end == line.Short {
				return nearlyWholeTitle
			}
		}
	}
	return 0
}

// spells follows the query's words from one of them on, through the line's from start on.
// If the line has them all there, unstemmed and with nothing between, it gives where they end, and otherwise -1.
func (s *Scorer) spells(hits []*Hit, from, start int) (end int) {
	for i := range s.reached {
		s.reached[i] = -1
	}
	s.reached[from] = start
	for _, h := range hits {
		if h.entire && s.reached[h.from] == h.Start {
			s.reached[h.to] = h.End
		}
	}
	return s.reached[len(s.words)]
}
