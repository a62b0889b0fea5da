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

// checkRemovals applies to replacing imports and to syncs.
func (im *Import) checkRemovals(ctx context.Context) error {
	if im.options.MaxRemoval == "" || !im.options.Replace && im.options.Origin != catalog.FromSync {
		return nil
	}
	limit, err := catalog.ParseRemovalLimit(im.options.MaxRemoval)
	if err != nil {
		return err
	}
	var excesses []string
	for _, total := range im.report.Totals() {
		if total.Removed <= catalog.SmallRemoval {
			continue
		}
		before, err := im.countBefore(ctx, total)
		if err != nil {
			return err
		}
		if float64(total.Removed)*100 > limit*float64(before) {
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

// countBefore is how many rows of a kind there were before the import. A sync
// may have tallied only the rows that changed, so its source's rows are counted.
func (im *Import) countBefore(ctx context.Context, total catalog.Tally) (int, error) {
	tallied := total.Removed + total.Updated + total.Unchanged
	condition, countable := map[catalog.DataKind]string{
		catalog.Records: "NOT deleted", catalog.Items: "NOT withdrawn", catalog.Loans: "true", catalog.Holds: "true", catalog.Uses: "true",
	}[total.Kind]
	if !countable || im.options.Replace {
		return tallied, nil
	}
	var remaining int
	err := im.tx.GetContext(ctx, &remaining, `SELECT count(*) FROM `+string(total.Kind)+` WHERE source_id = $1 AND `+condition, im.source)
	return max(tallied, remaining+total.Removed-total.Added), err
}
