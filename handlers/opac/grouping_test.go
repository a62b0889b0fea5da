package opac_test

import (
	"testing"

	"laurel/db/catalog"
)

func TestGroupingByDefault(t *testing.T) {
	t.Parallel()
	s, c := serveTown(t)
	must(t, s.Store.SetFlag(t.Context(), catalog.FlagGroupByDefault, "true"))

	grouped := get(t, c, "/search?q=secret&facets=1")
	equal(t, len(ids(grouped)), 1)
	apart := follow(t, c, grouped, "main a", "Group formats and editions")
	equal(t, len(ids(apart)), 2)
	equal(t, apart.Find(`[role=search] input[name=group]`).AttrOr("value", ""), "0")
	equal(t, len(ids(follow(t, c, apart, "main a", "Group formats and editions"))), 1)

	equal(t, get(t, c, "/advanced").Find("input[name=group][checked]").Length(), 1)
	equal(t, get(t, c, "/search/feed?q=secret").Find("entry").Length(), 1)
	inOrder(t, get(t, c, "/api/v1/search?q=secret").Body, `"total":2`)
}
