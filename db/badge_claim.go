package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/ranking"
)

// keptRuns is how much of each badge's history is kept.
const keptRuns = 50

// ErrBusy means that the badge is being calculated elsewhere, or that every worker is occupied.
var ErrBusy = errors.New("the badge cannot be calculated just now")

// Claim is the sole right to calculate one badge, across all processes. All its
// work goes through the connection that holds the locks, so a claim that has
// been lost can store nothing.
type Claim struct {
	Badge    catalog.Badge // as it stood when claimed
	Failures int           // how many runs in a row have failed

	session  session
	requests int
}

// ClaimBadge takes one of the given number of worker slots and the badge's lock, or returns ErrBusy.
func (s badgeStore) ClaimBadge(ctx context.Context, id catalog.BadgeID, workers int) (*Claim, error) {
	session, err := s.session(ctx)
	if err != nil {
		return nil, err
	}
	claim := &Claim{session: session}
	if err := claim.take(ctx, id, workers); err != nil {
		claim.Release(ctx)
		return nil, err
	}
	return claim, nil
}

func (c *Claim) take(ctx context.Context, id catalog.BadgeID, workers int) (err error) {
	locked := false
	for slot := 0; slot < workers && !locked && err == nil; slot++ {
		locked, err = c.session.tryLock(ctx, lockWorker, int32(slot))
	}
	if locked {
		locked, err = c.session.tryLock(ctx, lockBadge, int32(id))
	}
	if err != nil {
		return err
	}
	if !locked {
		return ErrBusy
	}
	// The count of requests is read before the badge, so an edit in between causes an extra run, never a missed one.
	err = c.session.QueryRowContext(ctx, `SELECT requests, failures FROM badges WHERE id = $1`, id).Scan(&c.requests, &c.Failures)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	c.Badge, err = readBadge(ctx, c.session, id)
	return err
}

// Release gives the claim up.
func (c *Claim) Release(ctx context.Context) { c.session.release(ctx) }

// Measure measures the claimed badge.
func (c *Claim) Measure(ctx context.Context, at Moment) (Measurement, error) {
	return measureBadge(ctx, c.session.Conn, c.Badge.Badge, at)
}

// Values is Measure, for the values alone.
func (c *Claim) Values(ctx context.Context, at Moment) ([]ranking.Value, error) {
	measured, err := c.Measure(ctx, at)
	return measured.Values, err
}

// Succeed replaces the badge's scores, all at once.
func (c *Claim) Succeed(ctx context.Context, run catalog.BadgeRun, scores []ranking.Score) error {
	ratings := ranking.Outcome{Scores: scores}.Ratings()
	values, whole := make([]float64, len(scores)), make([]int16, len(scores))
	for i, score := range scores {
		values[i], whole[i] = score.Value, int16(score.Rating)
	}
	return c.record(ctx, run, func(tx *sqlx.Tx, runID int64) error {
		_, err := tx.ExecContext(ctx, `
			INSERT INTO badge_results (badge_id, run_id, earners, records, raw_values, ratings, thousandths, reasons)
			VALUES ($1, $2, $3, $4, $5, $6, nullif($7::smallint[], '{}'), nullif($8::smallint[], '{}'))
			ON CONFLICT (badge_id) DO UPDATE SET run_id = excluded.run_id, earners = excluded.earners, records = excluded.records,
				raw_values = excluded.raw_values, ratings = excluded.ratings, thousandths = excluded.thousandths, reasons = excluded.reasons`,
			c.Badge.ID, runID, len(scores), integerArray(ratings.Records), floatArray(values), integerArray(whole),
			integerArray(ratings.Exact), integerArray(ratings.Reasons))
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `
			UPDATE badges SET served = $2, last_refresh = $3, failure = '', failures = 0, retry_at = NULL WHERE id = $1`,
			c.Badge.ID, c.requests, run.Finished)
		return err
	})
}

// Fail notes why a run failed and when to try again. The old scores stay.
func (c *Claim) Fail(ctx context.Context, run catalog.BadgeRun, retry time.Time) error {
	return c.record(ctx, run, func(tx *sqlx.Tx, _ int64) error {
		// A badge edited during the run may have been corrected, so it is retried at once.
		_, err := tx.ExecContext(ctx, `
			UPDATE badges SET served = $2, failure = $3, failures = failures + 1,
				retry_at = CASE WHEN requests = $2 THEN $4::timestamptz END
			WHERE id = $1`, c.Badge.ID, c.requests, run.Failure, retry)
		return err
	})
}

// record adds a run to the history, and does the rest in the same transaction.
func (c *Claim) record(ctx context.Context, run catalog.BadgeRun, rest func(tx *sqlx.Tx, runID int64) error) error {
	statistics, err := json.Marshal(run.Statistics)
	if err != nil {
		return err
	}
	tx, err := c.session.BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	return commitAfter(tx, func(tx *sqlx.Tx) error {
		var runID int64
		err := tx.GetContext(ctx, &runID, `
			INSERT INTO badge_runs (badge_id, started, finished, as_of, failure, statistics)
			SELECT id, $2, $3, $4, $5, $6 FROM badges WHERE id = $1 FOR NO KEY UPDATE RETURNING id`,
			c.Badge.ID, run.Started, run.Finished, run.AsOf, run.Failure, string(statistics))
		if errors.Is(err, sql.ErrNoRows) {
			return errNoBadge
		}
		if err == nil {
			err = rest(tx, runID)
		}
		if err != nil {
			return fmt.Errorf("store the run: %w", err)
		}
		_, err = tx.ExecContext(ctx, `
			DELETE FROM badge_runs WHERE id IN (SELECT id FROM badge_runs WHERE badge_id = $1 ORDER BY id DESC OFFSET $2)
				AND id NOT IN (SELECT run_id FROM badge_results)`, c.Badge.ID, keptRuns)
		return err
	})
}
