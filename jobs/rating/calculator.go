// Package rating calculates badges: it has the database measure each record,
// has package ranking rate the values, and stores the scores.
package rating

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/ranking"
)

const (
	firstRetryDelay = time.Minute
	maxRetryDelay   = 6 * time.Hour
	busyPause       = 100 * time.Millisecond
)

// Calculator calculates badges. Any number of them, in any number of processes, may share a database.
type Calculator struct {
	Store *db.Store
	Zone  *time.Location
	Now   func() time.Time
}

// Request says which badges to recalculate, and how.
type Request struct {
	// Choose picks the badges. It is asked again once a badge is claimed, since
	// another process may have just calculated it.
	Choose func(catalog.Badge) bool
	AsOf   time.Time // zero for now
	Wait   bool      // wait for a busy badge or worker, rather than pass the badge over
}

// Result is how one badge's run went. A failure is in Run.Failure.
type Result struct {
	Badge catalog.Badge
	Run   catalog.BadgeRun
}

// Due chooses the badges that are new, edited, asked for, or past their interval.
func (c Calculator) Due(badge catalog.Badge) bool { return badge.Due(c.Now().In(c.Zone)) }

// Recalculate runs the chosen badges within the worker limit. A badge that fails
// keeps its old scores and holds up no other; the error is for trouble beyond one badge.
func (c Calculator) Recalculate(ctx context.Context, request Request) ([]Result, error) {
	flags, err := c.Store.Flags(ctx)
	if err != nil {
		return nil, err
	}
	badges, err := c.Store.Badges(ctx)
	if err != nil {
		return nil, err
	}
	outcomes := make([]*Result, len(badges))
	var workers errgroup.Group
	workers.SetLimit(flags.RecalculationWorkers)
	for i, badge := range badges {
		if request.Choose(badge) {
			workers.Go(func() (err error) {
				outcomes[i], err = c.claimAndRun(ctx, badge.ID, flags.RecalculationWorkers, request)
				return err
			})
		}
	}
	err = workers.Wait()
	var results []Result
	for _, outcome := range outcomes {
		if outcome != nil {
			results = append(results, *outcome)
		}
	}
	return results, err
}

// claimAndRun gives no result for a badge that was passed over or deleted.
func (c Calculator) claimAndRun(ctx context.Context, id catalog.BadgeID, workers int, request Request) (*Result, error) {
	claim, err := c.Store.ClaimBadge(ctx, id, workers)
	for errors.Is(err, db.ErrBusy) && request.Wait {
		time.Sleep(busyPause)
		claim, err = c.Store.ClaimBadge(ctx, id, workers)
	}
	var result *Result
	if err == nil {
		defer claim.Release(ctx)
		if request.Choose(claim.Badge) {
			result, err = c.run(ctx, claim, c.moment(request.AsOf))
		}
	}
	if errors.Is(err, db.ErrBusy) || catalog.KindOf(err) == catalog.NotFound {
		return nil, nil
	}
	return result, err
}

func (c Calculator) run(ctx context.Context, claim *db.Claim, at db.Moment) (*Result, error) {
	run := catalog.BadgeRun{Started: c.Now(), AsOf: at.Time}
	outcome, err := c.rate(ctx, claim, at)
	run.Finished = c.Now()
	if err == nil {
		run.Statistics = outcome.Statistics
		err = claim.Succeed(ctx, run, outcome.Scores)
	}
	// A run cut short by shutdown is not the badge's fault: it stays due.
	if err != nil && ctx.Err() == nil {
		run.Failure = err.Error()
		err = claim.Fail(ctx, run, run.Finished.Add(backOff(claim.Failures)))
	}
	if err != nil {
		return nil, fmt.Errorf("badge %q: %w", claim.Badge.Name, err)
	}
	return &Result{claim.Badge, run}, nil
}

func (c Calculator) rate(ctx context.Context, claim *db.Claim, at db.Moment) (outcome ranking.Outcome, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal fault: %v", fault)
		}
	}()
	if claim.Badge.Season.Includes(at.Time) {
		measured, err := claim.Measure(ctx, at)
		if err != nil {
			return outcome, err
		}
		outcome = measured.Rate(claim.Badge.Badge)
	}
	if claim.Badge.Run == 0 {
		return outcome, nil
	}
	before, err := c.Store.Ratings(ctx, claim.Badge.ID)
	if err == nil {
		outcome.Statistics.Change = new(outcome.ChangeFrom(before, claim.Badge.Badge))
	}
	return outcome, err
}

// backOff doubles with each earlier failure.
func backOff(failures int) time.Duration {
	return min(firstRetryDelay<<min(failures, 16), maxRetryDelay)
}

func (c Calculator) moment(asOf time.Time) db.Moment {
	if asOf.IsZero() {
		return db.Moment{Time: c.Now().In(c.Zone), Live: true}
	}
	return db.Moment{Time: asOf.In(c.Zone)}
}
