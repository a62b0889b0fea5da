package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
)

var errNoBadge = catalog.Errorf(catalog.NotFound, "That badge does not exist, or has been deleted.")

// Badges lists every badge by name.
func (s badgeStore) Badges(ctx context.Context) ([]catalog.Badge, error) {
	return ReadBadges(ctx, s.pool)
}

// ReadBadges lists every badge by name, as a transaction sees them.
func ReadBadges(ctx context.Context, q sqlx.QueryerContext) ([]catalog.Badge, error) {
	return selectBadges(ctx, q, sql.Null[catalog.BadgeID]{})
}

// Badge reads one badge.
func (s badgeStore) Badge(ctx context.Context, id catalog.BadgeID) (catalog.Badge, error) {
	return readBadge(ctx, s.pool, id)
}

func readBadge(ctx context.Context, q sqlx.QueryerContext, id catalog.BadgeID) (catalog.Badge, error) {
	badges, err := selectBadges(ctx, q, sql.Null[catalog.BadgeID]{V: id, Valid: true})
	if err != nil {
		return catalog.Badge{}, err
	}
	if len(badges) == 0 {
		return catalog.Badge{}, errNoBadge
	}
	return badges[0], nil
}

func selectBadges(ctx context.Context, q sqlx.QueryerContext, only sql.Null[catalog.BadgeID]) ([]catalog.Badge, error) {
	rows, err := q.QueryContext(ctx, `
		SELECT b.id, b.library_id, l.code, b.definition, b.version, coalesce(r.earners, 0), coalesce(r.run_id, 0),
		       b.last_refresh, b.requests > b.served, b.failure, b.retry_at,
		       b.id IN (SELECT objid::integer FROM pg_locks
		                WHERE locktype = 'advisory' AND classid = $1::integer::oid AND granted
		                  AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))
		FROM badges b
		JOIN libraries l ON l.id = b.library_id
		LEFT JOIN badge_results r ON r.badge_id = b.id
		WHERE $2::integer IS NULL OR b.id = $2::integer
		ORDER BY lower(b.name), l.code`, lockBadge, only)
	if err != nil {
		return nil, fmt.Errorf("read badges: %w", err)
	}
	var badges []catalog.Badge
	err = EachRow(rows, func() error {
		b := catalog.Badge{Badge: ranking.NewBadge()}
		var scope string
		var definition []byte
		var refreshed, retry sql.NullTime
		err := rows.Scan(&b.ID, &b.Library, &scope, &definition, &b.Version, &b.Earners, &b.Run,
			&refreshed, &b.Requested, &b.Failure, &retry, &b.Running)
		if err != nil {
			return err
		}
		if err := json.Unmarshal(definition, &b.Badge); err != nil {
			return fmt.Errorf("read badge %d: %w", b.ID, err)
		}
		b.Scope, b.LastRefresh, b.RetryAt = scope, refreshed.Time, retry.Time
		badges = append(badges, b)
		return nil
	})
	return badges, err
}

// TitlesInReach counts the titles that a badge could go to at most: those that
// its library holds or, if the parameter looks beyond them, the whole catalogue.
func (s badgeStore) TitlesInReach(ctx context.Context, badge ranking.Badge, tree catalog.Tree) (int, error) {
	statement, args := `SELECT count(*) FROM records r WHERE NOT deleted`, []any{}
	if badge.Info().Records == ranking.Held {
		scope, _ := tree.ByCode(badge.Scope)
		statement += ` AND EXISTS (SELECT FROM items WHERE record_id = r.id AND NOT withdrawn AND owner_id = ANY($1::integer[]))`
		args = append(args, bind.Array(tree.Within(scope.ID)))
	}
	var titles int
	err := s.pool.GetContext(ctx, &titles, statement, args...)
	return titles, err
}
