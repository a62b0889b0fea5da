package evergreen

import (
	"cmp"
	"context"
	"fmt"

	"laurel/db"
	"laurel/db/catalog"
)

// Evergreen's global flags.
const (
	sortFlag       = "opac.default_sort"
	mpimFlag       = "search.max_popularity_importance_multiplier"
	uriFlag        = "opac.located_uri.act_as_copy"
	visibilityFlag = "opac.org_unit.non_inherited_visibility"
)

// sorts has Laurel's names for those of Evergreen's sorts that differ.
var sorts = map[string]string{
	"rel": "relevance", "titlesort": "title", "authorsort": "author", "pubdate": "oldest", "pubdate.descending": "newest",
}

func (s *session) readFlags(ctx context.Context) error {
	flags, err := read[struct{ Name, Value string }](ctx, s.from, `
		SELECT name, btrim(coalesce(value, '')) AS value FROM config.global_flag WHERE enabled AND name IN ($1, $2, $3, $4)`,
		sortFlag, mpimFlag, visibilityFlag, uriFlag)
	s.flags = map[string]string{}
	for _, flag := range flags {
		s.flags[flag.Name] = flag.Value
	}
	return err
}

func (s *session) adoptFlags(ctx context.Context) error {
	if err := s.adoptFlag(ctx, catalog.FlagDefaultSort, cmp.Or(sorts[s.flags[sortFlag]], s.flags[sortFlag])); err != nil {
		return err
	}
	return s.adoptFlag(ctx, catalog.FlagMPIM, s.flags[mpimFlag])
}

func (s *session) adoptFlag(ctx context.Context, name catalog.FlagName, value string) error {
	if value == "" {
		s.im.Notice(fmt.Sprintf("flag %s is not set in Evergreen, and stays as it is", name))
		return nil
	}
	switch adopted, err := db.AdoptFlag(ctx, s.im.Tx(), name, value); {
	case catalog.KindOf(err) == catalog.Invalid:
		s.im.Notice(fmt.Sprintf("flag %s cannot carry over: %v", name, err))
	case err != nil:
		return err
	case adopted:
		s.im.Notice(fmt.Sprintf("flag %s is now %s, as in Evergreen", name, value))
	default:
		s.im.Notice(fmt.Sprintf("flag %s was set in Laurel and stays as it is; Evergreen has %s", name, value))
	}
	return nil
}
