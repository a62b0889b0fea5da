package db

import (
	"strconv"
	"time"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// firstOnlineMonth is before any COUNTER report.
const firstOnlineMonth catalog.Month = "1990-01"

// onlineUse dates a month's use on its first day in the library's zone. The
// instants are worked out here, since PostgreSQL may not know the zone by name.
func (m *measure) onlineUse() string {
	if m.at.Strict {
		m.at.Time = catalog.MonthOf(m.at.Time).Start(m.at.Time.Location()).Add(-time.Microsecond)
	}
	var months []string
	var starts []int64
	horizon := m.badge.AgeHorizon.Before(m.at.Time)
	for month := catalog.MonthOf(m.at.Time); month >= firstOnlineMonth; month = month.Add(-1) {
		start := month.Start(m.at.Time.Location())
		if start.Before(horizon) {
			break
		}
		months, starts = append(months, string(month)+"-01"), append(starts, start.Unix())
	}
	seen := interestSeen(&m.args, m.scope.tree, m.choices, catalog.InterestQuery{Library: m.scope.library.ID, Kinds: m.badge.InterestKinds()})
	return `SELECT t.record_id, ` + m.weighted("to_timestamp(d.start)", "e.count::float8") + `
		FROM (SELECT i.title_id, i.count, b.month` + seen + `) e
		JOIN unnest(` + m.args.Texts(months) + `::date[], ` + m.args.Bigs(starts) + `) d (month, start) USING (month)
		JOIN online_matches t USING (title_id) GROUP BY 1`
}

func (m *measure) listValue() string {
	current := "e.dated <= " + m.now()
	if !m.badge.AgeHorizon.IsZero() {
		current += " AND " + m.withinHorizon("e.dated")
	}
	if !m.at.Strict {
		current = "e.dated IS NULL OR " + current
	}
	// The list is the one that catalog.FindList gives.
	upward := bind.IDs(&m.args, m.scope.tree.Upward(m.scope.library.ID))
	list := `SELECT id FROM lists l, array_position(` + upward + `, ` + listLibrary + `) distance
		WHERE distance IS NOT NULL AND lower(` + m.args.Text(catalog.ListName(m.badge.List)) + `) IN (lower(name), lower(imported_as))
		ORDER BY distance, id LIMIT 1`
	return `SELECT e.record_id, ` + listedValue + ` FROM list_entries e
		WHERE e.list_id = (` + list + `) AND (` + current + `)
		GROUP BY 1 HAVING ` + listedValue + ` <> 0`
}

// priorVotes is how many votes at the overall mean are added to each title's own.
const priorVotes = 5

// starRating is a Bayesian average, so that one vote of five stars does not beat fifty of four and a half.
func (m *measure) starRating() string {
	prior := m.args.Int(priorVotes)
	return `SELECT record_id, (sum(stars) + ` + prior + ` * (SELECT sum(stars) / sum(votes) FROM star_ratings)) / (sum(votes) + ` + prior + `)
		FROM star_ratings WHERE ` + strconv.FormatBool(!m.at.Strict) + ` GROUP BY 1`
}
