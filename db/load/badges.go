package load

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/ranking"
)

// Badge stores a badge at once, in place of any with its scope and name.
func (f *File) Badge(ctx context.Context, place int, badge ranking.Badge) error {
	badge.Scope = f.im.libraries.currentCode(badge.Scope)
	tally, key := f.Tally(catalog.Badges), badgeKey(badge)
	if slices.Contains(f.im.kept.badges, key) {
		f.Reject(catalog.Badges, place, fmt.Sprintf("an earlier badge of %s is also named %q, and was taken instead", badge.Scope, badge.Name))
		return nil
	}
	change, err := db.PutBadge(ctx, f.im.tx, badge)
	if problems, ok := errors.AsType[ranking.Problems](err); ok {
		f.Reject(catalog.Badges, place, fmt.Sprintf("%q: %v", badge.Name, problems))
		return nil
	}
	f.im.kept.badges = append(f.im.kept.badges, key)
	if change != db.Unchanged {
		for _, warning := range badge.Warnings() {
			f.Notice(fmt.Sprintf("%q: %s", badge.Name, warning.Message))
		}
	}
	switch change {
	case db.Added:
		tally.Added++
	case db.Updated:
		tally.Updated++
	case db.Unchanged:
		tally.Unchanged++
	}
	return err
}

func badgeKey(badge ranking.Badge) [2]string {
	return [2]string{strings.ToLower(badge.Scope), strings.ToLower(badge.Name)}
}

// installStarterBadges acts only on a database's first import, so that badges which staff delete stay deleted.
func (im *Import) installStarterBadges(ctx context.Context) error {
	if _, imported := im.imported[catalog.Badges]; imported {
		return nil
	}
	used, err := im.exists(ctx, `SELECT FROM badges UNION ALL SELECT FROM freshness`)
	if used || err != nil {
		return err
	}
	var names []string
	for _, badge := range ranking.StarterBadges(im.libraries.top.Code) {
		if _, err := db.PutBadge(ctx, im.tx, badge); err != nil {
			return err
		}
		names = append(names, badge.Name)
	}
	im.Notice("starter badges installed: " + strings.Join(names, ", "))
	return nil
}

// resetEmptyBadges marks the badges that nothing earned as never calculated
// when a kind of data first arrives: loans that follow the catalogue by a minute
// should not wait for a badge's interval.
func (im *Import) resetEmptyBadges(ctx context.Context) error {
	var kinds pq.StringArray
	for _, total := range im.report.Totals() {
		if total.Added > 0 && total.Kind != catalog.Badges {
			kinds = append(kinds, string(total.Kind))
		}
	}
	_, err := im.tx.ExecContext(ctx, `
		UPDATE badges SET last_refresh = NULL WHERE id IN (SELECT badge_id FROM badge_results WHERE earners = 0)
		AND EXISTS (SELECT unnest($1::text[]) EXCEPT SELECT kind FROM freshness)`, kinds)
	return err
}
