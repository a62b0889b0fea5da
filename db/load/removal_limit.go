package load

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"laurel/db/catalog"
)

// ErrRemovalLimit is wrapped by the error for an import that would remove more than its settings allow.
var ErrRemovalLimit = errors.New("it would remove too much")

// checkRemovals applies only to imports that describe all there is of their kinds,
// since what a kind had before is worked out from their tallies.
func (im *Import) checkRemovals(context.Context) error {
	if im.options.MaxRemoval == "" || !im.options.Replace && im.options.Origin != catalog.FromSync {
		return nil
	}
	limit, err := catalog.ParseRemovalLimit(im.options.MaxRemoval)
	if err != nil {
		return err
	}
	var excesses []string
	for _, total := range im.report.Totals() {
		before := total.Removed + total.Updated + total.Unchanged
		if total.Removed > catalog.SmallRemoval && float64(total.Removed)*100 > limit*float64(before) {
			excesses = append(excesses, fmt.Sprintf("%d of %d %s", total.Removed, before, total.Kind.Label()))
		}
	}
	if excesses == nil {
		return nil
	}
	remedy := "check that the export is whole, and import it without --max-removal if it is"
	if im.options.Fingerprint != "" {
		remedy = "it is held until what is missing arrives or an administrator confirms it on the Import page"
	}
	return fmt.Errorf("%w: %w", ErrRemovalLimit,
		catalog.Errorf(catalog.Conflict, "%s, which is over the limit of %.4g%%; %s", strings.Join(excesses, " and "), limit, remedy))
}
