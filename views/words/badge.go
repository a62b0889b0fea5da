package words

import (
	"math"

	"laurel/db/catalog"
	"laurel/ranking"
)

// Explain tells a patron what it takes to earn a badge that belongs to the named library.
func (m *Messages) Explain(badge ranking.Badge, library string) string {
	info, measure := badge.Info(), m.Measures[badge.Parameter]
	var text string
	switch {
	case badge.Parameter == ranking.ListValue:
		return m.Badge.Listed.With(badge.List)
	case badge.Parameter == ranking.HasLinks:
		return m.Badge.Online.With(library)
	case info.Constant:
		return m.Badge.Chosen.With(library)
	case badge.Percentile == 0 || badge.FixedRating != 0:
		text = m.Badge.Earned.With(measure.For, library)
	case badge.Percentile == 100:
		text = m.Badge.Best.With(measure.Most, library)
	default:
		text = m.Badge.Top.With(m.Percent(100-badge.Percentile), measure.Most, library)
	}
	if info.OverTime {
		text += " " + m.period(badge.AgeHorizon)
	}
	if badge.AttributeFilter != nil || badge.SourceFilter+badge.CircModifierFilter+badge.LocationGroupFilter != "" {
		text += ", " + m.Badge.Filtered
	}
	return text
}

// ExplainRating is Explain for a title that has earned the badge. If the badge goes to a great
// many titles, the rating says more: each step up leaves a fifth of the earners behind.
func (m *Messages) ExplainRating(badge ranking.Badge, rating int, library string) string {
	const selective = 75 // a percentile that speaks for itself
	share := (100 - badge.Percentile) * float64(ranking.MaxRating+1-rating) / ranking.MaxRating
	if !badge.Smooth && badge.Percentile < selective && share <= 50 {
		badge.Percentile = 100 - share
	}
	return m.Explain(badge, library)
}

// ExplainEarned is ExplainRating, except that it says what an Expected Demand rests on.
func (m *Messages) ExplainEarned(earned catalog.Earned, library string) string {
	if reason, known := m.Reasons[earned.Reason]; known {
		return m.Badge.Expected.With(library, reason)
	}
	return m.ExplainRating(earned.Badge.Badge, earned.Rating, library)
}

// period names a horizon in the largest unit that fits it exactly, or else in days.
func (m *Messages) period(horizon ranking.Interval) string {
	const secondsInDay, daysInYear, daysInMonth = 86400, 365.25, 30
	days := horizon.Seconds() / secondsInDay
	years, rest := int(days/daysInYear), math.Mod(days, daysInYear)
	switch {
	case rest == 0:
		return m.Count(m.Badge.Years, years)
	case math.Mod(rest, daysInMonth) == 0:
		return m.Count(m.Badge.Months, 12*years+int(rest/daysInMonth))
	default:
		return m.Count(m.Badge.Days, int(math.Ceil(days)))
	}
}
