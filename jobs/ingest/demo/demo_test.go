package demo

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"laurel/ranking"
)

var today = time.Date(2026, 6, 15, 12, 0, 0, 0, time.UTC)

var keep = flag.String("keep", "", "a folder in which to leave the sample's files, dated back from now")

func sample(t *testing.T, now time.Time) *simulation {
	t.Helper()
	records, err := readRecords()
	if err != nil {
		t.Fatal(err)
	}
	return simulate(records, now)
}

func TestWrite(t *testing.T) {
	t.Parallel()
	folder := *keep
	if folder == "" {
		folder = t.TempDir()
	}
	if err := Write(folder, time.Now()); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(folder, "badges.json"))
	if err != nil {
		t.Fatal(err)
	}
	var entries []json.RawMessage
	if err := json.Unmarshal(text, &entries); err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if badge, err := ranking.ParseBadge(entry); err != nil {
			t.Errorf("%s: %v", badge.Name, err)
		}
	}
}

func TestTitlesAreCompleteAndDistinct(t *testing.T) {
	t.Parallel()
	type work struct{ title, author string }
	held := map[work][]ranking.Format{}
	for _, r := range sample(t, today).records {
		w := work{r.title, r.author}
		if r.title == "" || r.author == "" || r.summary == "" || r.subjects[0] == "" || slices.Contains(held[w], r.format.code) {
			t.Errorf("%q as %s is incomplete or repeated", r.title, r.format.code)
		}
		held[w] = append(held[w], r.format.code)
	}
	if len(held) < 330 {
		t.Errorf("%d titles, want at least 330", len(held))
	}
}

func TestEveryStaffPickIsOnDisplay(t *testing.T) {
	t.Parallel()
	items := sample(t, today).items
	for _, title := range staffPicks {
		if !slices.ContainsFunc(items, func(it *item) bool { return it.record.title == title && it.location == staffPicksLocation }) {
			t.Errorf("%q is not on display", title)
		}
	}
}

func TestStatusesFollowFromLoans(t *testing.T) {
	t.Parallel()
	s := sample(t, today)
	last := map[*item]loan{}
	for _, l := range s.loans {
		previous, lent := last[l.item]
		if lent && (previous.checkin.IsZero() || l.checkout.Before(previous.checkin)) {
			t.Fatalf("%s is lent while it is out", l.item.barcode)
		}
		if l.checkout.Before(l.item.active) || l.checkout.After(today) || l.checkin.After(today) {
			t.Fatalf("%s is lent from %v to %v", l.item.barcode, l.checkout, l.checkin)
		}
		last[l.item] = l
	}
	for _, it := range s.items {
		l, lent := last[it]
		if out := lent && l.checkin.IsZero(); out != (it.status == "Checked out") {
			t.Errorf("%s is %s, but on loan is %v", it.barcode, it.status, out)
		}
	}
}

func TestAnotherDayTellsTheSameStory(t *testing.T) {
	t.Parallel()
	const later = 400 * day
	a, b := sample(t, today), sample(t, today.Add(later))
	if !slices.EqualFunc(a.loans, b.loans, func(a, b loan) bool {
		return a.item.barcode == b.item.barcode && b.checkout.Sub(a.checkout) == later
	}) {
		t.Error("the loans are not the same ones, moved on")
	}
}

func TestBranchesDifferInTaste(t *testing.T) {
	t.Parallel()
	loans := map[string]map[section]int{}
	for _, l := range sample(t, today).loans {
		if loans[l.item.library] == nil {
			loans[l.item.library] = map[section]int{}
		}
		loans[l.item.library][l.item.record.section]++
	}
	for branch, favourite := range map[string]section{"CENTRAL": fiction, "COLLEGE": classics, "MAPLE": crime, "ORCHARD": children} {
		for other, count := range loans[branch] {
			if count > loans[branch][favourite] {
				t.Errorf("%s borrows more %s than %s", branch, other.name, favourite.name)
			}
		}
	}
}
