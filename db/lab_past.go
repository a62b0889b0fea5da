package db

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
)

// Past is the catalogue as one library had it at an earlier time.
type Past struct {
	db      database
	tree    catalog.Tree
	library catalog.Library
	asOf    time.Time
}

// Past looks back to a time, which is in the library's zone.
func (s labStore) Past(tree catalog.Tree, library catalog.Library, asOf time.Time) Past {
	return Past{s.database, tree, library, asOf}
}

// Values is Store.Values without the two kinds of data that would let it see
// beyond its time: a month of online use that had not ended, and list entries
// with no date, such as lifetime loans.
func (p Past) Values(ctx context.Context, badge ranking.Badge) ([]ranking.Value, error) {
	at := Moment{Time: p.asOf}
	if badge.Parameter == ranking.OnlineUse {
		at.Time = catalog.MonthOf(p.asOf).Start(p.asOf.Location()).Add(-time.Microsecond)
	}
	values, err := badgeStore{p.db}.Values(ctx, badge, at)
	if err != nil || badge.Parameter != ranking.ListValue {
		return values, err
	}
	m := &measure{badge: badge, at: at}
	rows, err := p.db.pool.QueryContext(ctx, `WITH list_entries AS (SELECT * FROM list_entries WHERE dated IS NOT NULL) `+m.listValue(), m.args.Values()...)
	if err != nil {
		return nil, fmt.Errorf("read the list %q: %w", badge.List, err)
	}
	dated := map[catalog.RecordID]float64{}
	err = EachRow(rows, func() error {
		var v ranking.Value
		err := rows.Scan(&v.Record, &v.Value)
		dated[v.Record] = v.Value
		return err
	})
	for i, v := range values {
		values[i].Value = dated[v.Record]
	}
	return slices.DeleteFunc(values, func(v ranking.Value) bool { return v.Value == 0 }), err
}

// existed is the condition that the library had the record r. Below the top, that takes a copy or a link.
func (p Past) existed(args *bind.Args) string {
	condition := "r.created <= " + args.Time(p.asOf)
	if p.library.Parent == 0 {
		return condition
	}
	return condition + ` AND (
		EXISTS (SELECT FROM items i WHERE i.record_id = r.id AND ` + p.within(args, "i.library_id") + `
		        AND (i.active IS NULL OR i.active <= ` + args.Time(p.asOf) + `))
		OR EXISTS (SELECT FROM links k WHERE k.record_id = r.id
		           AND (k.library_id IS NULL OR k.library_id = ANY(` + bind.IDs(args, p.tree.Line(p.library.ID)) + `))))`
}

func (p Past) within(args *bind.Args, column string) string {
	return column + " = ANY(" + bind.IDs(args, p.tree.Within(p.library.ID)) + ")"
}

// findable is the condition that the record r is in today's search.
const findable = `EXISTS (SELECT FROM search_documents s WHERE s.record_id = r.id)`

// PastRecord is what was known of a record. Its zero value is one that did not exist.
type PastRecord struct {
	Existed bool
	// OnlineOnly means a link and no copy, so that it could not have been borrowed.
	OnlineOnly bool
	// Its loans: ever, in the last year, and in the year before that.
	Loans, LastYear, YearBefore int32
}

