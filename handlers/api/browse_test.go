package api_test

import (
	"net/http"
	"testing"
)

type browsePage struct {
	Entries []struct {
		Heading, Search string
		Count           int
		Records         []struct{ ID string }
	}
	Previous, Next string
}

func TestBrowse(t *testing.T) {
	t.Parallel()
	_, c := serve(t)
	for params, want := range map[string]int{"by=author": 2, "by=title&from=em": 2, "by=title&badge=Held&min_rating=5": 1, "by=call_number&library=ELM": 1} {
		page := read[browsePage](t, c, "/api/v1/browse?"+params, http.StatusOK)
		if len(page.Entries) != 1 || page.Entries[0].Count != want || read[results](t, c, page.Entries[0].Search, http.StatusOK).Total != want {
			t.Errorf("%s: got %+v, want one entry with %d records", params, page, want)
		}
	}
	pastEnd := read[browsePage](t, c, "/api/v1/browse?by=call_number&from=Z", http.StatusOK)
	if last := read[browsePage](t, c, pastEnd.Previous, http.StatusOK); len(last.Entries) != 1 || last.Entries[0].Records[0].ID != "r7" || last.Next != "" {
		t.Errorf("the last page is %+v", last)
	}
	for _, params := range []string{"by=colour", "after=!", "location_group=none"} {
		read[struct{}](t, c, "/api/v1/browse?"+params, http.StatusBadRequest)
	}
}
