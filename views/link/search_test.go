package link_test

import (
	"net/url"
	"reflect"
	"testing"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/views/link"
)

var libraries = catalog.NewTree([]catalog.Library{
	{ID: 1, Code: "TOP"}, {ID: 2, Code: "A&B", Parent: 1}, {ID: 3, Code: "STORE", Parent: 1, Hidden: true},
})

func parse(t *testing.T, address string) (link.Search, []link.Problem) {
	t.Helper()
	parsed, err := url.Parse(address)
	if err != nil {
		t.Fatal(err)
	}
	return link.Parse(parsed.Query(), libraries)
}

func TestChangingASearch(t *testing.T) {
	s, problems := parse(t, "/search?page=3&badge=New&subject=Cats&subject=cats&q=+a%0Ab+&library=a%26b&class=keyword&per_page=20")
	if problems != nil {
		t.Fatal(problems)
	}
	const base = "/search?q=a+b&library=A%26B"
	for _, c := range []struct{ got, want string }{
		{s.URL(), base + "&subject=Cats&badge=New&page=3"},
		{s.SortedBy(ranking.ByTitle).URL(), base + "&sort=title&subject=Cats&badge=New"},
		{s.With(catalog.FacetFormat, "dvd").URL(), base + "&subject=Cats&format=dvd&badge=New"},
		{s.With(catalog.FacetMinPopularity, "3").With(catalog.FacetMinPopularity, "4").Without(catalog.FacetBadge, "NEW").URL(), base + "&subject=Cats&min_popularity=4"},
		{s.Unfiltered().URL(), base},
		{s.Unfiltered().Exactly().URL(), base + "&forgive=0"},
		{s.Unfiltered().Exactly().For("a b", "").URL(), base},
		{s.At(libraries.Top()).Fresh().URL(), "/search"},
		{s.Record("x/y z"), "/record/x%2Fy%20z?library=A%26B"},
		{s.URL(), base + "&subject=Cats&badge=New&page=3"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}

func TestAHiddenLibraryCannotBeChosen(t *testing.T) {
	if s, problems := parse(t, "/search?library=STORE"); s.Library != 1 || len(problems) != 1 {
		t.Errorf("got library %d and problems %v", s.Library, problems)
	}
}

// Whatever an address holds, the address made from it means the same and has no problems.
func FuzzRoundTrip(f *testing.F) {
	f.Add("q=%22a%22+-b&class=title&sort=oldest&group=1&available=true&year=1990-1999&year_from=2000&year_to=1900&min_popularity=2.50&page=2&per_page=500")
	f.Add("q=%00%ff&author=%20&badge=a&badge=A&min_popularity=-0&facets=x&library=top")
	f.Fuzz(func(t *testing.T, query string) {
		values, _ := url.ParseQuery(query)
		first, _ := link.Parse(values, libraries)
		second, problems := parse(t, first.URL())
		if problems != nil || !reflect.DeepEqual(first.Params(), second.Params()) {
			t.Errorf("%s became %s, with problems %v", first.URL(), second.URL(), problems)
		}
	})
}
