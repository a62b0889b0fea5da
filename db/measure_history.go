package db

import (
	"context"
	"database/sql"
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/internal/bind"
	"laurel/db/internal/usage"
	"laurel/ranking"
	"laurel/ranking/demand"
)

const secondsInYear = 365.25 * 24 * 3600

// historyReader reads a library's history for Expected Demand. A record's id is its index in each slice.
//
// It has PostgreSQL pack the rows into a few strings of bytes and adds them up here, which for
// millions of loans is several times quicker than grouping by record or sending a row for each.
type historyReader struct {
	*measure
	tx *sqlx.Tx

	history demand.History
	latest  time.Time // just after the last loan; history is counted back from it
	exists  []bool
	passes  []bool // the badge's record filters
	offered []bool // held or online
}

func (h *historyReader) read(ctx context.Context) error {
	return h.run(ctx, h.readSpan, h.readRecords, h.readGroups)
}

// readAsPartOf takes what does not depend on the library from the reader of a larger one.
func (h *historyReader) readAsPartOf(ctx context.Context, whole *historyReader) error {
	h.latest, h.exists, h.passes = whole.latest, whole.exists, whole.passes
	h.history = demand.History{Span: whole.history.Span, Titles: make([]demand.Title, len(h.exists))}
	return h.run(ctx)
}

func (h *historyReader) run(ctx context.Context, first ...func(context.Context) error) error {
	for _, step := range append(first, h.readHoldings, h.readLoans, h.readCounts, h.readHolds, h.readOnlineUse) {
		h.measure = h.fresh()
		if err := step(ctx); err != nil {
			return err
		}
	}
	for id := range h.history.Titles {
		t := &h.history.Titles[id]
		t.Lendable = h.exists[id] && (t.Lendable || t.Loans != [demand.Years]float32{})
	}
	return nil
}

// packedRow is fields in PostgreSQL's binary form, each four bytes long.
type packedRow []byte

func (r packedRow) int(field int) int32 { return int32(binary.BigEndian.Uint32(r[4*field:])) }

func (r packedRow) float(field int) float32 { return math.Float32frombits(uint32(r.int(field))) }

// eachPacked visits the rows of a statement that gives a label and a string of packed rows.
// A row's first field is a record, and those beyond the last known are passed over.
func (h *historyReader) eachPacked(ctx context.Context, statement string, fields int, visit func(label int, t *demand.Title, row packedRow)) error {
	rows, err := h.tx.QueryContext(ctx, statement, h.args.Values()...)
	if err != nil {
		return err
	}
	return EachRow(rows, func() error {
		var label int
		var packed sql.RawBytes
		err := rows.Scan(&label, &packed)
		for row := range slices.Chunk(packedRow(packed), 4*fields) {
			if id := int(row.int(0)); id < len(h.history.Titles) {
				visit(label, &h.history.Titles[id], row)
			}
		}
		return err
	})
}

// yearsAgo is SQL for a packed field: how long before latest a time was, in years.
func (h *historyReader) yearsAgo(column string) string {
	return "float4send(((" + h.args.Float(float64(h.latest.UnixMicro())/1e6) + " - date_part('epoch', " + column + ")) / " +
		h.args.Float(secondsInYear) + ")::float4)"
}

func (h *historyReader) yearsSince(t time.Time) float32 {
	return float32((float64(h.latest.Unix()) - float64(t.Unix())) / secondsInYear)
}

func (h *historyReader) libraries() string {
	return "unnest(" + bind.IDs(&h.args, h.scope.tree.Within(h.scope.library.ID)) + ") l (id)"
}

func (h *historyReader) readSpan(ctx context.Context) error {
	var first, last sql.NullTime
	statement := `
		SELECT min(first), max(last) FROM (
			SELECT span.* FROM ` + h.libraries() + `, LATERAL (
				SELECT min(checkout), max(checkout) + interval '1 microsecond' FROM loans
				WHERE library_id = l.id AND NOT renewal AND checkout <= ` + h.now() + `) span
			UNION ALL
			SELECT min(e.starts), max(e.known) FROM net_loan_counts e WHERE ` + h.inScope("e.library_id") + ` AND ` + usage.CountIsKnown(h.now()) + `
		) spans (first, last)`
	err := h.tx.QueryRowContext(ctx, statement, h.args.Values()...).Scan(&first, &last)
	h.latest = h.at.Time
	if last.Valid {
		h.latest = last.Time.In(h.at.Time.Location())
		h.history.Span = max(math.Round(float64(h.yearsSince(first.Time))*100)/100, 0.01)
	}
	return err
}

