package search

import (
	"context"
	"database/sql"

	"laurel/db/internal/bind"
	"laurel/db/search/internal/index"
	"laurel/db/search/internal/indexer"
)

// warmTable is a table that searches read at random.
type warmTable struct {
	name string
	// sql reads one segment's rows, given its id and its records. It goes by an index,
	// since a sequential scan leaves nothing in the shared buffers.
	sql string
}

// warmTables has the most needed first.
var warmTables = []warmTable{
	{"search_postings", `SELECT count(get_byte(postings, 0)), cardinality($2::integer[]) FROM search_postings WHERE segment_id = $1`},
	{"search_facets", `SELECT count(brief), $1::integer FROM search_facets WHERE record_id = ANY($2::integer[])`},
	{"search_documents", `SELECT count(work), $1::integer FROM search_documents WHERE record_id = ANY($2::integer[])`},
}

// Warm has PostgreSQL read as many of the index's tables as fit in half its shared buffers. A server that has just
// started would otherwise read them a page at a time while patrons wait. Replicas outlast Laurel, and are left alone.
func (e *Engine) Warm(ctx context.Context) error {
	if e.hasReplicas {
		return nil
	}
	pool := e.primary.Pool()
	var room int64
	if err := pool.GetContext(ctx, &room, `SELECT pg_size_bytes(current_setting('shared_buffers')) / 2`); err != nil {
		return err
	}
	segments, err := readCatalogue(ctx, e, func(ctx context.Context, r *reader) ([]index.Segment, error) { return r.segments(ctx) })
	if err != nil {
		return err
	}
	for _, table := range warmTables {
		if err := pool.GetContext(ctx, &room, `SELECT $1::bigint - pg_total_relation_size($2::text)`, room, table.name); err != nil || room < 0 {
			return err
		}
		for _, segment := range segments {
			// A transaction for each keeps within the time allowed for a search, and holds up no import's locks for long.
			_, err := readCatalogue(ctx, e, func(ctx context.Context, r *reader) (sql.Result, error) {
				return r.tx.ExecContext(ctx, table.sql, segment.ID, bind.Array(segment.Records))
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// segments is empty while the index is outdated.
func (r *reader) segments(ctx context.Context) ([]index.Segment, error) {
	if indexer.Outdated(r.IndexVersion) {
		return nil, nil
	}
	opened, err := r.engine.index.Open(ctx, r.tx, r.Revision)
	if err != nil {
		return nil, err
	}
	return opened.Segments(), nil
}
