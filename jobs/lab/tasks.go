package lab

import (
	"context"
	"errors"
	"fmt"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/jobs"
)

// maxAttempts stops a test that crashes its process from being retried for ever.
const maxAttempts = 3

// Tasks are the lab's work for the runner, which does each in one process at a time.
func (l Lab) Tasks() []jobs.Task {
	return []jobs.Task{
		{Name: "ranking lab", Every: 2 * time.Second, Run: l.runQueued},
		{Name: "automatic tests", Every: time.Minute, AfterRecalculation: true, Run: l.queueIfDue},
		// Imports and flags move titles too, without any recalculation.
		{Name: "saved checks", Every: 10 * time.Minute, AfterRecalculation: true, Run: l.RerunChecks},
	}
}

// runQueued runs the oldest test that has not finished. One that a crash cut short begins again.
func (l Lab) runQueued(ctx context.Context) error {
	run, err := l.Store.StartLabRun(ctx)
	if err == nil {
		err = l.attempt(ctx, run)
	}
	if errors.Is(err, db.ErrNoLabRun) {
		return nil
	}
	return err
}

func (l Lab) attempt(ctx context.Context, run catalog.LabRun) (fault error) {
	if run.Attempt > maxAttempts {
		run.Finished, run.Failure = l.Now(), fmt.Sprintf("it was interrupted %d times", maxAttempts)
		return l.Store.UpdateLabRun(ctx, run)
	}
	report, err := l.Evaluate(ctx, run.LabRequest, func(ctx context.Context, step string) error {
		run.Step = step
		return l.Store.UpdateLabRun(ctx, run)
	})
	switch {
	case err == nil:
		run.Report = &report
	case ctx.Err() != nil || errors.Is(err, db.ErrNoLabRun):
		return err
	case catalog.KindOf(err) == catalog.Internal:
		run.Failure, fault = "something went wrong, and the cause is in the server's log", fmt.Errorf("test %d: %w", run.ID, err)
	default:
		run.Failure = err.Error()
	}
	run.Step, run.Finished = "", l.Now()
	return errors.Join(fault, l.retryIfInconclusive(ctx, run, err), l.Store.UpdateLabRun(ctx, run))
}
