package ranking

import (
	"fmt"
	"time"
)

const (
	// minRecalculationInterval is the least time between two scheduled runs of a badge, whatever its own interval.
	minRecalculationInterval = time.Minute
	// shortInterval is the length below which an interval is probably a number without its unit.
	shortInterval = time.Hour
	// maxUsualSteps is the most importance intervals that get no warning under the automatic scale, which is their number.
	maxUsualSteps = 12
)

// ScheduledInterval is the recalculation interval that is kept to: the badge's own, but a minute at least.
func (b Badge) ScheduledInterval() Interval {
	if b.RecalculationInterval.Seconds() < minRecalculationInterval.Seconds() {
		return Interval{seconds: minRecalculationInterval.Seconds()}
	}
	return b.RecalculationInterval
}

// SuggestedImportanceInterval is an interval that suits the importance horizon. It is
// given only if the badge's own interval makes the automatic scale far steeper than is usual.
func (b Badge) SuggestedImportanceInterval() (suggested Interval, found bool) {
	if b.ImportanceScale != 0 || b.Recency().Steps <= maxUsualSteps {
		return Interval{}, false
	}
	for _, b.ImportanceInterval = range []Interval{{days: 1}, {days: 7}, {months: 1}, {months: 3}, {months: 12}, {months: 60}, {months: 1200}} {
		if b.Recency().Steps <= maxUsualSteps {
			break
		}
	}
	return b.ImportanceInterval, true
}

// Warnings lists what is valid in the badge, but unlikely to be meant. Each message is in whole sentences.
func (b Badge) Warnings() (warnings []Problem) {
	for _, length := range []struct {
		field, name string
		Interval
	}{
		{"age_horizon", "age horizon", b.AgeHorizon},
		{"importance_horizon", "importance horizon", b.ImportanceHorizon},
		{"recalculation_interval", "recalculation interval", b.RecalculationInterval},
	} {
		if length.IsZero() || length.Seconds() >= shortInterval.Seconds() {
			continue
		}
		message := fmt.Sprintf("The %s is only %s. A number by itself means seconds: give it a unit, as in “30 days”.", length.name, length.Interval)
		if length.field == "recalculation_interval" && b.ScheduledInterval() != b.RecalculationInterval {
			message += " No badge is recalculated more than once a minute."
		}
		warnings = append(warnings, Problem{length.field, message})
	}
	if suggested, found := b.SuggestedImportanceInterval(); found {
		gentler := b
		gentler.ImportanceInterval = suggested
		warnings = append(warnings, Problem{"importance_interval", fmt.Sprintf(
			"The newest use counts %.0f times as much as old use. With an importance interval of %s it would count %.0f times as much.",
			b.Recency().Scale, suggested, gentler.Recency().Scale)})
	}
	return warnings
}
