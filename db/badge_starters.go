package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/ranking"
)

// adoptedStarter is a badge as an adoption left it, and as it was before.
type adoptedStarter struct {
	ID     catalog.BadgeID `json:"id"`
	After  ranking.Badge   `json:"after"`
	Before *ranking.Badge  `json:"before,omitempty"` // nil if it was added
}

// StartersAdopted is when the starter badges were adopted. It is zero if there is no adoption to undo.
func (s badgeStore) StartersAdopted(ctx context.Context) (time.Time, error) {
	var adopted sql.NullTime
	err := s.pool.GetContext(ctx, &adopted, `SELECT max(adopted) FROM starter_adoption`)
	return adopted.Time, err
}

// AdoptStarters installs the starter badges at the top library, in place of any of the same names. Other badges stay.
func (s badgeStore) AdoptStarters(ctx context.Context, now time.Time) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		live, err := lockSettings(ctx, tx)
		if err != nil {
			return err
		}
		if !catalog.OffersStarters(live.badges, live.tree.Top()) {
			return catalog.Errorf(catalog.Conflict, "Nothing was changed, because there is a badge of Expected Demand already.")
		}
		var adopted []adoptedStarter
		for _, change := range catalog.StarterChanges(live.badges, live.tree.Top()) {
			var badge catalog.Badge
			var before *ranking.Badge
			if change.Replaces != nil {
				badge, before = *change.Replaces, &change.Replaces.Badge
			}
			badge.Badge = change.Starter
			if badge, err = saveBadge(ctx, tx, badge); err != nil {
				return err
			}
			adopted = append(adopted, adoptedStarter{badge.ID, badge.Badge, before})
		}
		text, err := json.Marshal(adopted)
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `WITH earlier AS (DELETE FROM starter_adoption) INSERT INTO starter_adoption VALUES ($1, $2)`, now, string(text))
		return err
	})
}

// UndoStarters puts back what AdoptStarters replaced, and removes what it added. It
// is a Conflict if the rules of one of those badges have been changed since.
func (s badgeStore) UndoStarters(ctx context.Context) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		live, err := lockSettings(ctx, tx)
		if err != nil {
			return err
		}
		var text []byte
		err = tx.GetContext(ctx, &text, `DELETE FROM starter_adoption RETURNING badges`)
		if errors.Is(err, sql.ErrNoRows) {
			return catalog.Errorf(catalog.Conflict, "There is nothing to undo.")
		}
		var adopted []adoptedStarter
		if err == nil {
			err = json.Unmarshal(text, &adopted)
		}
		for i := 0; i < len(adopted) && err == nil; i++ {
			err = adopted[i].undo(ctx, tx, live)
		}
		return err
	})
}

func (a adoptedStarter) undo(ctx context.Context, tx *sqlx.Tx, live liveSettings) error {
	badge := live.badge(a.ID)
	if badge == nil { // it has been deleted since, and stays deleted
		return nil
	}
	a.After.Scope = badge.Scope // the top library's code may have changed
	switch {
	case len(catalog.CompareBadges(scoringFields(a.After), scoringFields(badge.Badge))) > 0:
		return catalog.Errorf(catalog.Conflict, "Nothing was undone, because “%s” has been changed since.", badge.Name)
	case a.Before == nil:
		return RemoveBadge(ctx, tx, *badge)
	}
	a.Before.Scope = badge.Scope
	badge.Badge = *a.Before
	_, err := saveBadge(ctx, tx, *badge)
	if problems, ok := errors.AsType[ranking.Problems](err); ok {
		return catalog.Errorf(catalog.Conflict, "Nothing was undone, because “%s” cannot be as it was (%v).", badge.Name, problems)
	}
	return err
}
