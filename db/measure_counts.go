package db

import "laurel/db/internal/usage"

// countedLoans gives (record, value) for the loan counts within the age horizon. A count's
// loans are taken as spread evenly over its period, and each is weighted by its age.
func (m *measure) countedLoans() string {
	now, horizon := m.now(), m.args.Time(m.badge.AgeHorizon.Before(m.at.Time))
	return `SELECT e.record_id, sum((e.count * (` + m.weightUpTo("a.oldest") + ` - ` + m.weightUpTo("a.newest") + `) / a.length)::numeric)
		FROM net_loan_counts e, LATERAL (SELECT
			date_part('epoch', ` + now + ` - least(e.ends, ` + now + `)), date_part('epoch', ` + now + ` - greatest(e.starts, ` + horizon + `)),
			date_part('epoch', least(e.ends, ` + now + `) - e.starts)) a (newest, oldest, length)
		WHERE e.ends > ` + horizon + ` AND e.starts < ` + now + ` AND ` + usage.CountIsKnown(now) + ` AND ` + m.useCounts() + ` GROUP BY 1`
}

// weightUpTo is the integral of ranking.Recency's weight over the ages from 0 to the given seconds.
func (m *measure) weightUpTo(age string) string {
	recency := m.badge.Recency()
	if recency.Steps == 0 {
		return age
	}
	step := m.args.Float(recency.StepSeconds)
	// After k whole steps the weight has fallen by k slopes, until it has reached 1.
	k := "least(floor(" + age + " / " + step + "), " + m.args.Float(max(recency.Steps-1, 1)) + ")"
	return "(" + m.args.Float(recency.Scale) + " * " + age + " - " + m.args.Float(recency.Slope()) + " * " + k + " * (" + age + " - " + step + " * (" + k + " + 1) / 2))"
}
