package staff

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"laurel/db/catalog"
)

// BadgesPath is the address of the grid.
const BadgesPath = "/staff/badges"

// BadgePath is the address of a badge's own page.
func BadgePath(id catalog.BadgeID) string { return BadgesPath + "/" + strconv.Itoa(int(id)) }

// GridQuery says which badges the grid shows, and in what order. It reads the grid's address and makes its links.
type GridQuery struct {
	Library      catalog.Library
	Above, Below bool
	Sort         string // a column's key
	Descending   bool
}

// ParseGridQuery starts at the user's own library, with the badges above and below it.
func ParseGridQuery(values url.Values, tree catalog.Tree, user catalog.User) GridQuery {
	q := GridQuery{Above: values.Get("above") != "", Below: values.Get("below") != "", Descending: values.Get("desc") != ""}
	q.Sort = gridColumnOf(values.Get("sort")).key
	var chosen bool
	if q.Library, chosen = tree.ByCode(values.Get("library")); !chosen {
		q.Library, _ = tree.Get(user.Library)
		q.Above, q.Below = true, true
	}
	return q
}

// URL is a path with this query.
func (q GridQuery) URL(path string) string { return path + "?" + q.values().Encode() }

func (q GridQuery) values() url.Values {
	values := url.Values{"library": {q.Library.Code}, "sort": {q.Sort}}
	for name, on := range map[string]bool{"above": q.Above, "below": q.Below, "desc": q.Descending} {
		if on {
			values.Set(name, "1")
		}
	}
	return values
}

// sortedBy sorts by a column, or reverses the order if the grid is already sorted by it.
func (q GridQuery) sortedBy(column gridColumn) GridQuery {
	q.Descending = (q.Sort == column.key && !q.Descending) || (q.Sort != column.key && column.numeric)
	q.Sort = column.key
	return q
}

// Shows reports whether the badge is in the grid.
func (q GridQuery) Shows(badge catalog.Badge, tree catalog.Tree) bool {
	return badge.Library == q.Library.ID ||
		(q.Above && tree.Covers(badge.Library, q.Library.ID)) || (q.Below && tree.Covers(q.Library.ID, badge.Library))
}

// Arrange picks and sorts badges, which come in order of name.
func (q GridQuery) Arrange(badges []catalog.Badge, tree catalog.Tree, now time.Time) []catalog.Badge {
	shown := slices.DeleteFunc(slices.Clone(badges), func(b catalog.Badge) bool { return !q.Shows(b, tree) })
	places := tree.IDs()
	slices.SortStableFunc(shown, func(a, b catalog.Badge) int {
		switch q.Sort {
		case "scope":
			return cmp.Compare(slices.Index(places, a.Library), slices.Index(places, b.Library))
		case "parameter":
			return strings.Compare(a.Info().Label, b.Info().Label)
		case "weight":
			return cmp.Compare(a.Weight, b.Weight)
		case "earners":
			return cmp.Compare(a.Earners, b.Earners)
		case "refreshed":
			return a.LastRefresh.Compare(b.LastRefresh)
		case "due":
			return a.NextRun(now).Compare(b.NextRun(now))
		case "state":
			return cmp.Compare(a.State(now), b.State(now))
		}
		return 0
	})
	if q.Descending {
		slices.Reverse(shown)
	}
	return shown
}

type gridColumn struct {
	key, label string
	numeric    bool
}

var gridColumns = []gridColumn{
	{"name", "Name", false}, {"scope", "Library", false}, {"parameter", "Parameter", false},
	{"weight", "Weight", true}, {"earners", "Titles", true},
	{"refreshed", "Last refresh", false}, {"due", "Next due", false}, {"state", "State", false},
}

func gridColumnOf(key string) gridColumn {
	return gridColumns[max(0, slices.IndexFunc(gridColumns, func(c gridColumn) bool { return c.key == key }))]
}

func nameOfLibrary(tree catalog.Tree, id catalog.LibraryID) string {
	library, _ := tree.Get(id)
	return library.Name
}
