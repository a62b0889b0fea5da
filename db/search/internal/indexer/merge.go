package indexer

import (
	"cmp"
	"context"
	"slices"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/search/internal/postings"
)

// storedSegment is a segment from before this import, with the import's deletions applied.
type storedSegment struct {
	id      int32
	records []catalog.RecordID // 0 for a deleted document
	live    int
	changed bool
}

// retireSegments marks the removed records' old documents as deleted, and drops the segments
// that are worth merging. It returns their live records, which the caller must index again.
func (p *publisher) retireSegments(ctx context.Context) (orphans []catalog.RecordID, err error) {
	stored, err := p.readSegments(ctx)
	if err != nil {
		return nil, err
	}
	merged, kept := chooseMerges(stored, len(p.builder.records))
	for _, seg := range kept {
		if !seg.changed {
			continue
		}
		if _, err := p.tx.ExecContext(ctx, `UPDATE search_segments SET records = $2 WHERE id = $1`, seg.id, postings.Pack(seg.records)); err != nil {
			return nil, err
		}
	}
	ids := pq.Int32Array{}
	for _, seg := range merged {
		ids, orphans = append(ids, seg.id), append(orphans, seg.records...)
	}
	_, err = p.tx.ExecContext(ctx, `
		WITH postings AS (DELETE FROM search_postings WHERE segment_id = ANY($1::integer[]))
		DELETE FROM search_segments WHERE id = ANY($1::integer[])`, bind.Array(ids))
	return slices.DeleteFunc(orphans, func(record catalog.RecordID) bool { return record == 0 }), err
}

func (p *publisher) readSegments(ctx context.Context) (stored []storedSegment, err error) {
	rows, err := p.tx.QueryContext(ctx, `SELECT id, records FROM search_segments WHERE id <= $1 ORDER BY id`, p.lastSegment)
	if err != nil {
		return nil, err
	}
	err = db.EachRow(rows, func() error {
		var seg storedSegment
		var packed []byte
		err := rows.Scan(&seg.id, &packed)
		seg.records = postings.Unpack[catalog.RecordID](packed)
		for doc, record := range seg.records {
			if p.removed.Test(uint(record)) {
				seg.records[doc], seg.changed = 0, true
			} else if record != 0 {
				seg.live++
			}
		}
		stored = append(stored, seg)
		return err
	})
	return stored, err
}

// chooseMerges keeps the segments few and mostly live, at a small cost for each import. pending is the size of
// the unfinished new segment. That takes in any segment that is no larger and fits, so sizes at least double
// and a record is indexed again only a few times. One segment that is mostly deleted is taken in too.
func chooseMerges(stored []storedSegment, pending int) (merged, kept []storedSegment) {
	slices.SortStableFunc(stored, func(a, b storedSegment) int { return cmp.Compare(a.live, b.live) })
	reclaimed := false
	for _, seg := range stored {
		switch {
		case seg.live <= pending && pending+seg.live <= postings.MaxDocs:
		case seg.live < len(seg.records)/2 && !reclaimed:
			reclaimed = true
		default:
			kept = append(kept, seg)
			continue
		}
		merged, pending = append(merged, seg), pending+seg.live
	}
	return merged, kept
}
