package lab

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"testing"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs"
	"laurel/jobs/lab/labtest"
)

func queue(t *testing.T, l Lab) catalog.LabRunID {
	t.Helper()
	request := labtest.Request()
	request.Library = libraryID(t, l, "TOWN")
	return must(l.Store.QueueLabRun(t.Context(), request, "ann", l.Now()))(t)
}

func TestSeveralRunnersRunATestOnce(t *testing.T) {
	t.Parallel()
	l := newLab(t, labtest.Files("long"))
	id := queue(t, l)
	for range 3 {
		defer must(jobs.Runner{Store: l.Store, Zone: l.Zone, Now: l.Now, Log: slog.New(slog.DiscardHandler), Tasks: l.Tasks()}.Start(t.Context()))(t)()
	}
	var run catalog.LabRun
	dbtest.Eventually(t, "the test finished", func() bool {
		run = must(l.Store.LabRun(t.Context(), id))(t)
		return !run.Finished.IsZero()
	})
	if run.Attempt != 1 || len(run.Advice()) != 1 {
		t.Errorf("attempt %d: advice %v, failure %q", run.Attempt, run.Advice(), run.Failure)
	}
}

func TestAnInterruptedTestBeginsAgain(t *testing.T) {
	t.Parallel()
	l := newLab(t, labtest.Files("long"))
	id := queue(t, l)
	dead := must(l.Store.StartLabRun(t.Context()))(t)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if err := l.attempt(stopped, dead); !errors.Is(err, context.Canceled) {
		t.Fatalf("at shutdown: %v", err)
	}
	check(t, l.runQueued(t.Context()))
	if err := l.attempt(t.Context(), dead); !errors.Is(err, db.ErrNoLabRun) {
		t.Errorf("an attempt that was taken over went on: %v", err)
	}
	if run := must(l.Store.LabRun(t.Context(), id))(t); run.Attempt != 2 || run.Report == nil {
		t.Errorf("attempt %d, failure %q", run.Attempt, run.Failure)
	}

	id = queue(t, l)
	for range maxAttempts {
		must(l.Store.StartLabRun(t.Context()))(t)
	}
	check(t, l.runQueued(t.Context()))
	if run := must(l.Store.LabRun(t.Context(), id))(t); run.Finished.IsZero() || !strings.Contains(run.Failure, "interrupted 3 times") {
		t.Errorf("after three crashes: %+v", run)
	}
}

func TestTheQueueIsShortAndATestCanBeStopped(t *testing.T) {
	t.Parallel()
	l := newLab(t, labtest.Files("long"))
	for range 5 {
		queue(t, l)
	}
	running := must(l.Store.StartLabRun(t.Context()))(t)
	if _, err := l.Store.QueueLabRun(t.Context(), running.LabRequest, "ann", l.Now()); catalog.KindOf(err) != catalog.Conflict {
		t.Errorf("a sixth test: %v", err)
	}
	check(t, l.Store.DeleteLabRun(t.Context(), running.ID))
	if err := l.attempt(t.Context(), running); !errors.Is(err, db.ErrNoLabRun) {
		t.Errorf("a removed test went on: %v", err)
	}
}
