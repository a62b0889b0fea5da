// Package indexer writes the search index, within the transaction of the import that changes it.
package indexer

import (
	"context"
	"database/sql"

	"github.com/bits-and-blooms/bitset"
	"github.com/jmoiron/sqlx"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/authority"
	"laurel/db/internal/bind"
	"laurel/db/internal/work"
	"laurel/db/search/internal/harvest"
	"laurel/db/search/internal/postings"
)

// bulkRecords is how many first records make it quicker to build PostgreSQL's indexes afterwards.
const bulkRecords = 5000

// Outdated reports whether an index of that version must be rebuilt before it is used.
func Outdated(version sql.NullInt32) bool { return version.Valid && version.Int32 != postings.Version }

// Publish indexes the records in stale_records, or all records if the index is Outdated, and
// empties that table. progress, which may be nil, is told how many are done.
func Publish(ctx context.Context, tx *sqlx.Tx, progress func(done, total int)) error {
	if err := clearIfOutdated(ctx, tx); err != nil {
		return err
	}
	if err := markReferenced(ctx, tx); err != nil {
		return err
	}
	hasAuthorities, err := authority.Any(ctx, tx)
	if err != nil {
		return err
	}
	p := publisher{tx: tx, builder: newSegmentBuilder(), hasAuthorities: hasAuthorities, progress: progress}
	err = tx.QueryRowContext(ctx, `
		CREATE TEMP TABLE publishing (record_id integer, redescribed boolean) ON COMMIT DROP;
		WITH taken AS (DELETE FROM stale_records RETURNING *)
		INSERT INTO publishing SELECT record_id, bool_or(redescribed) FROM taken GROUP BY 1 ORDER BY 1;
		CREATE INDEX ON publishing (record_id);
		ANALYZE publishing;
		CREATE TEMP TABLE revised_documents (LIKE search_documents) ON COMMIT DROP;
		SET LOCAL jit = off;
		SELECT count(*), NOT EXISTS (SELECT FROM search_documents), (SELECT coalesce(max(id), 0) FROM search_segments)
		FROM publishing`).Scan(&p.total, &p.first, &p.lastSegment)
	if err != nil {
		return err
	}
	if p.total > 0 {
		if err := p.run(ctx); err != nil {
			return err
		}
	}
	_, err = tx.ExecContext(ctx, `DROP TABLE publishing, revised_documents`)
	return err
}

func clearIfOutdated(ctx context.Context, tx *sqlx.Tx) error {
	var version sql.NullInt32
	if err := tx.GetContext(ctx, &version, `SELECT index_version FROM search_generation`); err != nil || !Outdated(version) {
		return err
	}
	var stale []catalog.RecordID
	if err := tx.SelectContext(ctx, &stale, `SELECT DISTINCT record_id FROM stale_records`); err != nil {
		return err
	}
	if err := harvest.KeepLibraries(ctx, tx, stale); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, `
		TRUNCATE search_documents, search_facets, search_words, search_segments, search_postings, search_orders, search_availability, browse_lists;
		INSERT INTO stale_records SELECT id, true FROM records WHERE NOT deleted;
		UPDATE search_generation SET index_version = NULL, revision = gen_random_uuid()`)
	return err
}

type publisher struct {
	tx          *sqlx.Tx
	first       bool  // the index is empty
	lastSegment int32 // of those from before

	hasAuthorities bool
	workEdits      *work.Edits

	builder      *segmentBuilder
	removed      bitset.BitSet // the records whose old documents, if any, are to be deleted
	refiled      bitset.BitSet // those of them that may have a new place in the orders
	availability availability

	done, total int
	progress    func(done, total int)
}

func (p *publisher) run(ctx context.Context) (err error) {
	if p.workEdits, err = work.ReadEdits(ctx, p.tx); err != nil {
		return err
	}
	index := func() error { return p.index(ctx) }
	if p.first && p.total >= bulkRecords {
		err = db.WithoutIndexes(ctx, p.tx, []string{"search_documents", "search_facets", "search_postings"}, index)
	} else {
		err = index()
	}
	if err != nil {
		return err
	}
	if err := p.availability.write(ctx, p.tx); err != nil {
		return err
	}
	if p.first || p.removed.Any() {
		if err := p.revise(ctx); err != nil {
			return err
		}
	}
	_, err = p.tx.ExecContext(ctx, `UPDATE search_generation SET generation = generation + 1, index_version = $1`, postings.Version)
	return err
}

// index writes the stale records, and then again those of any segments that it merges with them.
func (p *publisher) index(ctx context.Context) error {
	if err := p.writeBatches(ctx); err != nil {
		return err
	}
	if p.removed.Any() {
		orphans, err := p.retireSegments(ctx)
		if err != nil {
			return err
		}
		if err := p.writeAgain(ctx, orphans); err != nil {
			return err
		}
	}
	if err := p.builder.finish().write(ctx, p.tx); err != nil {
		return err
	}
	return p.countWords(ctx, p.builder.words)
}

func (p *publisher) writeAgain(ctx context.Context, records []catalog.RecordID) error {
	if len(records) == 0 {
		return nil
	}
	if _, err := p.tx.ExecContext(ctx, `TRUNCATE publishing`); err != nil {
		return err
	}
	if _, err := p.tx.ExecContext(ctx, `INSERT INTO publishing SELECT unnest($1::integer[]), false`, bind.Array(records)); err != nil {
		return err
	}
	p.total += len(records)
	p.builder.merging = true
	return p.writeBatches(ctx)
}
