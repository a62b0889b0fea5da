package db

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// LabIsDue reports whether the lab should run by itself.
func (s labStore) LabIsDue(ctx context.Context, now time.Time) (due bool, err error) {
	err = s.pool.GetContext(ctx, &due, `SELECT NOT EXISTS (SELECT FROM lab_schedule WHERE due > $1)`, now)
	return due, err
}

// ScheduleLab sets when the lab next runs by itself.
func (s labStore) ScheduleLab(ctx context.Context, due time.Time) error {
	return scheduleLab(ctx, s.pool, due)
}

func scheduleLab(ctx context.Context, to sqlx.ExecerContext, due time.Time) error {
	_, err := to.ExecContext(ctx, `WITH earlier AS (DELETE FROM lab_schedule) INSERT INTO lab_schedule VALUES ($1)`, due)
	return err
}

// QueueAutomaticLabRun queues a test that nobody asked for, in place of earlier ones that had too little to go on.
func (s labStore) QueueAutomaticLabRun(ctx context.Context, request catalog.LabRequest, now, next time.Time) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		_, err := tx.ExecContext(ctx, `
			DELETE FROM lab_runs WHERE requested_by = '' AND (failure <> '' OR report->'recommendation'->>'verdict' = $1)`, catalog.TooFewLoans)
		if err != nil {
			return err
		}
		if _, err := queueLabRun(ctx, tx, request, "", now); err != nil {
			return err
		}
		return scheduleLab(ctx, tx, next)
	})
}