// readRecords dates a record that is only as old as its import by its year of publication, if that is earlier.
func (h *historyReader) readRecords(ctx context.Context) error {
	var size int
	if err := h.tx.GetContext(ctx, &size, `SELECT coalesce(max(id), 0) + 1 FROM records`); err != nil {
		return err
	}
	h.history.Titles, h.exists, h.passes = make([]demand.Title, size), make([]bool, size), make([]bool, size)
	const undated, passes = 1, 2
	statement := `
		SELECT (r.created IN (SELECT started FROM imports))::integer + 2 * (` + h.recordPasses() + `)::integer,
		       string_agg(int4send(r.id) || int4send(coalesce(r.year, 0)) || ` + h.yearsAgo("r.created") + `, '')
		FROM records r WHERE NOT r.deleted AND r.created <= ` + h.now() + ` GROUP BY 1`
	thisYear := h.latest.Year()
	sinceNewYear := h.yearsSince(time.Date(thisYear, time.January, 1, 0, 0, 0, 0, h.latest.Location()))
	return h.eachPacked(ctx, statement, 3, func(flags int, t *demand.Title, row packedRow) {
		h.exists[row.int(0)], h.passes[row.int(0)] = true, flags&passes != 0
		t.Added, t.Published = row.float(2), float32(math.Inf(1))
		if year := int(row.int(1)); year != 0 && year <= h.at.Time.Year()+1 {
			t.Published = float32(thisYear-year) + sinceNewYear
		}
		if flags&undated != 0 {
			t.Added = max(t.Added, t.Published)
		}
	})
}

// readGroups numbers the works, series and authors as the search knows them. Titles in several series must share them all.
func (h *historyReader) readGroups(ctx context.Context) error {
	const statement = `
		SELECT 0, string_agg(int4send(record_id) || int4send(hashint8(work)) || int4send(coalesce(hashtext(nullif(series, '')), 0))
		                     || int4send(coalesce(hashtext(nullif(author_key, '')), 0)), '')
		FROM search_documents`
	err := h.eachPacked(ctx, statement, 4, func(_ int, t *demand.Title, row packedRow) {
		for relation := range t.Groups {
			t.Groups[relation] = row.int(1 + relation)
		}
	})
	// In order of id, so that the numbers do not depend on the order of the rows.
	numbers := make(map[int32]int32, len(h.history.Titles))
	for _, relation := range []demand.Relation{demand.SameWork, demand.SameSeries, demand.SameAuthor} {
		clear(numbers)
		for id := range h.history.Titles {
			if group := &h.history.Titles[id].Groups[relation]; *group != 0 {
				number, known := numbers[*group]
				if !known {
					number = int32(len(numbers) + 1)
					numbers[*group] = number
				}
				*group = number
			}
		}
	}
	return err
}

// origin is the time from which a forecast is made. The first is the present, since holds and copies may be newer than the loans.
func (h *historyReader) origin(n int) time.Time {
	if n == 0 {
		return h.at.Time
	}
	return h.latest.AddDate(-n, 0, 0)
}

// readHoldings labels each copy with the number of origins at which it is known to have been there, and a link with -1.
func (h *historyReader) readHoldings(ctx context.Context) error {
	h.offered = make([]bool, len(h.exists))
	origins := "0"
	for n := range demand.Origins {
		origins += " + ((i.active <= " + h.args.Time(h.origin(n)) + ") IS TRUE)::integer"
	}
	statement := `
		SELECT ` + origins + `, string_agg(int4send(i.record_id), '') FROM items i WHERE ` + h.itemCounts() + ` GROUP BY 1
		UNION ALL SELECT -1, string_agg(int4send(record_id), '') FROM (` + h.onlineRecords() + `) k`
	return h.eachPacked(ctx, statement, 1, func(origins int, t *demand.Title, row packedRow) {
		h.offered[row.int(0)], t.Lendable = true, t.Lendable || origins >= 0
		for n := range origins {
			t.Signals[n].Copies++
		}
	})
}

// historyPeriod is a year of history, or its last quarter, or the rest of it.
type historyPeriod struct {
	from, until time.Time
	year        int
	quarter     bool
}

func (h *historyReader) periods() (periods []historyPeriod) {
	for year := range demand.Years {
		from, until := h.latest.AddDate(-year-1, 0, 0), h.latest.AddDate(-year, 0, 0)
		if year < demand.Origins {
			quarter := until.Add(-until.Sub(from) / 4)
			periods = append(periods, historyPeriod{quarter, until, year, true})
			until = quarter
		}
		periods = append(periods, historyPeriod{from, until, year, false})
	}
	return periods
}

