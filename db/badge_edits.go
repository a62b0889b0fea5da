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
func (s *Store) SaveBadge(ctx context.Context, badge catalog.Badge) (saved catalog.Badge, err error) {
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
	if definition.Scope = stored.Scope; reflect.DeepEqual(definition, stored.Badge) {
		return Unchanged, nil
	}
	stored.Badge = definition
	_, err = saveBadge(ctx, tx, stored)
	return Updated, err
}

func saveBadge(ctx context.Context, tx *sqlx.Tx, badge catalog.Badge) (catalog.Badge, error) {
	scope, err := resolveScope(ctx, tx, badge.Badge)
	if err != nil {
		return badge, err
	}
	definition, err := json.Marshal(badge.Badge)
	if err != nil {
		return badge, err
	}
	if badge.ID == 0 {
		err = tx.GetContext(ctx, &badge.ID, `
			INSERT INTO badges (library_id, name, definition) VALUES ($1, $2, $3) RETURNING id`,
			scope.library.ID, badge.Name, string(definition))
	} else {
		err = tx.GetContext(ctx, &badge.ID, `
			UPDATE badges SET library_id = $1, name = $2, definition = $3, version = version + 1, `+queueBadge+`
			WHERE id = $4 AND version = $5 RETURNING id`,
			scope.library.ID, badge.Name, string(definition), badge.ID, badge.Version)
	}
	if refusal, ok := errors.AsType[*pq.Error](err); ok && refusal.Constraint == "badges_name" {
		return badge, ranking.Problems{{Field: "name", Message: "is already used by a badge of " + scope.library.Name}}
	}
	stale := errors.Is(err, sql.ErrNoRows)
	if err != nil && !stale {
		return badge, fmt.Errorf("save badge %q: %w", badge.Name, err)
	}
	saved, err := readBadge(ctx, tx, badge.ID)
	if err == nil && stale {
		err = catalog.Errorf(catalog.Conflict, "Someone else has changed this badge since you opened it.")
	}
	return saved, err
}

// DeleteBadge removes a badge with its scores and history.
func (s *Store) DeleteBadge(ctx context.Context, id catalog.BadgeID) error {
	return s.changeBadge(ctx, id, `DELETE FROM badges`)
}

// RequestRecalculation queues a badge for the runner.
func (s *Store) RequestRecalculation(ctx context.Context, id catalog.BadgeID) error {
	return s.changeBadge(ctx, id, `UPDATE badges SET `+queueBadge)
}

// ClearLastRefresh forgets when a badge was calculated, which makes it due. Its scores stay until then.
func (s *Store) ClearLastRefresh(ctx context.Context, id catalog.BadgeID) error {
	return s.changeBadge(ctx, id, `UPDATE badges SET last_refresh = NULL, `+queueBadge)
}

func (s *Store) changeBadge(ctx context.Context, id catalog.BadgeID, statement string) error {
	err := s.pool.GetContext(ctx, &id, statement+` WHERE id = $1 RETURNING id`, id)
	if errors.Is(err, sql.ErrNoRows) {
		return errNoBadge
	}
	return err
}
