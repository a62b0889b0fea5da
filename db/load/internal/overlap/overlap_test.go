package overlap

import (
	"fmt"
	"testing"
	"time"

	"laurel/db/catalog"
)

func year(n int) time.Time { return time.Date(n, 1, 1, 0, 0, 0, 0, time.UTC) }

func count(from, until int, item int32, loans float64) Count {
	return Count{Span: Span{year(from), year(until)}, Item: item, Loans: loans}
}

func TestNet(t *testing.T) {
	tree := catalog.NewTree([]catalog.Library{{ID: 1}})
	for name, c := range map[string]struct {
		counts, singles []Count
		log             Span
		want            string
	}{
		"a lifetime lies before the years that are known": {
			counts: []Count{count(2010, 2026, 1, 100), count(2025, 2026, 1, 0), count(2024, 2025, 1, 2)},
			want:   "2010-2024:98 2025-2026:0 2024-2025:2 ",
		},
		"and before the single loans begin": {
			counts: []Count{count(2010, 2026, 1, 100)}, singles: []Count{count(2025, 2025, 1, 1)}, log: Span{year(2023), year(2026)},
			want: "2010-2023:99 ",
		},
		"a loan that names no item is deducted from one item only": {
			counts: []Count{count(2020, 2021, 1, 5), count(2020, 2021, 2, 5)}, singles: []Count{count(2020, 2020, 0, 1)},
			want: "2020-2021:5 2020-2021:4 ",
		},
		"a record's year is shared among its items' lifetimes": {
			counts: []Count{count(2010, 2021, 1, 8), count(2010, 2021, 2, 8), count(2020, 2021, 0, 10)},
			want:   "2010-2020:6 2010-2021:0 2020-2021:10 ",
		},
		"a loan at the end belongs to the next period": {
			counts: []Count{count(2020, 2021, 0, 5)}, singles: []Count{count(2021, 2021, 0, 1)},
			want: "2020-2021:5 ",
		},
		"more single loans than were counted": {
			counts: []Count{count(2020, 2021, 0, 1)}, singles: []Count{count(2020, 2020, 0, 1), count(2020, 2020, 0, 1)},
			want: "2020-2021:0 ",
		},
	} {
		got := ""
		for _, net := range New(tree, c.log).Net(c.counts, c.singles) {
			got += fmt.Sprintf("%d-%d:%v ", net.Start.Year(), net.End.Year(), net.Loans)
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
