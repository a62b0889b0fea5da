package search

import (
	"context"

	"laurel/db/internal/bind"
	"laurel/db/search/internal/indexer"
)

// These read by index, since a sequential scan leaves nothing in PostgreSQL's shared buffers.
const (
	warmPostingsSQL = `SELECT count(get_byte(postings, 0)) FROM search_postings WHERE segment_id = $1`
	warmBriefsSQL   = `SELECT count(shelving) FROM search_facets WHERE record_id = ANY($1::integer[])`

	fitsSQL = `SELECT pg_total_relation_size('search_postings') + pg_total_relation_size('search_facets')
		<= pg_size_bytes(current_setting('shared_buffers')) / 2`
)

// Warm has PostgreSQL read the tables that every search needs, if they fit in half its shared buffers. A server that has
// just started would otherwise read them a page at a time while patrons wait. Replicas outlast Laurel, and are left alone.
func (e *Engine) Warm(ctx context.Context) error {
	if e.hasReplicas {
		return nil
	}
	for seg := 0; ; seg++ {
		// A transaction for each segment stays within the time allowed for a search.
		more, err := readCatalogue(ctx, e, func(ctx context.Context, r *reader) (bool, error) { return r.warmSegment(ctx, seg) })
		if err != nil || !more {
			return err
		}
	}
}

func (r *reader) warmSegment(ctx context.Context, seg int) (found bool, err error) {
	var fits bool
	if err := r.tx.GetContext(ctx, &fits, fitsSQL); err != nil || !fits || indexer.Outdated(r.IndexVersion) {
		return false, err
	}
	index, err := r.engine.index.Open(ctx, r.tx, r.Revision)
	if err != nil || seg >= len(index.Segments()) {
		return false, err
	}
	segment := index.Segments()[seg]
	if _, err := r.tx.ExecContext(ctx, warmPostingsSQL, segment.ID); err != nil {
		return false, err
	}
	_, err = r.tx.ExecContext(ctx, warmBriefsSQL, bind.Array(segment.Records))
	return true, err
}
