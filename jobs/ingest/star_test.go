package ingest_test

import (
	"strings"
	"testing"
	"time"

	"laurel/db/catalog"
)

func TestStarRatingsAllowForFewVotesAndKeepNoPatron(t *testing.T) {
	s := onlineSite(t)
	// As Koha's ratings table has them.
	koha := files{"ratings.csv": "borrowernumber;biblionumber;rating_value;timestamp\nP-4711;1;5;2024-01-01\n" +
		strings.Repeat("P-4712;2;5;2024-01-01\nP-4713;2;4;2024-01-01\n", 25) + "P-4714;2;0;2024-01-01\nP-4715;2;9;2024-01-01\nP-4716;gone;3;2024-01-01\n",
		"more.csv": "record,stars,votes\n3,\"3,5\",52\n"}
	report := s.load(settings{}, koha)
	s.rejected(report, "ratings.csv, line 54: its stars are not from 1 to 5", "ratings.csv, line 55: its record is unknown")
	s.nowhere("P-47")
	const stars = `"parameter":"star_rating","scope":"TOP"`
	now := time.Now()
	s.measures(stars, now, "1:4.166666666666667 2:4.454545454545454 3:3.543859649122807") // the overall mean is 4
	s.counted(s.load(settings{}, koha), catalog.StarRatings, [5]int{0, 0, 53, 0, 2})

	s.counted(s.load(settings{Replace: true}, files{"stars.csv": "isbn,stars\n0141439580,2\n"}), catalog.StarRatings, [5]int{0, 1, 0, 1, 0})
	s.measures(stars, now, "1:2 2:2")
}
