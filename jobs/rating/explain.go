package rating

import (
	"context"
	"slices"
	"time"

	"laurel/db/catalog"
	"laurel/ranking"
)

// Explain works a badge out afresh, to say why a record does or does not earn it. It saves nothing.
func (c Calculator) Explain(ctx context.Context, badge catalog.Badge, recordCode string) (e catalog.Explanation, err error) {
	at := c.moment(time.Time{})
	if e.Eligibility, err = c.Store.Eligibility(ctx, badge.Badge, recordCode, at); err != nil {
		return e, err
	}
	inForce, err := c.Store.Ratings(ctx, badge.ID)
	e.Stored = inForce.Score(e.Record.ID)
	if err != nil || !e.Eligible() {
		return e, err
	}
	measured, err := c.Store.Measure(ctx, badge.Badge, at)
	if err != nil {
		return e, err
	}
	if i := slices.IndexFunc(measured.Values, func(v ranking.Value) bool { return v.Record == e.Record.ID }); i >= 0 {
		outcome := measured.Rate(badge.Badge)
		e.Value, e.Statistics, e.Score = &measured.Values[i].Value, outcome.Statistics, outcome.Ratings().Score(e.Record.ID)
	}
	return e, nil
}
