package popularity

import (
	"testing"

	"laurel/db/catalog"
	"laurel/ranking"
)

func TestMostPopularNeverSplitsATie(t *testing.T) {
	for _, c := range []struct{ fives, fours, want int }{
		{10, 10, 20}, {10, mostPopularKept, 10}, {mostPopularKept, 1, mostPopularKept}, {mostPopularKept + 1, 1, 0},
	} {
		var ratings ranking.Ratings
		for i := range c.fives + c.fours {
			rating := uint8(4)
			if i >= c.fours {
				rating = 5
			}
			ratings.Records, ratings.Ratings = append(ratings.Records, catalog.RecordID(i+1)), append(ratings.Ratings, rating)
		}
		table := Table{Popularity: ranking.Combine([]ranking.Weighted{{Ratings: ratings, Weight: 1}}), Ratings: map[catalog.BadgeID]ranking.Ratings{1: ratings}}
		if got := table.findMostPopular(); len(got) != c.want || c.want > 0 && table.Of(got[len(got)-1]).Popularity() != 5 {
			t.Errorf("%+v: got %d records", c, len(got))
		}
	}
}
