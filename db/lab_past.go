package db

import (
	"context"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/usage"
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

// Values measures a badge at a strict Moment.
func (p Past) Values(ctx context.Context, badge ranking.Badge) ([]ranking.Value, error) {
	return badgeStore{p.db}.Values(ctx, badge, Moment{Time: p.asOf, Strict: true})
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
	now, oneYear, twoYears := args.Time(p.asOf), args.Time(p.asOf.AddDate(-1, 0, 0)), args.Time(p.asOf.AddDate(-2, 0, 0))
	statement := `
		SELECT r.id, coalesce(ever, 0), coalesce(one, 0), coalesce(two - one, 0), online.record_id IS NOT NULL FROM records r
		LEFT JOIN (SELECT DISTINCT record_id FROM links k
		           WHERE NOT EXISTS (SELECT FROM items i WHERE i.record_id = k.record_id)) online ON online.record_id = r.id
		LEFT JOIN (SELECT record_id, round(sum(ever))::integer AS ever, round(sum(one))::integer AS one, round(sum(two))::integer AS two FROM (
		               SELECT record_id, count(*), count(*) FILTER (WHERE checkout >= ` + oneYear + `), count(*) FILTER (WHERE checkout >= ` + twoYears + `)
		               FROM loans WHERE NOT renewal AND checkout <= ` + now + ` AND ` + p.within(&args, "library_id") + ` GROUP BY 1
		               UNION ALL
		               SELECT record_id, count, ` + usage.CountWithin(oneYear, "e.ends") + `, ` + usage.CountWithin(twoYears, "e.ends") + `
		               FROM net_loan_counts e WHERE ` + usage.CountIsKnown(now) + ` AND ` + p.within(&args, "library_id") + `
		           ) e (record_id, ever, one, two) GROUP BY 1) e ON e.record_id = r.id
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

func (p Past) read(ctx context.Context, work func(*sqlx.Tx) error) error {
	err := p.db.inTx(ctx, func(tx *sqlx.Tx) error {
		_, err := tx.ExecContext(ctx, `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;`+longRead)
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
