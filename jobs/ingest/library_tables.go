package ingest

import (
	"context"

	"laurel/db/catalog"
	"laurel/db/load"
)

func librarySchema() schema {
	return schema{
		kind:  catalog.Libraries,
		hints: commaList("libraries, branches, orgunit"),
		columns: []column{
			named("code", "library code, branchcode, shortname").orIfHinted("library, branch, id"),
			named("name", "library name, branchname"),
			named("parent", "parent code, parent library, parent ou, system"),
			hiddenColumn(), visibleColumn(),
		},
		needs: [][]string{{"code"}},
		row: func(c *cells) step {
			line, library := c.row.Line, load.Library{Code: c.id("code"), Name: c.get("name"), Parent: c.id("parent")}
			if c.layout.has("hidden") || c.layout.has("visible") {
				library.Hidden = new(c.hidden())
			}
			return func(_ context.Context, f *load.File) error { return f.Library(line, library) }
		},
	}
}

func groupSchema() schema {
	return schema{
		kind:  catalog.LocationGroups,
		hints: commaList("group"),
		columns: []column{
			named("group", "group name, location group").orIfHinted("name"),
			named("owner", "owning library, owning lib, library, "+libraryHeaders),
			named("location", "shelving location, copy location, location name"),
		},
		needs:  [][]string{{"group"}, {"owner"}, {"location"}},
		unless: commaList(barcodeHeaders),
		row: func(c *cells) step {
			line, member := c.row.Line, load.GroupMember{Group: c.get("group"), Owner: c.id("owner"), Location: c.get("location")}
			return func(_ context.Context, f *load.File) error { return f.GroupMember(line, member) }
		},
	}
}
