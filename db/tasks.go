package db

import (
	"context"
	"fmt"
	"hash/crc32"
	"time"
)

// TaskSchedule says when one of the runner's tasks is due. One that has never run is due at once.
type TaskSchedule struct {
	Name        string
	Every       time.Duration // this long after its last run ended; 0 for no such rule
	AfterScores bool          // when any badge's scores have changed since its last run began
}

// RunTask calls work if the task is due and no process is running it. A run counts once
// work has returned, even with an error; one cut short by a crash or by ctx is repeated.
func (s taskStore) RunTask(ctx context.Context, task TaskSchedule, now func() time.Time, work func() error) error {
	session, err := s.session(ctx)
	if err != nil {
		return err
	}
	defer session.release(ctx)
	locked, err := session.tryLock(ctx, lockTask, int32(crc32.ChecksumIEEE([]byte(task.Name))>>1))
	if !locked {
		return err
	}
	var scores string
	var due bool
	err = session.QueryRowContext(ctx, `
		SELECT present.scores, t.name IS NULL OR ($2 AND t.finished <= $3) OR ($4 AND t.scores <> present.scores)
		FROM (SELECT md5(array_agg(run_id ORDER BY run_id)::text) FROM (SELECT run_id FROM badge_results UNION ALL SELECT 0) r) present (scores)
		LEFT JOIN task_runs t ON t.name = $1`,
		task.Name, task.Every > 0, now().Add(-task.Every), task.AfterScores).Scan(&scores, &due)
	if err != nil || !due {
		return err
	}
	failure := work()
	if ctx.Err() != nil { // the driver would still send the statement
		return ctx.Err()
	}
	_, err = session.ExecContext(ctx, `
		INSERT INTO task_runs VALUES ($1, $2, $3)
		ON CONFLICT (name) DO UPDATE SET finished = excluded.finished, scores = excluded.scores`, task.Name, now(), scores)
	if failure == nil && err != nil {
		return fmt.Errorf("note the run: %w", err)
	}
	return failure
}

// TaskRun is when a task last ended.
type TaskRun struct {
	Name     string
	Finished time.Time
}

// TaskRuns lists the tasks that have ever run.
func (s taskStore) TaskRuns(ctx context.Context) ([]TaskRun, error) {
	var runs []TaskRun
	err := s.pool.SelectContext(ctx, &runs, `SELECT name, finished FROM task_runs ORDER BY name`)
	return runs, err
}
