package ingest

import (
	"cmp"
	"fmt"
	"strings"

	"laurel/db/catalog"
	"laurel/db/load"
)

// institutions finds the library of each institution in a consortium's report.
type institutions struct {
	tree    catalog.Tree
	merged  []load.MergedLibrary
	own     string // the code of the import's own library
	mapping *catalog.Mapping
	found   map[catalog.Institution]reportedLibrary // zero for one that has none
	notices []string
}

// reportedLibrary is the library that a report's use belongs to.
type reportedLibrary struct {
	id         catalog.LibraryID
	mergedCode string // set if the report names a library that was merged into it
}

// assign gives a count its library, if it names an institution. It reports false if the use is to be left out.
func (in *institutions) assign(count *catalog.OnlineCount) bool {
	library, seen := in.found[count.Institution]
	if !seen {
		library = in.library(count.Institution)
		in.found[count.Institution] = library
	}
	count.Platform = load.MergedPlatform(count.Platform, library.mergedCode)
	if count.Institution == (catalog.Institution{}) {
		return true
	}
	count.Library = library.id
	return library.id != 0
}

// library goes by the mapping, and then by a library's code or name.
func (in *institutions) library(of catalog.Institution) reportedLibrary {
	if of == (catalog.Institution{}) {
		return in.named(in.own)
	}
	name := cmp.Or(of.Name, of.CustomerID)
	for _, text := range []string{in.mapped(of.Name), in.mapped(of.CustomerID), of.CustomerID, of.Name} {
		if found := in.named(text); found.id != 0 {
			library, _ := in.tree.Get(found.id)
			in.notices = append(in.notices, fmt.Sprintf("the use of %q is that of library %s", name, library.Code))
			return found
		}
	}
	in.notices = append(in.notices, fmt.Sprintf("the use of %q was left out, since no library has that name or code; "+
		"to count it, give its library in a mapping (on the Import page, or with --mapping)", name))
	return reportedLibrary{}
}

// named also knows a library by the name that it had before staff renamed or merged it.
func (in *institutions) named(text string) reportedLibrary {
	is := func(name string) bool { return text != "" && strings.EqualFold(name, text) }
	for _, l := range in.tree {
		if is(l.Code) || is(l.Name) || is(l.Imported.Name) {
			return reportedLibrary{id: l.ID}
		}
	}
	for _, l := range in.merged {
		if is(l.Code) || is(l.Name) {
			return reportedLibrary{l.Into, l.Code}
		}
	}
	return reportedLibrary{}
}

func (in *institutions) mapped(text string) string {
	if in.mapping == nil {
		return ""
	}
	return in.mapping.Libraries[text]
}
