package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/ranking"
)

// queueBadge is the SET clause that makes the runner pick a badge up at once.
const queueBadge = `requests = requests + 1, retry_at = NULL, failures = 0`

// SaveBadge adds the badge if its ID is 0, and otherwise replaces the Version
// that it quotes. The error is ranking.Problems for faulty fields, and a
// Conflict if someone else has saved it since.
func (s badgeStore) SaveBadge(ctx context.Context, badge catalog.Badge) (saved catalog.Badge, err error) {
	err = s.inTx(ctx, func(tx *sqlx.Tx) error {
		saved, err = saveBadge(ctx, tx, badge)
		return err
	})
	return saved, err
}

// Change says what storing something did.
type Change int

// The changes.
const (
	Unchanged Change = iota
	Added
	Updated
)

// PutBadge stores an entry of badges.json, in place of any badge with its scope
// and name. After an error of type ranking.Problems the transaction is still usable.
func PutBadge(ctx context.Context, tx *sqlx.Tx, definition ranking.Badge) (Change, error) {
	definition.Name = ranking.BadgeName(definition.Name)
	var id catalog.BadgeID
	err := tx.GetContext(ctx, &id, `
		SELECT b.id FROM badges b JOIN libraries l ON l.id = b.library_id
		WHERE lower(l.code) = lower($1) AND lower(b.name) = lower($2) FOR UPDATE OF b`, definition.Scope, definition.Name)
	if errors.Is(err, sql.ErrNoRows) {
		_, err := saveBadge(ctx, tx, catalog.Badge{Badge: definition})
		return Added, err
	}
	if err != nil {
		return Unchanged, err
	}
	stored, err := readBadge(ctx, tx, id)
	if err != nil {
		return Unchanged, err
	}
	definition.Scope = stored.Scope
	if reflect.DeepEqual(definition, stored.Badge) {
		return Unchanged, nil
	}
	stored.Badge = definition
	_, err = saveBadge(ctx, tx, stored)
	return Updated, err
}

// PutBadges stores a whole badges.json or none of it, and says what became of each entry.
func (s badgeStore) PutBadges(ctx context.Context, definitions []ranking.Badge) (changes []Change, err error) {
	err = s.inTx(ctx, func(tx *sqlx.Tx) error {
		for i, definition := range definitions {
			change, err := PutBadge(ctx, tx, definition)
			if problems, ok := errors.AsType[ranking.Problems](err); ok {
				return catalog.Errorf(catalog.Invalid, "badge %d (%s): %v", i+1, definition.Name, problems)
			}
			if err != nil {
				return err
			}
			changes = append(changes, change)
		}
		return nil
	})
	return changes, err
}

func saveBadge(ctx context.Context, tx *sqlx.Tx, badge catalog.Badge) (catalog.Badge, error) {
	badge.Name = ranking.BadgeName(badge.Name)
	var old catalog.Badge
	var err error
	if badge.ID != 0 {
		if old, err = lockBadgeRow(ctx, tx, badge.ID); err != nil {
			return badge, err
		}
		if old.Version != badge.Version {
			return old, catalog.Errorf(catalog.Conflict, "Someone else has changed this badge since you opened it.")
		}
	}
	scope, err := resolveScope(ctx, tx, badge.Badge)
	if err != nil {
		return badge, err
	}
	definition, err := json.Marshal(badge.Badge)
	if err != nil {
		return badge, err
	}
	action := "changed"
	if badge.ID == 0 {
		action = "added"
		err = tx.GetContext(ctx, &badge.ID, `
			INSERT INTO badges (library_id, name, definition) VALUES ($1, $2, $3) RETURNING id`,
			scope.library.ID, badge.Name, string(definition))
	} else {
		_, err = tx.ExecContext(ctx, `
			UPDATE badges SET library_id = $1, name = $2, definition = $3, version = version + 1, `+queueBadge+` WHERE id = $4`,
			scope.library.ID, badge.Name, string(definition), badge.ID)
	}
	if refusal, ok := errors.AsType[*pq.Error](err); ok && refusal.Constraint == "badges_name" {
		return badge, ranking.Problems{{Field: "name", Message: "is already used by a badge of " + scope.library.Name}}
	}
	if err != nil {
		return badge, fmt.Errorf("save badge %q: %w", badge.Name, err)
	}
	saved, err := readBadge(ctx, tx, badge.ID)
	if changes := catalog.CompareBadges(old.Badge, saved.Badge); err == nil && len(changes) > 0 {
		err = auditBadge(ctx, tx, saved, action, changes)
	}
	return saved, err
}

