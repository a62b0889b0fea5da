package indexer

import "context"

// ordersSQL stores the records' order under each sort, as ranking.Order has it.
var ordersSQL = `DELETE FROM search_orders;` + orderSQL("newest", "") + orderSQL("title", "title_key,") +
	orderSQL("author", "author_key,") + orderSQL("call_number", "shelf_key,")

func orderSQL(sort, key string) string {
	return `INSERT INTO search_orders SELECT '` + sort + `', coalesce(string_agg(int4send(record_id), ''), '')
		FROM (SELECT record_id FROM search_documents ORDER BY ` + key + ` year DESC, code) sorted;`
}

// revise follows a change to the documents: it stores their orders, and gives the index a new revision.
func (p *publisher) revise(ctx context.Context) error {
	var known float64
	if err := p.tx.GetContext(ctx, &known, `SELECT reltuples FROM pg_class WHERE oid = 'search_documents'::regclass`); err != nil {
		return err
	}
	// After a small change most pages are still marked all-visible, so each order can come from its index alone.
	statements := `SET LOCAL enable_sort = off;` + ordersSQL + `SET LOCAL enable_sort TO DEFAULT;`
	if p.first || float64(p.total) > known/10 {
		statements = `ANALYZE search_documents, search_facets (record_id), search_postings, search_words;` + ordersSQL
	}
	_, err := p.tx.ExecContext(ctx, statements+`UPDATE search_generation SET revision = gen_random_uuid()`)
	return err
}
