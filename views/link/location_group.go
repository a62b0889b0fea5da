package link

import (
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
)

// groupOption begins the value of a location group in a menu of libraries, which has only the one parameter.
const groupOption = "group:"

// GroupOption is a location group as a value of the parameter "library".
func GroupOption(id catalog.LocationGroupID) string { return groupOption + strconv.Itoa(int(id)) }

// Parser reads searches for one catalogue.
type Parser struct {
	Libraries      catalog.Tree
	LocationGroups []catalog.LocationGroup // those that patrons can choose
	Flags          catalog.Flags
}

// NamesLocation reports whether the parameters need a Parser that knows the libraries and location groups.
func NamesLocation(values url.Values) bool {
	return values.Has("library") || values.Has("location_group")
}

// Parse is ParseWithFlags, and also reads a location group. That moves the search to the group's owner.
func (p Parser) Parse(values url.Values) (Search, []Problem) {
	wanted, library := Clean(values.Get("location_group")), Clean(values.Get("library"))
	if _, isLibrary := p.Libraries.ByCode(library); !isLibrary && strings.HasPrefix(library, groupOption) {
		wanted, values = strings.TrimPrefix(library, groupOption), maps.Clone(values)
		values.Del("library")
	}
	s, problems := ParseWithFlags(values, p.Libraries, p.Flags)
	if wanted == "" {
		return s, problems
	}
	group, found := p.findGroup(wanted, s.Library)
	if !found {
		return s, append(problems, Problem{Param{"location_group", wanted}, "the id or name of a location group"})
	}
	owner, _ := p.Libraries.Get(group.Owner)
	s = s.At(owner).OnPage(s.Page)
	s.LocationGroup = group.ID
	return s, problems
}

// findGroup goes by id, or else by name: the library's own group first, then those above it, then those below.
func (p Parser) findGroup(wanted string, library catalog.LibraryID) (catalog.LocationGroup, bool) {
	groups := p.LocationGroups
	if i := slices.IndexFunc(groups, func(g catalog.LocationGroup) bool { return strconv.Itoa(int(g.ID)) == wanted }); i >= 0 {
		return groups[i], true
	}
	return catalog.FindLocationGroup(catalog.GroupsInReach(groups, p.Libraries, library), wanted)
}

// WholeLibrary lifts the limit to a location group.
func (s Search) WholeLibrary() Search {
	s.LocationGroup = 0
	return s.OnPage(0)
}
