package staff

import (
	"cmp"
	"maps"
	"slices"

	"laurel/db/catalog"
	"laurel/ranking"
)

// InterestSums are the figures of the overview, in order of month.
type InterestSums []catalog.InterestSum

// kinds lists the kinds that occur.
func (sums InterestSums) kinds() []ranking.InterestKind {
	return slices.DeleteFunc(catalog.InterestKinds(), func(kind ranking.InterestKind) bool { return sums.total(kind, "") == 0 })
}

// total adds up a kind on one platform, or on all for "".
func (sums InterestSums) total(kind ranking.InterestKind, platform string) (total int64) {
	for _, sum := range sums {
		if sum.Kind == kind && (platform == "" || sum.Platform == platform) {
			total += sum.Count
		}
	}
	return total
}

// platforms are in order of all their interest.
func (sums InterestSums) platforms() []string {
	totals := map[string]int64{}
	for _, sum := range sums {
		totals[sum.Platform] += sum.Count
	}
	return slices.SortedFunc(maps.Keys(totals), func(a, b string) int { return cmp.Or(cmp.Compare(totals[b], totals[a]), cmp.Compare(a, b)) })
}

var interestColours = map[ranking.InterestKind]seriesColour{
	ranking.InterestFullText: green, ranking.InterestMultimedia: blue, ranking.InterestDenial: red, catalog.InterestSearch: grey,
}

// charts has a bar for every month from the first to the last, used or not.
// Searches get a chart of their own: they are not use of titles, and often dwarf it.
func (sums InterestSums) charts() []chartData {
	kinds := sums.kinds()
	ofTitles := slices.DeleteFunc(slices.Clone(kinds), func(kind ranking.InterestKind) bool { return kind == catalog.InterestSearch })
	var charts []chartData
	if len(ofTitles) > 0 {
		charts = append(charts, sums.chart("Interest in titles, by month", ofTitles...))
	}
	if len(ofTitles) < len(kinds) {
		searches := sums.chart("Database searches, by month", catalog.InterestSearch)
		searches.Short = true
		charts = append(charts, searches)
	}
	return charts
}

func (sums InterestSums) chart(title string, kinds ...ranking.InterestKind) chartData {
	chart := chartData{Title: title, Axis: "Month"}
	for _, kind := range kinds {
		chart.Series = append(chart.Series, chartSeries{OnlineLabel(kind), interestColours[kind]})
	}
	for month, rest := sums[0].Month, sums; len(rest) > 0; month = month.Add(1) {
		bar := chartBar{Label: month.Label(), Values: make([]float64, len(kinds))}
		for ; len(rest) > 0 && rest[0].Month == month; rest = rest[1:] {
			if i := slices.Index(kinds, rest[0].Kind); i >= 0 {
				bar.Values[i] += float64(rest[0].Count)
			}
		}
		chart.Bars = append(chart.Bars, bar)
	}
	return chart
}
