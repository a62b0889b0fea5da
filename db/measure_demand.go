package db

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/demand"
)

// expectedDemand learns from all the library's titles, and gives values to those that take part in the badge.
func (m *measure) expectedDemand(ctx context.Context, tx *sqlx.Tx) (Measurement, error) {
	// The reads have few groups, which the planner cannot foresee: it might sort millions of rows for them.
	if _, err := tx.ExecContext(ctx, `SET LOCAL enable_sort = off`); err != nil {
		return Measurement{}, err
	}
	own := &historyReader{measure: m, tx: tx}
	var estimates []demand.Estimate
	var choice ranking.ModelChoice
	if parent, leans := m.parentForForecast(); leans {
		wider := m.fresh()
		wider.scope.library = parent
		whole := &historyReader{measure: wider, tx: tx}
		if err := whole.read(ctx); err != nil {
			return Measurement{}, fmt.Errorf("read the history of %s: %w", parent.Code, err)
		}
		if err := own.readAsPartOf(ctx, whole); err != nil {
			return Measurement{}, fmt.Errorf("read the history of loans: %w", err)
		}
		estimates, choice = own.history.ForecastBranch(&whole.history)
	} else {
		if err := own.read(ctx); err != nil {
			return Measurement{}, fmt.Errorf("read the history of loans: %w", err)
		}
		estimates, choice = own.history.Forecast()
	}
	measured := Measurement{Model: &choice, Values: make([]ranking.Value, 0, len(estimates))}
	for id, estimate := range estimates {
		if estimate.Loans > 0 && own.passes[id] && own.offered[id] {
			measured.Values = append(measured.Values, ranking.Value{Record: catalog.RecordID(id), Value: estimate.Loans, Reason: estimate.Reason})
		}
	}
	return measured, nil
}

// parentForForecast finds the nearest library above the badge's that has other branches.
func (m *measure) parentForForecast() (catalog.Library, bool) {
	tree := m.scope.tree
	own := len(tree.Within(m.scope.library.ID))
	for parent, ok := tree.Get(m.scope.library.Parent); ok; parent, ok = tree.Get(parent.Parent) {
		own++
		if len(tree.Within(parent.ID)) > own {
			return parent, true
		}
	}
	return catalog.Library{}, false
}
