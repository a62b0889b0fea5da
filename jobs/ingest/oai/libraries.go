package oai

import (
	"context"
	"net/url"
	"strings"

	"laurel/db"
	"laurel/db/load"
)

// setNames gives the name of each set by the last part of its spec, in lower case. Many repositories have
// a set for each library, under its code. The names are only a convenience, so a failure gives none.
func (h *harvester) setNames(ctx context.Context) map[string]string {
	once := *h
	once.Client.Attempts = 1
	listed, _ := once.ask(ctx, url.Values{"verb": {"ListSets"}})
	names := map[string]string{}
	for _, set := range listed.Sets {
		code := set.Spec[strings.LastIndex(set.Spec, ":")+1:]
		// Laurel marks an escaped byte with a tilde.
		if plain, err := url.PathUnescape(strings.ReplaceAll(code, "~", "%")); err == nil {
			code = plain
		}
		names[strings.ToLower(code)] = set.Name
	}
	return names
}

// nameLibraries names the libraries that are so far only the codes in items.
func nameLibraries(ctx context.Context, f *load.File, names map[string]string) error {
	tree, err := db.ReadLibraries(ctx, f.Import().Tx())
	if err != nil {
		return err
	}
	for _, library := range tree {
		if name := names[strings.ToLower(library.Code)]; name != "" && library.Name == library.Code && library.Parent != 0 {
			parent, _ := tree.Get(library.Parent)
			if err := f.Library(0, load.Library{Code: library.Code, Name: name, Parent: parent.Code}); err != nil {
				return err
			}
		}
	}
	return nil
}
