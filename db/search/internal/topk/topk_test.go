package topk

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bits-and-blooms/bitset"

	"laurel/ranking"
	"laurel/ranking/query"
)

// tightMatches offer no contender and no bound beyond what they must, so any that Select wrongly passes over is missed.
type tightMatches struct {
	records   *bitset.BitSet
	relevance []float32
	scored    int
}

func (m *tightMatches) Count() int              { return int(m.records.Count()) }
func (m *tightMatches) Records() *bitset.BitSet { return m.records }
func (m *tightMatches) PartialCeiling() float64 { return 0.7 }

func (m *tightMatches) Has(record ranking.RecordID) bool { return m.records.Test(uint(record)) }

func (m *tightMatches) Contenders(_ context.Context, least float64, into *bitset.BitSet) error {
	for record := range m.records.EachSet() {
		if float64(m.relevance[record]) >= least {
			into.Set(record)
		}
	}
	return nil
}

func (m *tightMatches) Bounds(_ context.Context, records *bitset.BitSet) ([]float32, func(), error) {
	bounds := make([]float32, len(m.relevance))
	for record := range records.EachSet() {
		bounds[record] = 1.0001 * m.relevance[record]
	}
	return bounds, func() {}, nil
}

func (m *tightMatches) Score(_ context.Context, records []ranking.RecordID) (scores []query.Relevance, _ error) {
	for _, record := range records {
		scores = append(scores, query.Relevance{Base: float64(m.relevance[record])})
	}
	m.scored += len(records)
	return scores, nil
}

const librarySize = 2000

func randomSearch(random *rand.Rand) (Search, *tightMatches) {
	m := &tightMatches{records: bitset.New(librarySize), relevance: make([]float32, librarySize)}
	s := Search{
		Order: ranking.Order{
			Sort: []ranking.Sort{ranking.ByRelevance, ranking.ByAdjusted, ranking.ByPopularity}[random.IntN(3)],
			MPIM: []float64{1, 1.1, 2}[random.IntN(3)],
		},
		Matches: m, Scored: true,
	}
	works := &Works{Next: make([]ranking.RecordID, librarySize), First: make([]ranking.RecordID, librarySize)}
	ratings := ranking.Ratings{Records: []ranking.RecordID{0}, Ratings: []uint8{1}}
	most, levels, rated := random.Float32(), 2+random.IntN(200), random.Float64()
	for i, rank := range random.Perm(librarySize) {
		record, first := ranking.RecordID(i), ranking.RecordID(i)
		s.Ranks, works.Next[i] = append(s.Ranks, uint32(rank)), record
		if i > 0 && random.IntN(3) == 0 {
			first = works.First[i-1]
			works.Next[i], works.Next[first] = works.Next[first], record
		}
		works.First[i] = first
		m.records.SetTo(uint(i), random.IntN(4) > 0)
		m.relevance[i] = most * float32(1+random.IntN(levels)) / float32(levels)
		if i > 0 && random.Float64() < rated*rated {
			ratings.Records, ratings.Ratings = append(ratings.Records, record), append(ratings.Ratings, uint8(1+random.IntN(5)))
		}
	}
	s.Popularity = ranking.Combine([]ranking.Weighted{{Ratings: ratings, Weight: 1}})
	popular := ratings.AtLeast(1 + random.IntN(5))
	s.MostPopular = func() []ranking.RecordID { return popular }
	if random.IntN(3) == 0 {
		s.Works = works
	}
	return s, m
}

func TestSelectGivesWhatSortingEveryMatchDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	matched, scored := 0, 0
	for range 400 {
		s, m := randomSearch(random)
		k := []int{1, 5, 20, 100}[random.IntN(4)]
		got, err := Select(t.Context(), s, k)
		matched, scored = matched+m.Count(), scored+m.scored

		var all []ranking.Candidate
		for entry := range s.Works.Entries(m.records) {
			members, _ := s.candidates(t.Context(), entry)
			all = append(all, s.combine(members))
		}
		slices.SortFunc(all, func(a, b ranking.Candidate) int { return s.keyOf(&a).compare(s.keyOf(&b)) })
		if err != nil || !slices.EqualFunc(got, all[:k], func(record ranking.RecordID, c ranking.Candidate) bool { return record == c.Record }) {
			t.Fatalf("%+v, grouped %v: %v\ngot  %v\nwant %v", s.Order, s.Works != nil, err, got, all[:k])
		}
	}
	if scored > matched/10 {
		t.Errorf("%d of %d matches were scored", scored, matched)
	}
}