func (p historyPeriod) add(t *demand.Title, loans float32) {
	t.Loans[p.year] += loans
	if p.quarter {
		t.Signals[p.year].Quarter += loans
	}
}

// readLoans takes a library and a period at a time, which is a range of the index of loans.
func (h *historyReader) readLoans(ctx context.Context) error {
	periods := h.periods()
	var from, until []int64
	for _, p := range periods {
		from, until = append(from, p.from.UnixMicro()), append(until, p.until.UnixMicro())
	}
	const microseconds = "timestamptz 'epoch' + interval '1 microsecond' * "
	// IS TRUE has the filtered items hashed once, not joined for each range.
	statement := `
		SELECT p.n - 1, (SELECT string_agg(int4send(e.record_id), '') FROM loans e
		                 WHERE e.library_id = l.id AND NOT e.renewal AND e.checkout <= ` + h.now() + ` AND (` + h.ofPassingItem() + `) IS TRUE
		                   AND e.checkout >= ` + microseconds + `p.starts AND e.checkout < ` + microseconds + `p.ends)
		FROM unnest(` + h.args.Bigs(from) + `, ` + h.args.Bigs(until) + `) WITH ORDINALITY p (starts, ends, n), ` + h.libraries()
	return h.eachPacked(ctx, statement, 1, func(period int, t *demand.Title, _ packedRow) { periods[period].add(t, 1) })
}

// readCounts spreads each count over its period, or over the part of it in which the title existed.
func (h *historyReader) readCounts(ctx context.Context) error {
	if !h.hasCounts {
		return nil
	}
	const (
		sliver   = 0.005 // of a count: what a time zone or a leap day puts in the next year
		lifetime = 1.5   // years
	)
	periods := h.periods()
	ages := make([][2]float32, len(periods))
	for i, p := range periods {
		ages[i] = [2]float32{h.yearsSince(p.from), h.yearsSince(p.until)}
	}
	statement := `
		SELECT e.record_id >> 16, string_agg(int4send(e.record_id) || float4send(e.count::float4) || ` + h.yearsAgo("e.starts") + ` || ` + h.yearsAgo("e.ends") + `, ''
		       ORDER BY e.record_id, e.starts, e.count)
		FROM net_loan_counts e WHERE ` + usage.CountIsKnown(h.now()) + ` AND ` + h.useCounts() + ` GROUP BY 1`
	var undated, all float64
	err := h.eachPacked(ctx, statement, 4, func(_ int, t *demand.Title, row packedRow) {
		starts, ends := row.float(2), row.float(3)
		long := starts-ends > lifetime
		if t.Added < starts && t.Added > ends && t.Loans == [demand.Years]float32{} {
			starts = t.Added
		}
		for i, p := range periods {
			if share := (min(starts, ages[i][0]) - max(ends, ages[i][1])) / (starts - ends); share > sliver {
				p.add(t, share*row.float(1))
				if long && p.year == 0 {
					undated += float64(share * row.float(1))
				}
			}
		}
	})
	for id := range h.history.Titles {
		all += float64(h.history.Titles[id].Loans[0])
	}
	h.history.Undated = undated > all/2
	return err
}

// readHolds labels each hold with two bits for each origin: placed in the year before it, and open at it.
func (h *historyReader) readHolds(ctx context.Context) error {
	label := "0"
	for n := demand.Origins - 1; n >= 0; n-- {
		at := h.args.Time(h.origin(n))
		placed := "e.placed BETWEEN " + h.args.Time(h.origin(n).AddDate(-1, 0, 0)) + " AND " + at
		label = "4 * (" + label + ") + (" + placed + ")::integer + 2 * (" + usage.HoldIsOpen(at) + ")::integer"
	}
	statement := `SELECT ` + label + `, string_agg(int4send(e.record_id), '') FROM holds e WHERE ` + h.inScope("e.library_id") + ` GROUP BY 1`
	return h.eachPacked(ctx, statement, 1, func(bits int, t *demand.Title, _ packedRow) {
		for n := range t.Signals {
			t.Signals[n].Holds += float32(bits >> (2 * n) & 1)
			t.Signals[n].Queue += float32(bits >> (2*n + 1) & 1)
		}
	})
}

func (h *historyReader) readOnlineUse(ctx context.Context) error {
	lastYear := h.fresh()
	lastYear.badge = ranking.Badge{Parameter: ranking.OnlineUse, AgeHorizon: ranking.MustInterval("1 year")}
	values, err := lastYear.values(ctx, h.tx, lastYear.onlineUse())
	for _, v := range values {
		if int(v.Record) < len(h.exists) {
			h.history.Titles[v.Record].Online = float32(v.Value)
		}
	}
	return err
}
