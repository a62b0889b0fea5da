package indexer

import (
	"context"
	"fmt"
	"slices"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/search/internal/postings"
	"laurel/ranking"
)

// order is a row of search_orders: the records by a key, and then newest first and by code, as ranking.Order has them.
type order struct {
	sort ranking.Sort
	key  string // a column of search_documents, in which nulls come last; empty for none
}

var orders = []order{{ranking.ByNewest, ""}, {ranking.ByTitle, "title_key"}, {ranking.ByAuthor, "author_key"}, {ranking.ByCallNumber, "shelf_key"}}

// sortAllFrom is the share of the documents from which sorting them all is quicker than finding where each new one goes.
const sortAllFrom = 0.05

// revise follows a change to the documents: it stores their orders, and gives the index a new revision.
func (p *publisher) revise(ctx context.Context) error {
	var size int
	if err := p.tx.GetContext(ctx, &size, `SELECT coalesce(max(octet_length(records)), 0) / 4 FROM search_orders`); err != nil {
		return err
	}
	write := p.amendOrder
	if p.first || float64(p.refiled.Count()) > sortAllFrom*float64(size) {
		if _, err := p.tx.ExecContext(ctx, `ANALYZE search_documents, search_facets (record_id), search_postings, search_words`); err != nil {
			return err
		}
		write = p.sortAll
	}
	for _, o := range orders {
		if err := write(ctx, o); err != nil {
			return err
		}
	}
	_, err := p.tx.ExecContext(ctx, `UPDATE search_generation SET revision = gen_random_uuid()`)
	return err
}

func (o order) orderBy() string {
	if o.key == "" {
		return `ORDER BY year DESC, code`
	}
	return `ORDER BY ` + o.key + `, year DESC, code`
}

func (p *publisher) sortAll(ctx context.Context, o order) error {
	_, err := p.tx.ExecContext(ctx, `
		INSERT INTO search_orders SELECT $1, coalesce(string_agg(int4send(record_id), ''), '')
		FROM (SELECT record_id FROM search_documents `+o.orderBy()+`) sorted
		ON CONFLICT (sort) DO UPDATE SET records = excluded.records`, o.sort)
	return err
}

// nextSQL is the record that follows the document d, or 0. Each way of following it is one range of the order's index.
func (o order) nextSQL() string {
	ranges := []string{`year = d.year AND code > d.code`, `year < d.year`}
	if o.key != "" {
		same, bothNull := fmt.Sprintf(`%[1]s = d.%[1]s AND `, o.key), fmt.Sprintf(`d.%[1]s IS NULL AND %[1]s IS NULL AND `, o.key)
		ranges = []string{
			same + ranges[0], same + ranges[1], bothNull + ranges[0], bothNull + ranges[1],
			fmt.Sprintf(`%[1]s > d.%[1]s`, o.key), fmt.Sprintf(`d.%[1]s IS NOT NULL AND %[1]s IS NULL`, o.key),
		}
	}
	next := `coalesce(`
	for _, within := range ranges {
		next += `(SELECT record_id FROM search_documents WHERE ` + within + ` ` + o.orderBy() + ` LIMIT 1), `
	}
	return next + `0)`
}

// amendOrder takes the refiled records out of a stored order, and puts back those that have a new document.
func (p *publisher) amendOrder(ctx context.Context, o order) error {
	changed := postings.IDsOf(&p.refiled)
	if len(changed) == 0 {
		return nil
	}
	rows, err := p.tx.QueryContext(ctx, `SELECT record_id, `+o.nextSQL()+` FROM search_documents d WHERE record_id = ANY($1::integer[])`, bind.Array(changed))
	if err != nil {
		return err
	}
	previous := map[catalog.RecordID]catalog.RecordID{} // only where that one has a new document
	err = db.EachRow(rows, func() error {
		var record, next catalog.RecordID
		err := rows.Scan(&record, &next)
		previous[next] = record
		return err
	})
	if err != nil {
		return err
	}
	var packed []byte
	if err := p.tx.GetContext(ctx, &packed, `SELECT records FROM search_orders WHERE sort = $1`, o.sort); err != nil {
		return err
	}
	stored := postings.Unpack[catalog.RecordID](packed)
	amended := make([]catalog.RecordID, 0, len(stored)+len(previous)) // from the last record back
	addThoseBefore := func(record catalog.RecordID) {
		for record = previous[record]; record != 0; record = previous[record] {
			amended = append(amended, record)
		}
	}
	addThoseBefore(0)
	for _, record := range slices.Backward(stored) {
		if !p.refiled.Test(uint(record)) {
			amended = append(amended, record)
			addThoseBefore(record)
		}
	}
	slices.Reverse(amended)
	if slices.Equal(amended, stored) {
		return nil
	}
	_, err = p.tx.ExecContext(ctx, `UPDATE search_orders SET records = $2 WHERE sort = $1`, o.sort, postings.Pack(amended))
	return err
}
