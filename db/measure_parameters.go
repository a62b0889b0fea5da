package db

import (
	"laurel/db/internal/usage"
	"laurel/ranking"
)

// measures has a query for each parameter but Expected Demand, giving (record, value) for
// the records that have a value. The caller limits those to the badge's population.
var measures = map[ranking.Parameter]func(*measure) string{
	ranking.HoldsFilled: func(m *measure) string {
		return m.overTime("holds", "e.filled", m.inScope("e.library_id"))
	},
	ranking.HoldsRequested: func(m *measure) string {
		return m.overTime("holds", "e.placed", m.inScope("e.library_id"))
	},
	ranking.Circulations: func(m *measure) string {
		single := m.overTime("loans", "e.checkout", "NOT e.renewal AND "+m.useCounts())
		if !m.hasCounts {
			return single
		}
		return `SELECT record_id, sum(n) FROM (` + single + ` UNION ALL ` + m.countedLoans() + `) e (record_id, n) GROUP BY 1`
	},
	ranking.InHouseUse: func(m *measure) string {
		return m.overTime("uses", "e.used", m.useCounts())
	},
	ranking.CurrentHolds: (*measure).openHolds,
	ranking.CurrentCirculations: func(m *measure) string {
		return `SELECT e.record_id, count(*) FROM loans e WHERE ` + m.loanIsOpen() + ` AND ` + m.useCounts() + ` GROUP BY 1`
	},
	ranking.OutTotalRatio: (*measure).shareOnLoan,
	ranking.HoldsTotalRatio: func(m *measure) string {
		return m.holdsPerItem("true")
	},
	ranking.HoldsHoldableRatio: func(m *measure) string {
		return m.holdsPerItem("i.holdable")
	},
	ranking.PercentTimeCirculating: (*measure).percentOfTimeOnLoan,
	ranking.RecordAge: func(m *measure) string {
		return `SELECT id, floor(date_part('epoch', ` + m.now() + ` - created) / 86400) FROM records`
	},
	ranking.PublicationAge: func(m *measure) string {
		year := m.args.Int(m.at.Time.Year())
		return `SELECT id, greatest(` + year + ` - year, 0) FROM records WHERE year <= ` + year + ` + 1`
	},
	ranking.CopyCount: func(m *measure) string {
		return m.perRecord("count(*)", "true")
	},
	ranking.LibraryCount: func(m *measure) string {
		return m.perRecord("count(DISTINCT i.library_id)", "true")
	},
	ranking.OnlineUse:        (*measure).onlineUse,
	ranking.ListValue:        (*measure).listValue,
	ranking.StarRating:       (*measure).starRating,
	ranking.HasLinks:         everyRecord,
	ranking.HasCopies:        everyRecord,
	ranking.HasCopiesOrLinks: everyRecord,
	ranking.HasAttributes:    everyRecord,
}

func everyRecord(*measure) string { return `SELECT id, 1 FROM records` }

func (m *measure) overTime(table, column, condition string) string {
	return `SELECT e.record_id, ` + m.weighted(column, "1") + ` FROM ` + table + ` e
		WHERE ` + m.withinHorizon(column) + ` AND ` + condition + ` GROUP BY 1`
}

// perRecord aggregates each record's counted items.
func (m *measure) perRecord(aggregate, condition string) string {
	return `SELECT i.record_id, ` + aggregate + ` FROM items i WHERE ` + m.itemCounts() + ` AND ` + condition + ` GROUP BY 1`
}

func (m *measure) openHolds() string {
	return `SELECT e.record_id, count(*) FROM holds e WHERE ` + usage.HoldIsOpen(m.now()) + ` AND ` + m.inScope("e.library_id") + ` GROUP BY 1`
}

// loanIsOpen leaves out a lost loan that has no date of return: the copy is gone, not in use.
func (m *measure) loanIsOpen() string {
	now := m.now()
	return `e.checkout <= ` + now + ` AND (e.checkin > ` + now + ` OR (e.checkin IS NULL AND NOT e.lost))`
}

func (m *measure) holdsPerItem(condition string) string {
	return `SELECT record_id, h.n::float8 / c.n FROM (` + m.openHolds() + `) h (record_id, n)
		JOIN (` + m.perRecord("count(*)", condition) + `) c (record_id, n) USING (record_id)`
}

func (m *measure) shareOnLoan() string {
	out := "o.item_id IS NOT NULL"
	if m.at.Live {
		out += " OR i.on_loan"
	}
	return `SELECT i.record_id, (count(*) FILTER (WHERE ` + out + `))::float8 / count(*) FROM items i
		LEFT JOIN (SELECT DISTINCT e.item_id FROM loans e WHERE ` + m.loanIsOpen() + `) o ON o.item_id = i.id
		WHERE ` + m.itemCounts() + ` GROUP BY 1 HAVING bool_or(` + out + `)`
}

func (m *measure) percentOfTimeOnLoan() string {
	now := m.now()
	return `SELECT record_id, 100 * lent.seconds / owned.seconds
		FROM (SELECT i.record_id, date_part('epoch', sum(least(e.checkin, ` + now + `) - greatest(e.checkout, i.active)))
		      FROM items i JOIN loans e ON e.item_id = i.id
		      WHERE ` + m.itemCounts() + ` AND i.active IS NOT NULL AND NOT e.lost
		        AND least(e.checkin, ` + now + `) > greatest(e.checkout, i.active)
		      GROUP BY 1) lent (record_id, seconds)
		JOIN (` + m.perRecord("date_part('epoch', sum("+now+" - i.active))", "i.active < "+now) + `) owned (record_id, seconds)
		USING (record_id)`
}
