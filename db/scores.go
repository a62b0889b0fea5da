package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
)

// BadgeRuns lists a badge's recent runs, the latest first.
func (s badgeStore) BadgeRuns(ctx context.Context, id catalog.BadgeID) ([]catalog.BadgeRun, error) {
	rows, err := s.pool.QueryContext(ctx, `
		SELECT started, finished, as_of, failure, statistics FROM badge_runs WHERE badge_id = $1 ORDER BY id DESC`, id)
	if err != nil {
		return nil, fmt.Errorf("read runs: %w", err)
	}
	var runs []catalog.BadgeRun
	err = EachRow(rows, func() error {
		var run catalog.BadgeRun
		var statistics []byte
		if err := rows.Scan(&run.Started, &run.Finished, &run.AsOf, &run.Failure, &statistics); err != nil {
			return err
		}
		err := json.Unmarshal(statistics, &run.Statistics)
		runs = append(runs, run)
		return err
	})
	return runs, err
}

// EachScore calls visit for each of a badge's scores, with the library's own id for the record.
func (s badgeStore) EachScore(ctx context.Context, id catalog.BadgeID, visit func(record string, value float64, rating int) error) error {
	return s.EachExactScore(ctx, id, func(record string, score ranking.Score) error { return visit(record, score.Value, score.Rating) })
}

// EachExactScore is EachScore with a smooth badge's exact ratings.
func (s badgeStore) EachExactScore(ctx context.Context, id catalog.BadgeID, visit func(record string, score ranking.Score) error) error {
	rows, err := s.pool.QueryContext(ctx, `
		SELECT r.id, r.code, s.value, s.rating, s.exact FROM badge_scores s JOIN records r ON r.id = s.record_id
		WHERE s.badge_id = $1 AND NOT r.deleted ORDER BY r.code`, id)
	if err != nil {
		return fmt.Errorf("read scores: %w", err)
	}
	return EachRow(rows, func() error {
		var record string
		var score ranking.Score
		if err := rows.Scan(&score.Record, &record, &score.Value, &score.Rating, &score.Exact); err != nil {
			return err
		}
		return visit(record, score)
	})
}

// EachEarner calls visit for the records that hold a badge, the best first. A limit of 0 means all of them.
func (s badgeStore) EachEarner(ctx context.Context, badge catalog.Badge, limit int, visit func(catalog.Earner) error) error {
	direction := "DESC"
	if badge.Info().LowerIsBetter {
		direction = "ASC"
	}
	rows, err := s.pool.QueryContext(ctx, `
		SELECT s.record_id, r.code, d.description, s.value, s.rating, s.exact
		FROM (SELECT * FROM badge_scores WHERE badge_id = $1 ORDER BY value `+direction+`, record_id LIMIT nullif($2::integer, 0)) s
		JOIN records r ON r.id = s.record_id JOIN record_details d USING (record_id)
		ORDER BY s.value `+direction+`, s.record_id`, badge.ID, limit)
	if err != nil {
		return fmt.Errorf("read scores: %w", err)
	}
	return EachRow(rows, func() error {
		var e catalog.Earner
		if err := rows.Scan(&e.Record.ID, &e.Record.Code, DescriptionOf(&e.Record), &e.Value, &e.Rating, &e.Exact); err != nil {
			return err
		}
		return visit(e)
	})
}

// Earners gives scores their records, keeping their order and dropping any record that has gone.
func (s badgeStore) Earners(ctx context.Context, scores []ranking.Score) ([]catalog.Earner, error) {
	ids := make([]catalog.RecordID, len(scores))
	for i, score := range scores {
		ids[i] = score.Record
	}
	rows, err := s.pool.QueryContext(ctx, `
		SELECT wanted.n, r.id, r.code, d.description
		FROM unnest($1::integer[]) WITH ORDINALITY wanted (record_id, n)
		JOIN records r ON r.id = wanted.record_id JOIN record_details d USING (record_id) ORDER BY 1`, bind.Array(ids))
	if err != nil {
		return nil, fmt.Errorf("read titles: %w", err)
	}
	var earners []catalog.Earner
	err = EachRow(rows, func() error {
		var position int
		var record catalog.Record
		if err := rows.Scan(&position, &record.ID, &record.Code, DescriptionOf(&record)); err != nil {
			return err
		}
		score := scores[position-1]
		earners = append(earners, catalog.Earner{Record: record, Value: score.Value, Rating: score.Rating, Exact: score.ExactRating()})
		return nil
	})
	return earners, err
}

// Ratings reads the ratings that a badge has in force.
func (s badgeStore) Ratings(ctx context.Context, id catalog.BadgeID) (ranking.Ratings, error) {
	return ReadRatings(ctx, s.pool, id)
}

// ReadRatings reads a badge's ratings as a transaction sees them. One never calculated has none.
func ReadRatings(ctx context.Context, q sqlx.QueryerContext, id catalog.BadgeID) (ranking.Ratings, error) {
	var records, ratings, exact, reasons []byte
	err := q.QueryRowxContext(ctx, `SELECT records, ratings, thousandths, reasons FROM badge_results WHERE badge_id = $1`, id).
		Scan(&records, &ratings, &exact, &reasons)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return ranking.Ratings{}, fmt.Errorf("read ratings: %w", err)
	}
	r := ranking.Ratings{
		Records: integers[ranking.RecordID](records), Ratings: integers[uint8](ratings),
		Exact: integers[int16](exact), Reasons: integers[ranking.Reason](reasons),
	}
	for i, rating := range r.Exact {
		if rating < 0 {
			r.Ratings[i] = 0
		}
	}
	return r, nil
}

// RecordScores reads a record, with its stored rating on every badge. A Rating of 0 is a badge that it did not earn.
func (s badgeStore) RecordScores(ctx context.Context, recordCode string) (catalog.Record, []catalog.Earned, error) {
	id, err := liveRecord(ctx, s.pool, recordCode)
	if err != nil {
		return catalog.Record{}, nil, err
	}
	record := catalog.Record{ID: id, Code: recordCode}
	if err := s.pool.QueryRowContext(ctx, `SELECT description FROM record_details WHERE record_id = $1`, id).Scan(DescriptionOf(&record)); err != nil {
		return record, nil, err
	}
	badges, err := s.Badges(ctx)
	scores := make([]catalog.Earned, len(badges))
	for i := 0; i < len(badges) && err == nil; i++ {
		scores[i].Badge = badges[i]
		err = s.pool.QueryRowContext(ctx, `
			SELECT coalesce(max(ratings[n]), 0), coalesce(max(thousandths[n]) / 1000::float8, max(ratings[n]), 0)
			FROM badge_results, array_position(records, $2::integer) n WHERE badge_id = $1`, badges[i].ID, id).Scan(&scores[i].Rating, &scores[i].Exact)
	}
	return record, scores, err
}
