// Package lab tests the ranking on a library's own loans. It rates the catalogue
// as of an earlier time, asks where each title borrowed afterwards would have
// stood in a search, and looks for settings that do better. It also reruns the
// checks that staff have saved. It never touches live scores.
package lab

import (
	"context"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search"
	"laurel/ranking"
	"laurel/ranking/trial"
)

// searchTimeout is longer than a patron's, so that a busy moment does not end a long test.
const searchTimeout = 2 * time.Minute

// Lab runs tests and checks. Any number of them, in any number of processes, may share a database.
type Lab struct {
	Store *db.Store
	Zone  *time.Location
	Now   func() time.Time
}

// Progress is told what a test is doing. An error from it ends the test.
type Progress func(ctx context.Context, step string) error

// experiment is one test in progress.
type experiment struct {
	Lab
	catalog.LabRequest
	progress Progress
	limits   limits
	engine   *search.Engine

	tree    catalog.Tree
	library catalog.Library
	badges  []catalog.Badge // in force at the library
	present trial.Settings  // of those badges
	sort    ranking.Sort    // that settings are judged by

	offersStarters bool
}

// Evaluate runs a test. The same request on the same data gives the same report. progress may be nil.
func (l Lab) Evaluate(ctx context.Context, request catalog.LabRequest, progress Progress) (catalog.LabReport, error) {
	e, err := l.prepare(ctx, request, progress)
	if err != nil {
		return catalog.LabReport{}, err
	}
	return e.run(ctx)
}

func (l Lab) prepare(ctx context.Context, request catalog.LabRequest, progress Progress) (*experiment, error) {
	if err := request.Validate(); err != nil {
		return nil, err
	}
	if progress == nil {
		progress = func(ctx context.Context, _ string) error { return ctx.Err() }
	}
	e := &experiment{Lab: l, LabRequest: request, progress: progress, limits: defaultLimits, engine: search.New(l.Store), sort: ranking.ByAdjusted}
	e.engine.Timeout = searchTimeout
	state, err := e.engine.State(ctx)
	if err != nil {
		return nil, err
	}
	e.tree, e.library = state.Tree, state.Tree.Top()
	if request.Library != 0 {
		var known bool
		if e.library, known = e.tree.Get(request.Library); !known {
			return nil, catalog.Errorf(catalog.NotFound, "there is no such library")
		}
	}
	if state.Flags.DefaultSort == ranking.ByPopularity {
		e.sort = ranking.ByPopularity
	}
	e.offersStarters = e.library.Parent == 0 && catalog.OffersStarters(state.Badges, e.library)
	e.badges, e.present.MPIM = state.InForce(e.library.ID), state.Flags.MPIM
	for _, badge := range e.badges {
		e.present.Badges = append(e.present.Badges, trial.Dials{Weight: badge.Weight, Percentile: badge.Percentile})
	}
	return e, nil
}

// run chooses a proposal before it reads any loan of the period that is to confirm it.
func (e *experiment) run(ctx context.Context) (report catalog.LabReport, err error) {
	proposed := proposal{settings: e.present}
	if e.Recommend {
		if proposed, err = e.propose(ctx); err != nil {
			return report, err
		}
	}
	p, err := e.observe(ctx, e.AsOf, e.Until, "the period")
	if err != nil {
		return report, err
	}
	if len(p.cases) == 0 {
		return report, nothingToTest(p.loans)
	}
	if err := p.rate(ctx, func(badge int) []float64 { return []float64{proposed.settings.Badges[badge].Percentile} }); err != nil {
		return report, err
	}
	report, err = p.report(ctx)
	if err != nil || !e.Recommend {
		return report, err
	}
	report.Recommendation = new(p.confirm(proposed))
	if e.offersStarters {
		report.Starters, err = p.tryStarters(ctx)
	}
	return report, err
}

func nothingToTest(loans catalog.LabLoans) error {
	switch {
	case loans.Total == 0:
		return catalog.Errorf(catalog.Invalid, "no loans were made in that period")
	case loans.Eligible() == 0 && loans.TooNew > 0:
		return catalog.Errorf(catalog.Invalid, "no title borrowed in that period was in the catalogue when it began; "+
			"a record that was imported without a date of creation dates from its import")
	}
	return catalog.Errorf(catalog.Invalid, "no title borrowed in that period can be found by a search today")
}
