package query

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// vocabulary is small, so that words meet often. It has shared stems, shared beginnings, articles and compounds.
var vocabulary = strings.Fields(`the a an of le l'étranger garden gardens gardening gardener report reporting reports
	spider man spider-man spiderman j.r.r. jrr william williams die dying title page 1999 0-306-40615-2 9780306406157 日本
	colour color colors 5 five v fifth twenty-one 21 twenty one dr doctor cheval chevaux müller mueller 엄마를 엄마`)

type generator struct{ *rand.Rand }

func (g generator) words(most int) string {
	words := make([]string, 1+g.IntN(most))
	for i := range words {
		words[i] = vocabulary[g.IntN(len(vocabulary))]
	}
	return strings.Join(words, " ")
}

func (g generator) document() *Document {
	var d Document
	for field := range fieldCount {
		lines := make([]string, g.IntN(3))
		for i := range lines {
			switch {
			case field == Titles && g.IntN(2) == 0:
				lines[i] = TitleLine([]string{g.words(2), g.words(3), "?"}[g.IntN(3)], g.words(4), 0, "fre")
			case field == Titles || field == SeriesTitles:
				lines[i] = TitleLine(g.words(4), "", 0, "")
			case field == Notes:
				lines[i] = Fold(g.words(30))
			default:
				lines[i] = Fold(g.words(4))
			}
		}
		d[field] = strings.Join(lines, "\n")
	}
	return &d
}

func (g generator) query(d *Document) Query {
	text := g.words(3)
	if lines := strings.Split(d[g.IntN(int(Notes))], "\n"); g.IntN(2) == 0 { // a whole line, perhaps with more
		text = strings.NewReplacer(articleMark, "", subtitleMark, " ").Replace(lines[0]) + []string{"", "", " " + g.words(1)}[g.IntN(3)]
	}
	text += []string{"", "", "", "*", " OR " + g.words(2), " gard*", " author:" + g.words(1), ` "` + g.words(2) + `"`}[g.IntN(8)]
	return Parse(text, []Class{Keyword, Classes()[g.IntN(len(Classes()))]}[g.IntN(2)])
}

// impactsOf is what an index would have of the document.
func impactsOf(s *Scorer, languages Languages, d *Document) [][]Impacts {
	found := make([][]Impacts, len(s.patterns))
	for field := range fieldCount {
		tokens := map[string][]Token{}
		for word, token := range d.Tokens(field) {
			tokens[word] = append(tokens[word], token)
		}
		for word := range tokens {
			term := Term{word, s.stems.StemIn(languages.Of(field), word)}
			for i := range s.patterns {
				if s.patterns[i].Scores(term, field) {
					found[i] = append(found[i], Impacts{term, field, 1, func(into []Posting) int { return copy(into, []Posting{{0, ImpactOf(tokens[word])}}) }})
				}
			}
		}
	}
	return found
}

func TestNoRecordScoresAboveItsBound(t *testing.T) {
	g, bounder := generator{rand.New(rand.NewPCG(1, 2))}, new(Bounder)
	tried, near := 0, 0
	for range 10_000 {
		d := g.document()
		q := g.query(d)
		if !q.Ranks() {
			continue
		}
		s, languages := q.Scorer(), []Languages{{}, {Titles: "fre"}, {"fre", "fre"}}[g.IntN(3)]
		found := impactsOf(s, languages, d)
		relevance, bound := s.ScoreIn(languages, d).Value(), float64(maps.Collect(bounder.Bounds(s, slices.Values([]uint16{0}), found))[0])
		if relevance > bound {
			t.Fatalf("%+v\nscores %v on %q, above its bound of %v", q, relevance, *d, bound)
		}
		if relevance == leastBase {
			continue // it does not match
		}
		tried++
		if bound < 1.5*relevance {
			near++
		}
	}
	if near < tried/3 {
		t.Errorf("only %d of %d bounds are near the relevance, so they would save little work", near, tried)
	}
}

func TestARecordIsAContenderForItsOwnRelevance(t *testing.T) {
	g, bounder := generator{rand.New(rand.NewPCG(3, 4))}, new(Bounder)
	weak, ruledOut := 0, 0
	for range 10_000 {
		d := g.document()
		q := g.query(d)
		if !q.Ranks() {
			continue
		}
		s, languages := q.Scorer(), []Languages{{}, {Titles: "fre"}}[g.IntN(2)]
		found, relevance := impactsOf(s, languages, d), s.ScoreIn(languages, d).Value()
		contends := func(least float64) bool { return len(slices.Collect(bounder.Contenders(s, least, true, found))) > 0 }
		if AnyMayReach(relevance) {
			continue
		}
		if !contends(relevance) {
			t.Fatalf("%+v\nscores %v on %q, but is no contender for that", q, relevance, *d)
		}
		if relevance < s.PartialCeiling()/4 {
			weak++
			if !contends(0.9 * s.PartialCeiling()) {
				ruledOut++
			}
		}
	}
	if ruledOut < weak/2 {
		t.Errorf("only %d of %d weak matches are ruled out of a strong relevance, which would save little work", ruledOut, weak)
	}
}
