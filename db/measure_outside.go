package db

import (
	"laurel/db/catalog"
)

// firstOnlineMonth is before any COUNTER report.
const firstOnlineMonth catalog.Month = "1990-01"

// onlineUse dates a month's use on its first day in the library's zone. The
// instants are worked out here, since PostgreSQL may not know the zone by name.
func (m *measure) onlineUse() string {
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
	return `SELECT e.record_id, max(e.value) FROM list_entries e JOIN lists l ON l.id = e.list_id
		WHERE lower(l.name) = lower(` + m.args.Text(catalog.ListName(m.badge.List)) + `) AND (e.dated IS NULL OR ` + current + `)
		GROUP BY 1 HAVING max(e.value) <> 0`
}
