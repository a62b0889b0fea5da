package staff

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/ranking"
)

// nearlyAll is the share of titles from which a badge no longer singles any out.
const nearlyAll = 0.9

// BadgeOutcome is what a badge did in its last run or, if it is Unsaved, what it would do.
type BadgeOutcome struct {
	catalog.Preview
	Badge   catalog.Badge
	Reach   int    // how many titles it could go to at most
	Library string // its scope's name
	Unsaved bool
}

// BadgePreview is an outcome, or the reasons why there is none yet.
type BadgePreview struct {
	Outcome   *BadgeOutcome
	Obstacles []string
}

// BlockedPreview is the preview of a form that has errors.
func BlockedPreview(form Form) *BadgePreview {
	var preview BadgePreview
	for _, detail := range (ranking.Badge{}).Details() {
		if message := form.Errors[detail.Field]; strings.HasPrefix(message, detail.Label) {
			preview.Obstacles = append(preview.Obstacles, message)
		} else if message != "" {
			preview.Obstacles = append(preview.Obstacles, detail.Label+": "+message)
		}
	}
	return &preview
}

func (p *BadgePreview) summary() string {
	switch {
	case p == nil:
		return ""
	case p.Outcome == nil:
		return "No preview yet."
	}
	return Count(p.Outcome.Statistics.Earners, "title") + " would earn this badge."
}

// tense picks the words for a run or for a preview.
func (o BadgeOutcome) tense(did, would string) string {
	if o.Unsaved {
		return would
	}
	return did
}

func (o BadgeOutcome) measured() int { return o.Statistics.Count + o.Statistics.Discarded }

func (o BadgeOutcome) share() float64 {
	return float64(o.Statistics.Earners) / float64(max(o.Reach, o.Statistics.Earners, 1))
}

func (o BadgeOutcome) shareText() string {
	if share := 100 * o.share(); share == 0 || share >= 1 {
		return formatNumber(math.Floor(share)) + "%"
	}
	return "under 1%"
}

// warning says what is amiss with the number of earners, and what to try. It is empty if nothing is.
func (o BadgeOutcome) warning(zone *time.Location) (what, advice string) {
	nobody := o.tense("No title has this badge.", "No title would earn this badge.")
	switch b := o.Badge; {
	case o.Reach == 0:
		return nobody, "This library has no titles in the catalogue yet."
	case o.measured() == 0 && !o.Unsaved && !b.Season.Includes(b.LastRefresh.In(zone)):
		return nobody, "It is out of season. Its season is " + b.Season.String() + "."
	case o.measured() == 0 && b.Parameter == ranking.ExpectedDemand:
		return nobody, "There is no use to go by yet. Import loans, loan counts, holds or COUNTER reports."
	case o.measured() == 0 && b.Parameter == ranking.ListValue:
		return nobody, "No title that passes the filters is on that list. Check its name, or add titles to it."
	case o.measured() == 0 && b.Info().OverTime && b.AgeHorizon.Seconds() < time.Hour.Seconds():
		return nobody, "The age horizon is only " + b.AgeHorizon.String() + ". Give it a unit, as in “30 days”."
	case o.measured() == 0 && b.Info().OverTime:
		return nobody, "Nothing was counted. Try a longer age horizon or fewer filters, and check that this kind of use has been imported."
	case o.measured() == 0:
		return nobody, "No title has anything to measure. Try fewer filters, or another parameter."
	case o.Statistics.Earners == 0 && b.Threshold != nil:
		return nobody, "No title reaches the threshold, or those that do are discarded."
	case o.Statistics.Earners == 0:
		return nobody, "Every title is discarded. Lower Discard."
	case o.share() < nearlyAll || b.Smooth && b.Weight > 0: // a smooth ranking is meant to reach every title
		return "", ""
	case b.FixedRating != 0:
		advice = "With one rating for all, it sets none apart. Add a condition or a filter."
	case o.Statistics.Min == o.Statistics.Max || b.Percentile > 0:
		advice = "Most titles have the same value, so it cannot tell them apart. Try another parameter."
	default:
		advice = "Their ratings differ, but patrons will see it on almost everything. Set a percentile to keep it for the best."
	}
	return o.tense("Nearly every title has this badge.", "Nearly every title would earn this badge."), advice
}

