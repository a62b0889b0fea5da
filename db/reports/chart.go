package reports

import (
	"cmp"
	"maps"
	"slices"

	"laurel/db/catalog"
)

// maxBars is how many titles or groups a chart of the largest shows.
const maxBars = 12

// largest makes bars of the largest figures, in order.
func largest(figures map[string]float64) (bars []catalog.ReportBar) {
	labels := slices.SortedFunc(maps.Keys(figures), func(a, b string) int {
		return cmp.Or(cmp.Compare(figures[b], figures[a]), cmp.Compare(a, b))
	})
	for _, label := range labels[:min(len(labels), maxBars)] {
		bars = append(bars, catalog.ReportBar{Label: label, Value: figures[label]})
	}
	return bars
}
