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
)

const (
	keptLabRuns    = 30 // besides those whose advice is in force
	waitingLabRuns = 5

	labRunColumns = `id, library_id, as_of, until, sample, seed, recommend, requested, requested_by, attempt, step, finished, failure, report, applied`
)

// ErrNoLabRun means that a test has been removed, or that a later attempt has taken it over.
var ErrNoLabRun = catalog.Errorf(catalog.NotFound, "That test does not exist, or has been removed.")

// QueueLabRun asks the runner for a test at the request's Library, which must be given.
func (s labStore) QueueLabRun(ctx context.Context, request catalog.LabRequest, by string, now time.Time) (id catalog.LabRunID, err error) {
	err = s.inTx(ctx, func(tx *sqlx.Tx) error {
		if id, err = queueLabRun(ctx, tx, request, by, now); err != nil {
			return err
		}
		return auditLabRun(ctx, tx, id, "requested")
	})
	return id, err
}

func auditLabRun(ctx context.Context, tx *sqlx.Tx, id catalog.LabRunID, action string) error {
	return writeAudit(ctx, tx, catalog.AuditEntry{Kind: auditLab, Subject: fmt.Sprintf("Test %d", id), Action: action})
}

func queueLabRun(ctx context.Context, q sqlx.QueryerContext, request catalog.LabRequest, by string, now time.Time) (id catalog.LabRunID, err error) {
	if err := request.Validate(); err != nil {
		return 0, err
	}
	err = sqlx.GetContext(ctx, q, &id, `
		WITH old AS (
			DELETE FROM lab_runs WHERE applied IS NULL AND finished IS NOT NULL
				AND id IN (SELECT id FROM lab_runs ORDER BY id DESC OFFSET $9))
		INSERT INTO lab_runs (library_id, as_of, until, sample, seed, recommend, requested, requested_by)
		SELECT $1, $2, $3, $4, $5, $6, $7, $8 WHERE (SELECT count(*) FROM lab_runs WHERE finished IS NULL) < $10
		RETURNING id`,
		request.Library, request.AsOf, request.Until, request.Sample, request.Seed, request.Recommend, now, by, keptLabRuns-1, waitingLabRuns)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, catalog.Errorf(catalog.Conflict, "%d tests are waiting already. Try again when one has finished.", waitingLabRuns)
	}
	return id, err
}

// LabRuns lists the tests, the latest first.
func (s labStore) LabRuns(ctx context.Context) ([]catalog.LabRun, error) {
	return selectLabRuns(ctx, s.pool, `SELECT `+labRunColumns+` FROM lab_runs ORDER BY id DESC`)
}

// LabRun reads one test.
func (s labStore) LabRun(ctx context.Context, id catalog.LabRunID) (catalog.LabRun, error) {
	return oneLabRun(selectLabRuns(ctx, s.pool, `SELECT `+labRunColumns+` FROM lab_runs WHERE id = $1`, id))
}

// StartLabRun begins a new attempt at the oldest unfinished test, or returns ErrNoLabRun.
// Only one caller may run tests at a time, so any unfinished attempt belongs to a process that has died.
func (s labStore) StartLabRun(ctx context.Context) (catalog.LabRun, error) {
	return oneLabRun(selectLabRuns(ctx, s.pool, `
		UPDATE lab_runs SET attempt = attempt + 1, step = ''
		WHERE finished IS NULL AND id = (SELECT min(id) FROM lab_runs WHERE finished IS NULL) RETURNING `+labRunColumns))
}

// UpdateLabRun stores an attempt's Step, Finished, Failure and Report.
func (s labStore) UpdateLabRun(ctx context.Context, run catalog.LabRun) error {
	report, err := json.Marshal(run.Report)
	if err != nil {
		return err
	}
	err = s.pool.GetContext(ctx, &run.ID, `
		UPDATE lab_runs SET step = $3, finished = $4, failure = $5, report = nullif($6::jsonb, 'null')
		WHERE id = $1 AND attempt = $2 RETURNING id`,
		run.ID, run.Attempt, run.Step, sql.NullTime{Time: run.Finished, Valid: !run.Finished.IsZero()}, run.Failure, string(report))
	if errors.Is(err, sql.ErrNoRows) {
		return ErrNoLabRun
	}
	return err
}

// DeleteLabRun removes a test, which stops it if it is running. One whose advice is in force is needed for undoing it.
func (s labStore) DeleteLabRun(ctx context.Context, id catalog.LabRunID) error {
	return s.withLabRun(ctx, id, func(tx *sqlx.Tx, run catalog.LabRun) error {
		if !run.Applied.IsZero() {
			return catalog.Errorf(catalog.Conflict, "This test is kept while its recommendation is applied.")
		}
		if _, err := tx.ExecContext(ctx, `DELETE FROM lab_runs WHERE id = $1`, id); err != nil {
			return err
		}
		return auditLabRun(ctx, tx, id, "removed")
	})
}

// withLabRun calls work in a transaction in which nobody else can change the run.
func (s labStore) withLabRun(ctx context.Context, id catalog.LabRunID, work func(*sqlx.Tx, catalog.LabRun) error) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		run, err := oneLabRun(selectLabRuns(ctx, tx, `SELECT `+labRunColumns+` FROM lab_runs WHERE id = $1 FOR UPDATE`, id))
		if err != nil {
			return err
		}
		return work(tx, run)
	})
}

// LoanSpan is when the first and the latest loans were made, lifetime counts aside. Both are zero if there are none.
func (s labStore) LoanSpan(ctx context.Context) (first, last time.Time, err error) {
	var from, to sql.NullTime
	// Library by library, since the index of loans begins with that.
	err = s.pool.QueryRowContext(ctx, `
		SELECT min(first), max(last) FROM (
			SELECT span.* FROM libraries l, LATERAL (SELECT min(checkout), max(checkout) FROM loans WHERE library_id = l.id AND NOT renewal) span
			UNION ALL SELECT min(e.starts), max(e.ends) - interval '1 second' FROM net_loan_counts e WHERE `+datedCount+`
		) spans (first, last)`).Scan(&from, &to)
	return from.Time, to.Time, err
}

func oneLabRun(runs []catalog.LabRun, err error) (catalog.LabRun, error) {
	if err != nil {
		return catalog.LabRun{}, err
	}
	if len(runs) == 0 {
		return catalog.LabRun{}, ErrNoLabRun
	}
	return runs[0], nil
}

func selectLabRuns(ctx context.Context, q sqlx.QueryerContext, statement string, args ...any) ([]catalog.LabRun, error) {
	rows, err := q.QueryContext(ctx, statement, args...)
	if err != nil {
		return nil, fmt.Errorf("read the lab's tests: %w", err)
	}
	var runs []catalog.LabRun
	err = EachRow(rows, func() error {
		var r catalog.LabRun
		var finished, applied sql.NullTime
		var report []byte
		err := rows.Scan(&r.ID, &r.Library, &r.AsOf, &r.Until, &r.Sample, &r.Seed, &r.Recommend, &r.Requested, &r.RequestedBy,
			&r.Attempt, &r.Step, &finished, &r.Failure, &report, &applied)
		if err == nil && report != nil {
			err = json.Unmarshal(report, &r.Report)
		}
		r.Finished, r.Applied = finished.Time, applied.Time
		runs = append(runs, r)
		return err
	})
	return runs, err
}