// unit names what a value counts, with a capital.
func (o BadgeOutcome) unit() string {
	unit := o.Badge.Info().Unit
	if o.Badge.Recency().Steps > 0 {
		unit = "weighted " + unit
	}
	return strings.ToUpper(unit[:1]) + unit[1:]
}

// threshold says what it takes to earn the badge.
func (o BadgeOutcome) threshold() string {
	direction := "more"
	if o.Badge.Info().LowerIsBetter {
		direction = "less"
	}
	return fmt.Sprintf("%s needed: %s or %s.", o.unit(), formatNumber(o.Statistics.EarningCut), direction)
}

func (o BadgeOutcome) histogram() chartData {
	s, lowerIsBetter := o.Statistics, o.Badge.Info().LowerIsBetter
	chart := chartData{Title: "How many titles have each value", Axis: o.unit(),
		Series: []chartSeries{{"Discarded", grey}, {"Below the percentile", gold}, {"Earn the badge", green}}}
	for _, bin := range s.Histogram {
		label := formatNumber(bin.Low)
		if bin.High != bin.Low {
			label += " to " + formatNumber(bin.High)
		}
		chart.Bars = append(chart.Bars, chartBar{Label: label, Tick: brief(bin.Low), Values: []float64{float64(bin.Discarded), float64(bin.Below), float64(bin.Earners)}})
	}
	if s.Discarded > 0 {
		chart.Marks = append(chart.Marks, chartMark{edge(s.Histogram, s.DiscardCut, !lowerIsBetter), "Discard cut: " + formatNumber(s.DiscardCut)})
	}
	if s.Earners > 0 && s.Earners < s.Count {
		chart.Marks = append(chart.Marks, chartMark{edge(s.Histogram, s.EarningCut, lowerIsBetter), "Percentile cut: " + formatNumber(s.EarningCut)})
	}
	return chart
}

// brief drops decimals that an axis has no room for.
func brief(value float64) string {
	if value >= 10 {
		value = math.Round(value)
	}
	return formatNumber(math.Round(value*100) / 100)
}

// edge is how many bars from the left a value begins or ends. A whole number is one unit wide; a fraction has no width.
func edge(bins []ranking.Bin, value float64, end bool) float64 {
	width, room := 1.0, 1.0
	if len(bins) > 1 {
		width = bins[1].Low - bins[0].Low
		room = bins[1].Low - bins[0].High
	}
	if end {
		value += room
	}
	return min((value-bins[0].Low)/cmp.Or(width, 1), float64(len(bins)))
}

// recencyChart shows what one event counts at each age: every step if there are few, and an even sample if not.
func recencyChart(b ranking.Badge) chartData {
	const mostBars = 24
	recency := b.Recency()
	chart := chartData{Title: "How much one use counts, by its age", Axis: "Age, in steps of " + b.ImportanceInterval.String(),
		Series: []chartSeries{{"Counts as", blue}}, Short: true}
	steps := min(recency.Steps, math.Ceil(b.AgeHorizon.Seconds()/recency.StepSeconds))
	for k := 0.0; k < steps; k += math.Ceil(steps / mostBars) {
		chart.Bars = append(chart.Bars, chartBar{Label: formatNumber(k), Values: []float64{recency.Weight(k)}})
	}
	if steps*recency.StepSeconds < b.AgeHorizon.Seconds() {
		chart.Bars = append(chart.Bars, chartBar{Label: formatNumber(steps) + "+", Values: []float64{1}})
	}
	return chart
}

// modelInWords says which model Expected Demand used, and why.
func modelInWords(choice ranking.ModelChoice) string {
	used := map[ranking.ForecastModel]string{
		ranking.PlainModel:  "Recent loans, holds and copies alone",
		ranking.SteadyModel: "A long memory of loans",
		ranking.FittedModel: "A model fitted to your own earlier loans",
	}[choice.Model]
	switch {
	case choice.DefaultScore == 0:
		return "By the default model. Others are tried once there are about 17 months of dated loans, of 100 titles a year or more."
	case used == "":
		return "By the default model. Others were tried on your latest year of loans, and none did better."
	}
	return fmt.Sprintf("%s, which beat the default model on a year of loans that neither had seen: %.3f against %.3f.", used, choice.Score, choice.DefaultScore)
}

// tallestRating is the size of the commonest rating, for drawing the others to scale.
func (o BadgeOutcome) tallestRating() string {
	return strconv.Itoa(slices.Max(o.Statistics.ByRating[:]))
}
