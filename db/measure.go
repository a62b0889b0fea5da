package db

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
)

// Moment is the time of a calculation. Whatever is dated after it has not happened.
type Moment struct {
	Time time.Time // in the library's time zone
	Live bool      // it is the present, so items' statuses can be trusted
	// Strict leaves out what could see beyond the time: a month of online use
	// that had not ended, and star ratings and list entries that have no date.
	Strict bool
}

// Measurement is the raw value of each record that has one.
type Measurement struct {
	Values []ranking.Value
	Model  *ranking.ModelChoice // for Expected Demand
}

// Rate is ranking.Rate, with the model noted in the statistics.
func (m Measurement) Rate(badge ranking.Badge) ranking.Outcome {
	outcome := ranking.Rate(badge, m.Values)
	outcome.Statistics.Model = m.Model
	return outcome
}

// Measure measures a badge, stored or not.
func (s badgeStore) Measure(ctx context.Context, badge ranking.Badge, at Moment) (Measurement, error) {
	conn, err := s.pool.Connx(ctx)
	if err != nil {
		return Measurement{}, err
	}
	defer func() { _ = conn.Close() }()
	return measureBadge(ctx, conn, badge, at)
}

// Values is Measure, for the values alone.
func (s badgeStore) Values(ctx context.Context, badge ranking.Badge, at Moment) ([]ranking.Value, error) {
	measured, err := s.Measure(ctx, badge, at)
	return measured.Values, err
}

func measureBadge(ctx context.Context, conn *sqlx.Conn, badge ranking.Badge, at Moment) (measured Measurement, err error) {
	tx, err := conn.BeginTxx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err != nil {
		return measured, err
	}
	err = commitAfter(tx, func(tx *sqlx.Tx) error {
		m, err := newMeasure(ctx, tx, badge, at)
		if err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, longRead); err != nil {
			return err
		}
		switch build, ok := measures[badge.Parameter]; {
		case badge.Parameter == ranking.ExpectedDemand:
			measured, err = m.expectedDemand(ctx, tx)
		case ok:
			measured.Values, err = m.values(ctx, tx, m.ofPopulation(build(m)))
		default:
			err = fmt.Errorf("parameter %s has no query", badge.Parameter)
		}
		if err == nil {
			measured.Values, err = m.filterByText(ctx, tx, measured.Values)
		}
		return err
	})
	return measured, err
}

// longRead turns off parallel query, to leave the other cores for searching, and allows larger hash tables.
const longRead = `
	SET LOCAL work_mem = '128MB'; SET LOCAL statement_timeout = 0; SET LOCAL jit = off; SET LOCAL max_parallel_workers_per_gather = 0`

// measure builds the query for one badge. Its methods return pieces of SQL, in
// which r is a record, i an item and e an event.
type measure struct {
	badge   ranking.Badge
	scope   badgeScope
	choices catalog.OnlineChoiceSet
	at      Moment
	args    bind.Args

	hasCounts bool // some loans are known only from loan counts
}

func newMeasure(ctx context.Context, tx *sqlx.Tx, badge ranking.Badge, at Moment) (m *measure, err error) {
	m = &measure{badge: badge, at: at}
	if m.scope, err = resolveScope(ctx, tx, badge); err != nil {
		return nil, err
	}
	if m.choices, err = readOnlineChoices(ctx, tx); err != nil {
		return nil, err
	}
	return m, tx.GetContext(ctx, &m.hasCounts, `SELECT EXISTS (SELECT FROM net_loan_counts)`)
}

// fresh is the same measure with no arguments bound, for another statement.
func (m *measure) fresh() *measure {
	other := *m
	other.args = bind.Args{}
	return &other
}

// values runs a (record_id, value) query.
func (m *measure) values(ctx context.Context, tx *sqlx.Tx, statement string) (values []ranking.Value, err error) {
	rows, err := tx.QueryContext(ctx, statement, m.args.Values()...)
	if err != nil {
		return nil, fmt.Errorf("measure %s: %w", m.badge.Parameter, err)
	}
	var record int64
	var value float64
	err = EachRow(rows, func() error {
		err := rows.Scan(&record, &value)
		values = append(values, ranking.Value{Record: ranking.RecordID(record), Value: value})
		return err
	})
	return values, err
}

// ofPopulation keeps the rows of a (record_id, value) query whose records take part.
func (m *measure) ofPopulation(values string) string {
	return `SELECT v.record_id, v.value::float8 FROM (` + values + `) v (record_id, value)
		JOIN records r ON r.id = v.record_id WHERE ` + m.recordPasses() + ` AND ` + m.inPopulation()
}

func (m *measure) now() string { return m.args.Time(m.at.Time) }