// Records lists what was known of each record, by id.
func (p Past) Records(ctx context.Context) ([]PastRecord, error) {
	var args bind.Args
	statement := `
		SELECT r.id, coalesce(ever, 0), coalesce(one, 0), coalesce(two - one, 0), online.record_id IS NOT NULL FROM records r
		LEFT JOIN (SELECT DISTINCT record_id FROM links k
		           WHERE NOT EXISTS (SELECT FROM items i WHERE i.record_id = k.record_id)) online ON online.record_id = r.id
		LEFT JOIN (SELECT record_id, count(*) AS ever,
		                  count(*) FILTER (WHERE checkout >= ` + args.Time(p.asOf.AddDate(-1, 0, 0)) + `) AS one,
		                  count(*) FILTER (WHERE checkout >= ` + args.Time(p.asOf.AddDate(-2, 0, 0)) + `) AS two
		           FROM loans WHERE NOT renewal AND checkout <= ` + args.Time(p.asOf) + ` AND ` + p.within(&args, "library_id") + `
		           GROUP BY 1) e ON e.record_id = r.id
		WHERE NOT r.deleted AND ` + p.existed(&args)
	var records []PastRecord
	err := p.read(ctx, func(tx *sqlx.Tx) error {
		rows, err := tx.QueryContext(ctx, statement, args.Values()...)
		if err != nil {
			return err
		}
		return EachRow(rows, func() error {
			var id int
			record := PastRecord{Existed: true}
			err := rows.Scan(&id, &record.Loans, &record.LastYear, &record.YearBefore, &record.OnlineOnly)
			records = append(records, make([]PastRecord, max(id+1-len(records), 0))...)
			records[id] = record
			return err
		})
	})
	return records, err
}

// LaterLoans counts the loans made after the time and up to until, and draws at most
// size of those whose titles existed. Any first part of the draw is a fair sample too.
func (p Past) LaterLoans(ctx context.Context, until time.Time, size int, seed int64) (counts catalog.LabLoans, drawn []catalog.RecordID, err error) {
	var args bind.Args
	loans := `WITH later AS NOT MATERIALIZED (
		SELECT e.key, r.id, ` + p.existed(&args) + ` AS existed, ` + findable + ` AS findable
		FROM loans e JOIN records r ON r.id = e.record_id
		WHERE NOT e.renewal AND e.checkout > ` + args.Time(p.asOf) + ` AND e.checkout <= ` + args.Time(until) + `
		  AND ` + p.within(&args, "e.library_id") + `) `
	err = p.read(ctx, func(tx *sqlx.Tx) error {
		err := tx.GetContext(ctx, &counts, loans+`
			SELECT count(*) AS total, count(*) FILTER (WHERE NOT existed) AS too_new,
			       count(*) FILTER (WHERE existed AND NOT findable) AS gone FROM later`, args.Values()...)
		if err != nil {
			return err
		}
		draw := loans + `SELECT id FROM later WHERE existed AND findable
			ORDER BY hashint8extended(key, (` + args.Bigs([]int64{seed}) + `)[1]), key LIMIT ` + args.Int(size)
		return tx.SelectContext(ctx, &drawn, draw, args.Values()...)
	})
	return counts, drawn, err
}

// Titles reads the descriptions of those records that are in today's search.
func (p Past) Titles(ctx context.Context, ids []catalog.RecordID) (map[catalog.RecordID]catalog.Description, error) {
	rows, err := p.db.pool.QueryContext(ctx, `
		SELECT r.id, d.description FROM records r JOIN record_details d ON d.record_id = r.id
		WHERE r.id = ANY($1::integer[]) AND `+findable, bind.Array(ids))
	if err != nil {
		return nil, fmt.Errorf("read titles: %w", err)
	}
	titles := map[catalog.RecordID]catalog.Description{}
	err = EachRow(rows, func() error {
		var record catalog.Record
		err := rows.Scan(&record.ID, DescriptionOf(&record))
		titles[record.ID] = record.Description
		return err
	})
	return titles, err
}

// read gives work one backend, with room for its hash tables: the other cores are for searching.
func (p Past) read(ctx context.Context, work func(*sqlx.Tx) error) error {
	err := p.db.inTx(ctx, func(tx *sqlx.Tx) error {
		_, err := tx.ExecContext(ctx, `
			SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL work_mem = '128MB';
			SET LOCAL statement_timeout = 0; SET LOCAL jit = off; SET LOCAL max_parallel_workers_per_gather = 0`)
		if err != nil {
			return err
		}
		return work(tx)
	})
	if err != nil {
		return fmt.Errorf("read past loans: %w", err)
	}
	return nil
}