// DeleteBadge removes a badge with its scores and history. The audit log keeps its definition.
func (s badgeStore) DeleteBadge(ctx context.Context, id catalog.BadgeID) error {
	return s.changeBadge(ctx, id, `DELETE FROM badges`, func(tx *sqlx.Tx, old catalog.Badge) error {
		return auditBadge(ctx, tx, old, "deleted", catalog.CompareBadges(old.Badge, ranking.Badge{}))
	})
}

// RemoveBadge is DeleteBadge in an import's transaction.
func RemoveBadge(ctx context.Context, tx *sqlx.Tx, badge catalog.Badge) error {
	if _, err := tx.ExecContext(ctx, `DELETE FROM badges WHERE id = $1`, badge.ID); err != nil {
		return err
	}
	return auditBadge(ctx, tx, badge, "deleted", catalog.CompareBadges(badge.Badge, ranking.Badge{}))
}

// RequestRecalculation queues a badge for the runner.
func (s badgeStore) RequestRecalculation(ctx context.Context, id catalog.BadgeID) error {
	return s.changeBadge(ctx, id, `UPDATE badges SET `+queueBadge, func(tx *sqlx.Tx, old catalog.Badge) error {
		return auditBadge(ctx, tx, old, "queued for recalculation", nil)
	})
}

// QueueBadgesOf has the runner recalculate the badges of a parameter.
func QueueBadgesOf(ctx context.Context, tx *sqlx.Tx, parameter ranking.Parameter) error {
	_, err := tx.ExecContext(ctx, `UPDATE badges SET `+queueBadge+` WHERE definition->>'parameter' = $1`, parameter)
	return err
}

// ClearLastRefresh forgets when a badge was calculated, which makes it due. Its scores stay until then.
func (s badgeStore) ClearLastRefresh(ctx context.Context, id catalog.BadgeID) error {
	return s.changeBadge(ctx, id, `UPDATE badges SET last_refresh = NULL, `+queueBadge, func(tx *sqlx.Tx, old catalog.Badge) error {
		return auditBadge(ctx, tx, old, "last refresh time cleared", nil)
	})
}

func (s badgeStore) changeBadge(ctx context.Context, id catalog.BadgeID, statement string, audit func(*sqlx.Tx, catalog.Badge) error) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		old, err := lockBadgeRow(ctx, tx, id)
		if err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, statement+` WHERE id = $1`, id); err != nil {
			return err
		}
		return audit(tx, old)
	})
}

// lockBadgeRow reads a badge, which nobody else can then change until the transaction ends.
func lockBadgeRow(ctx context.Context, tx *sqlx.Tx, id catalog.BadgeID) (catalog.Badge, error) {
	if _, err := tx.ExecContext(ctx, `SELECT FROM badges WHERE id = $1 FOR UPDATE`, id); err != nil {
		return catalog.Badge{}, err
	}
	return readBadge(ctx, tx, id)
}

func auditBadge(ctx context.Context, tx *sqlx.Tx, badge catalog.Badge, action string, changes catalog.Differences) error {
	subject := badge.Name + " (" + badge.Scope + ")"
	return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditBadge, Subject: subject, Action: action, Changes: changes})
}
