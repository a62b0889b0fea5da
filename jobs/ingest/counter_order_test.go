package ingest_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"laurel/db/catalog"
)

// batchKey is what makes a batch the same batch.
type batchKey struct{ library, platform, report, release, month string }

func TestAnyOrderOfImportsAndDeletesEndsLikeImportingTheSurvivors(t *testing.T) {
	s := onlineSite(t)
	codes := map[catalog.LibraryID]string{s.libraryID("EAST"): "EAST", s.libraryID("WEST"): "WEST"}
	put := func(k batchKey, january, february int) {
		s.load(settings{Library: k.library}, counterReport(k.report, k.release, k.platform,
			emmaRequests(january, february), fmt.Sprintf("D,,,,,,Searches_Regular,%d,%d", january, february)))
	}
	const cases = 6 // each is some thirty transactions
	for seed := range uint64(cases) {
		random := rand.New(rand.NewPCG(seed, 0))
		oneOf := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		survivors := map[batchKey]int{}
		for range 14 {
			if batches := s.batches(); random.IntN(3) == 0 && len(batches) > 0 {
				gone := batches[random.IntN(len(batches))]
				s.deleteBatches(func(b catalog.Batch) bool { return b.ID == gone.ID })
				delete(survivors, batchKey{codes[gone.Library], strings.ToLower(gone.Platform), gone.Report, gone.Release, string(gone.Month)})
				if random.IntN(2) == 0 { // the runner may or may not get there before the next step
					s.recompute()
				}
				continue
			}
			// Mostly one library and platform, so that batches collide.
			k := batchKey{
				library: oneOf("EAST", "EAST", "EAST", "WEST"), platform: oneOf("p", "p", "P", "q"),
				report: oneOf("IR", "TR", "TR_B1", "TR_J1", "DR"), release: oneOf("5", "5.1"),
			}
			counts := map[string]int{"2024-01": max(0, random.IntN(100)-25), "2024-02": max(0, random.IntN(100)-25)}
			put(k, counts["2024-01"], counts["2024-02"])
			for month, count := range counts {
				k.platform, k.month = strings.ToLower(k.platform), month
				if count > 0 {
					survivors[k] = count
				}
			}
		}
		s.recompute()
		got := s.rows(interestQuery)
		if total, want := s.rows(`SELECT coalesce(sum(count), 0) FROM interest`)[0], fmt.Sprint(countedOnce(survivors)); total != want {
			t.Errorf("seed %d: interest adds up to %s, want %s, of %v", seed, total, want, survivors)
		}

		s.deleteBatches(everyBatch)
		order := slices.SortedFunc(maps.Keys(survivors), func(a, b batchKey) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		for _, k := range order {
			counts := map[string]int{k.month: survivors[k]}
			put(k, counts["2024-01"], counts["2024-02"])
		}
		s.has(interestQuery, got...)
		s.deleteBatches(everyBatch)
	}
}

// countedOnce adds up the batches that nothing overrides, by the rules as the manual states them.
func countedOnce(batches map[batchKey]int) (total int) {
	rank := func(k batchKey) int {
		return slices.Index([]string{"TR5", "TR5.1", "IR5", "IR5.1"}, k.report+k.release)
	}
	for k, count := range batches {
		overridden := false
		for other := range batches {
			newer := other.report == k.report && other.release > k.release
			finer := k.report != "DR" && rank(other) > rank(k)
			overridden = overridden || (other.library == k.library && other.platform == k.platform && other.month == k.month && (newer || finer))
		}
		if !overridden {
			total += count
		}
	}
	return total
}
