package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"laurel/ranking"
)

func (b *bench) recalculate(ctx context.Context, badge ranking.Badge, asOf time.Time) (*process, error) {
	return b.laurel(ctx, "recalc", "--badge", badge.Name, "--as-of", asOf.Format(time.RFC3339))
}

// recalculation reports the median of three rounds. Laurel's times are of whole commands.
func (b *bench) recalculation(ctx context.Context) error {
	all, consortium, branch := badges()
	expected := all[slices.IndexFunc(all, func(b ranking.Badge) bool { return b.Parameter == ranking.ExpectedDemand })]
	var baseline, forecast, whole, part, idle times
	var peak byteSize
	for range 3 {
		asOf, err := b.nextAsOf()
		if err != nil {
			return err
		}
		took, err := b.baselineCount(ctx, asOf)
		if err != nil {
			return err
		}
		wide, wideErr := b.recalculate(ctx, consortium, asOf)
		narrow, narrowErr := b.recalculate(ctx, branch, asOf)
		model, modelErr := b.recalculate(ctx, expected, asOf)
		nothing, nothingErr := b.laurel(ctx, "flag", "list")
		if err := errors.Join(wideErr, narrowErr, modelErr, nothingErr); err != nil {
			return err
		}
		baseline, whole, part, idle = append(baseline, took), append(whole, wide.took), append(part, narrow.took), append(idle, nothing.took)
		forecast, peak = append(forecast, model.took), max(peak, wide.peak, narrow.peak, model.peak)
	}
	b.report.atMost("Recalculating the consortium's Expected Demand, against a bare GROUP BY", forecast.percentile(50), baseline.percentile(50), 3)
	b.report.atMost("Recalculating a consortium-wide loans badge, against a bare GROUP BY", whole.percentile(50), baseline.percentile(50), 3)
	b.report.atMost("Recalculating a branch's badge, against the consortium-wide one", part.percentile(50), whole.percentile(50), 0.2)
	b.report.add(row{work: "Starting any command (part of the times of commands)", laurel: duration(idle.percentile(50))})
	b.report.memory("recalculating", peak, jobMemoryLimit)
	return nil
}

// busy asks for the same pages while idle and while one recalculation follows another, until two have ended.
func (b *bench) busy(ctx context.Context) error {
	if err := b.pickQueries(ctx); err != nil {
		return err
	}
	_, err := b.serve(ctx, func(s *site) error {
		pass := func(ctx context.Context, into *times) error {
			for _, q := range b.queries {
				page, err := s.fetch(ctx, searchPath("/search", q.text, ""))
				if err != nil {
					return err
				}
				*into = append(*into, page.took)
			}
			return nil
		}
		var first, idle, busy times
		if err := errors.Join(pass(ctx, &first), pass(ctx, &idle), pass(ctx, &idle)); err != nil {
			return err
		}

		var ended atomic.Int64
		var searched atomic.Bool
		group, ctx := errgroup.WithContext(ctx)
		group.Go(func() error {
			_, consortium, _ := badges()
			for ; !searched.Load(); ended.Add(1) {
				asOf, err := b.nextAsOf()
				if err == nil {
					_, err = b.recalculate(ctx, consortium, asOf)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
		group.Go(func() error {
			defer searched.Store(true)
			for ended.Load() < 2 || len(busy) < len(idle) {
				if err := pass(ctx, &busy); err != nil {
					return err
				}
			}
			return nil
		})
		if err := group.Wait(); err != nil {
			return err
		}
		work := fmt.Sprintf("Search p95 during recalculation (%d pages), against idle", len(busy))
		b.report.atMost(work, busy.percentile(95), idle.percentile(95), 2)
		return nil
	})
	return err
}
