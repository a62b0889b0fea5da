package trial

import (
	"fmt"
	"math"

	"laurel/ranking"
)

// Estimate is a mean over loans, with its 95% confidence interval.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

func (e Estimate) String() string { return fmt.Sprintf("%.3f (%.3f to %.3f)", e.Value, e.Low, e.High) }

// Signed writes the estimate as a difference.
func (e Estimate) Signed() string {
	return fmt.Sprintf("%+.3f (%+.3f to %+.3f)", e.Value, e.Low, e.High)
}

// Percent writes the estimate as a share.
func (e Estimate) Percent() string {
	return fmt.Sprintf("%.1f%% (%.1f to %.1f)", 100*e.Value, 100*e.Low, 100*e.High)
}

// Mean is the plain mean of a measure over the cases' loans.
func Mean(cases []Case, places []Place, measure Measure) float64 {
	return byTitle(cases, func(i int) float64 { return measure(places[i]) }).mean()
}

// Average estimates the mean of a measure. The interval is Wilson's, at the sample
// size of independent loans that would give the same variance. Unlike mean ± margin, it
// stays between 0 and 1, and does not shrink to nothing when every title comes first.
func Average(cases []Case, places []Place, measure Measure) Estimate {
	titles := byTitle(cases, func(i int) float64 { return measure(places[i]) })
	mean := titles.mean()
	if len(titles) < 2 {
		return Estimate{mean, 0, 1}
	}
	n := titles.effectiveSize()
	t := tQuantile(n - 1)
	if variance := titles.variance(); variance > 1e-18 {
		n = mean * (1 - mean) / variance
	}
	shrinkage := t * t / n
	centre, margin := (mean+shrinkage/2)/(1+shrinkage), math.Sqrt(shrinkage*mean*(1-mean)+shrinkage*shrinkage/4)/(1+shrinkage)
	return Estimate{mean, min(max(centre-margin, 0), mean), max(min(centre+margin, 1), mean)}
}

// Gain estimates how much better places are than others for the same cases.
// Pairing them removes what the two have in common, such as how long each list is.
func Gain(cases []Case, places, others []Place, measure Measure) Estimate {
	titles := byTitle(cases, func(i int) float64 { return measure(places[i]) - measure(others[i]) })
	mean := titles.mean()
	if len(titles) < 2 {
		return Estimate{mean, -1, 1}
	}
	margin := tQuantile(titles.effectiveSize()-1) * math.Sqrt(titles.variance())
	return Estimate{mean, max(mean-margin, -1), min(mean+margin, 1)}
}

// Count is how many loans the cases stand for, and of how many titles.
func Count(cases []Case) (loans, titles int) {
	all := byTitle(cases, func(int) float64 { return 0 })
	return int(all.total().loans), len(all)
}

// cluster is the loans of one title. They share one place, so they are one observation, not many.
type cluster struct{ sum, loans float64 }

type clusters []cluster

func byTitle(cases []Case, value func(i int) float64) clusters {
	var all clusters
	numbers := map[ranking.RecordID]int{}
	for i, c := range cases {
		n, known := numbers[c.Title()]
		if !known {
			n, numbers[c.Title()], all = len(all), len(all), append(all, cluster{})
		}
		all[n].sum += float64(c.Loans) * value(i)
		all[n].loans += float64(c.Loans)
	}
	return all
}

func (all clusters) total() (total cluster) {
	for _, c := range all {
		total.sum, total.loans = total.sum+c.sum, total.loans+c.loans
	}
	return total
}

func (all clusters) mean() float64 {
	total := all.total()
	return total.sum / max(total.loans, 1)
}

// variance is the larger of two estimates. The jackknife measures how far the mean moves when
// each title is left out, but is too small if the most borrowed titles happen to be average.
// The other is the variance between titles, divided by the effective sample size.
func (all clusters) variance() float64 {
	total, mean, n := all.total(), all.mean(), float64(len(all))
	var shifts, spread float64
	for _, c := range all {
		shift, distance := (total.sum-c.sum)/(total.loans-c.loans)-mean, c.sum/c.loans-mean
		shifts, spread = shifts+shift*shift, spread+distance*distance
	}
	return max(shifts*(n-1)/n, spread/(n-1)/all.effectiveSize())
}

// effectiveSize is Kish's effective sample size, which is small when a few titles have most of the loans.
func (all clusters) effectiveSize() float64 {
	loans, squares := all.total().loans, 0.0
	for _, c := range all {
		squares += c.loans * c.loans
	}
	return loans * loans / squares
}

// tQuantile is the 97.5th percentile of Student's t, to within 1%.
func tQuantile(freedom float64) float64 {
	if few := [...]float64{12.706, 12.706, 4.303, 3.182, 2.776}; freedom < float64(len(few)) {
		return few[int(max(freedom, 0))]
	}
	return 1.96 + 2.372/freedom + 2.822/(freedom*freedom) + 2.556/(freedom*freedom*freedom)
}
