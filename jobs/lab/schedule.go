package lab

import (
	"context"
	"time"

	"laurel/db/catalog"
)

// automaticSample is smaller than the default, since nobody chose the moment for the work.
const automaticSample = 3000

// SuggestPeriod is the latest year of loans, or less, so as to leave one period before it to choose
// settings in and another to rate by. It gives the starts of days in the zone of the last loan.
func SuggestPeriod(first, last time.Time) (asOf, until time.Time) {
	until = time.Date(last.Year(), last.Month(), last.Day()+1, 0, 0, 0, 0, last.Location())
	if days := int(until.Sub(first).Hours() / 24 / 3); days < 365 {
		return until.AddDate(0, 0, -max(days, 2)), until
	}
	return until.AddDate(-1, 0, 0), until
}

// queueIfDue asks for a test of the top library once there are loans, and then monthly.
func (l Lab) queueIfDue(ctx context.Context) error {
	now := l.Now().In(l.Zone)
	if due, err := l.Store.LabIsDue(ctx, now); err != nil || !due {
		return err
	}
	first, last, err := l.Store.LoanSpan(ctx)
	if err != nil || last.IsZero() {
		return err
	}
	if last.After(now) { // a misdated loan
		last = now
	}
	tree, err := l.Store.Libraries(ctx)
	if err != nil {
		return err
	}
	request := catalog.LabRequest{Library: tree.Top().ID, Sample: automaticSample, Seed: 1, Recommend: true}
	request.AsOf, request.Until = SuggestPeriod(first, last.In(l.Zone))
	err = l.Store.QueueAutomaticLabRun(ctx, request, now, now.AddDate(0, 1, 0))
	if catalog.KindOf(err) == catalog.Conflict { // the queue is full
		return nil
	}
	return err
}

// retryIfInconclusive brings the next automatic test forward if this one could not tell. A library's
// history often arrives in several imports, and after an upgrade the search index may be rebuilding.
func (l Lab) retryIfInconclusive(ctx context.Context, run catalog.LabRun, failure error) error {
	switch {
	case !run.Automatic():
	case failure != nil && catalog.KindOf(failure) == catalog.Unavailable:
		return l.Store.ScheduleLab(ctx, l.Now().Add(time.Hour))
	case failure != nil || run.Report.Of(catalog.AllQueries).Titles < catalog.FewTitles:
		return l.Store.ScheduleLab(ctx, l.Now().AddDate(0, 0, 1))
	}
	return nil
}
