package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"laurel/db/catalog"
)

// institutions finds the library of each institution in a consortium's report.
type institutions struct {
	tree    catalog.Tree
	mapping *catalog.Mapping
	found   map[catalog.Institution]catalog.LibraryID // 0 for one that has none
	notices []string
}

// library goes by the mapping, and then by a library's code or name. It reports false if the use is to be left out.
func (in *institutions) library(of catalog.Institution) (catalog.LibraryID, bool) {
	if id, seen := in.found[of]; seen {
		return id, id != 0
	}
	name := cmp.Or(of.Name, of.CustomerID)
	in.found[of] = 0
	for _, text := range []string{in.mapped(of.Name), in.mapped(of.CustomerID), of.CustomerID, of.Name} {
		at := slices.IndexFunc(in.tree, func(l catalog.Library) bool {
			return strings.EqualFold(l.Code, text) || strings.EqualFold(l.Name, text)
		})
		if text != "" && at >= 0 {
			in.found[of] = in.tree[at].ID
			in.notices = append(in.notices, fmt.Sprintf("the use of %q is that of library %s", name, in.tree[at].Code))
			return in.tree[at].ID, true
		}
	}
	in.notices = append(in.notices, fmt.Sprintf("the use of %q was left out, since no library has that name or code; "+
		"to count it, give its library in a mapping (on the Import page, or with --mapping)", name))
	return 0, false
}

func (in *institutions) mapped(text string) string {
	if in.mapping == nil {
		return ""
	}
	return in.mapping.Libraries[text]
}
