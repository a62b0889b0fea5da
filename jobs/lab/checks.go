package lab

import (
	"context"
	"slices"

	"laurel/db/catalog"
	"laurel/db/search"
)

// AddCheck runs a new check and saves it, whether or not it passes.
func (l Lab) AddCheck(ctx context.Context, check catalog.Check) (catalog.Check, error) {
	check, err := l.runCheck(ctx, search.New(l.Store), check)
	if err != nil {
		return check, err
	}
	return check, l.Store.AddCheck(ctx, check)
}

// RerunChecks runs every saved check against the live catalogue. It reads the
// primary, since a replica may not yet have the scores that are to be checked.
func (l Lab) RerunChecks(ctx context.Context) error {
	checks, err := l.Store.Checks(ctx)
	if err != nil {
		return err
	}
	engine := search.New(l.Store)
	for _, check := range checks {
		if check, err = l.runCheck(ctx, engine, check); err != nil {
			return err
		}
		if err := l.Store.NoteCheck(ctx, check); err != nil {
			return err
		}
	}
	return nil
}

// runCheck counts a search that is refused, or too slow, as a failure of the check.
func (l Lab) runCheck(ctx context.Context, engine *search.Engine, check catalog.Check) (catalog.Check, error) {
	results, err := engine.Search(ctx, catalog.Search{
		Text: check.Query, Class: check.Class, Sort: check.Sort, Library: check.Library, PerPage: catalog.MaxCheckTop,
	})
	check.Checked, check.Problem = l.Now(), ""
	check.Place = 1 + slices.IndexFunc(results.Hits, func(hit catalog.Hit) bool { return hit.Record.Code == check.Record })
	if err != nil && catalog.KindOf(err) != catalog.Internal {
		check.Problem, err = err.Error(), nil
	}
	return check, err
}