// inScope is a condition on a column of library ids.
func (m *measure) inScope(column string) string {
	if m.scope.tree.Widest(m.scope.library.ID) == m.scope.tree.Top().ID {
		return "true"
	}
	return column + " = ANY(" + bind.IDs(&m.args, m.scope.tree.Within(m.scope.library.ID)) + ")"
}

// recordPasses leaves an attribute filter on more than codes to filterByText.
func (m *measure) recordPasses() string {
	condition := "NOT r.deleted AND r.created <= " + m.now() + " AND " + m.fromSource()
	if m.badge.AttributeFilter != nil && m.badge.AttributeFilter.Coded() {
		condition += " AND " + m.hasAttributes(*m.badge.AttributeFilter)
	}
	return condition
}

func (m *measure) fromSource() string {
	if m.badge.SourceFilter == "" {
		return "true"
	}
	return "r.source_id IN (SELECT id FROM sources WHERE lower(name) = lower(" + m.args.Text(m.badge.SourceFilter) + "))"
}

func (m *measure) hasAttributes(filter ranking.Filter) string {
	join := func(filters []ranking.Filter, operator string) string {
		parts := make([]string, len(filters))
		for i, f := range filters {
			parts[i] = m.hasAttributes(f)
		}
		return "(" + strings.Join(parts, operator) + ")"
	}
	switch {
	case len(filter.All) > 0:
		return join(filter.All, " AND ")
	case len(filter.Any) > 0:
		return join(filter.Any, " OR ")
	case filter.Not != nil:
		return "(NOT " + m.hasAttributes(*filter.Not) + ")"
	}
	return "(" + m.args.Text(ranking.Attribute{Name: filter.Attr, Value: filter.Value}.String()) + " = ANY(r.attributes))"
}

func (m *measure) inPopulation() string {
	held := func() string { return "SELECT i.record_id FROM items i WHERE " + m.itemCounts() }
	switch m.badge.Info().Records {
	case ranking.Held:
		return "r.id IN (" + held() + ")"
	case ranking.Online:
		return "r.id IN (" + m.onlineRecords() + ")"
	case ranking.HeldOrOnline:
		return "r.id IN (" + held() + " UNION ALL " + m.onlineRecords() + ")"
	case ranking.AllRecords:
	}
	return "true"
}

func (m *measure) onlineRecords() string {
	return "SELECT record_id FROM links WHERE library_id IS NULL OR library_id = ANY(" + bind.IDs(&m.args, m.scope.tree.Line(m.scope.library.ID)) + ")"
}

// itemCounts is the condition for a counted item.
func (m *measure) itemCounts() string {
	return m.inScope("i.owner_id") + " AND NOT i.withdrawn AND (i.active IS NULL OR i.active <= " + m.now() + ") AND " + m.itemPasses()
}

func (m *measure) itemPasses() string {
	condition := "true"
	if m.badge.CircModifierFilter != "" {
		condition += " AND lower(i.circ_modifier) = lower(" + m.args.Text(m.badge.CircModifierFilter) + ")"
	}
	if m.badge.LocationGroupFilter != "" {
		condition += " AND lower(i.location) IN (SELECT lower(unnest(" + m.args.Texts(m.scope.group.Locations) + ")))"
	}
	return condition
}

// useCounts is the condition for a loan or in-house use: made in scope, of an item that passes the filters.
func (m *measure) useCounts() string {
	return m.inScope("e.library_id") + " AND " + m.ofPassingItem()
}

func (m *measure) ofPassingItem() string {
	if m.badge.CircModifierFilter == "" && m.badge.LocationGroupFilter == "" {
		return "true"
	}
	return "e.item_id IN (SELECT i.id FROM items i WHERE " + m.itemPasses() + ")"
}

// withinHorizon is a condition on a column of times.
func (m *measure) withinHorizon(column string) string {
	return column + " BETWEEN " + m.args.Time(m.badge.AgeHorizon.Before(m.at.Time)) + " AND " + m.now()
}

// weighted is an aggregate: the sum of amount, each weighted as ranking.Recency
// weighs the time in column. It adds up only whole numbers and scales them at
// the end, so that the order of the rows cannot change the result.
func (m *measure) weighted(column, amount string) string {
	recency := m.badge.Recency()
	if recency.Steps == 0 {
		return "sum(" + amount + ")"
	}
	steps := "least(floor((" + m.args.Float(float64(m.at.Time.UnixMicro())/1e6) + " - date_part('epoch', " + column + ")) / " +
		m.args.Float(recency.StepSeconds) + "), " + m.args.Float(max(recency.Steps-1, 1)) + ")"
	return m.args.Float(recency.Scale) + " * sum(" + amount + ") - " + m.args.Float(recency.Slope()) + " * sum(" + amount + " * " + steps + ")"
}
