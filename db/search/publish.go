package search

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jmoiron/sqlx"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

const (
	publishBatch = 2000
	// bulkPublish is how many first records make it quicker to build the indexes afterwards.
	bulkPublish = 5000
	// mostWordsHeld bounds the memory of the word counts.
	mostWordsHeld = 500_000
)

// Publish brings the search rows of the records in stale_records up to date, and
// empties that table. progress, which may be nil, is told how many are done.
func Publish(ctx context.Context, tx *sqlx.Tx, progress func(done, total int)) error {
	if err := publish(ctx, tx, progress); err != nil {
		return fmt.Errorf("update the search index: %w", err)
	}
	return nil
}

func publish(ctx context.Context, tx *sqlx.Tx, progress func(done, total int)) error {
	var total int
	var first bool
	err := tx.QueryRowContext(ctx, `
		CREATE TEMP TABLE publishing (record_id integer, redescribed boolean) ON COMMIT DROP;
		WITH taken AS (DELETE FROM stale_records RETURNING *)
		INSERT INTO publishing SELECT record_id, bool_or(redescribed) FROM taken GROUP BY 1 ORDER BY 1;
		CREATE INDEX ON publishing (record_id);
		ANALYZE publishing;
		SET LOCAL jit = off;
		SELECT count(*), NOT EXISTS (SELECT FROM search_documents) FROM publishing`).Scan(&total, &first)
	if err != nil {
		return err
	}
	if total > 0 {
		p := publisher{tx: tx, indexer: newIndexer(), first: first, total: total, progress: progress}
		if err := p.run(ctx); err != nil {
			return err
		}
	}
	_, err = tx.ExecContext(ctx, `DROP TABLE publishing`)
	return err
}

type publisher struct {
	tx       *sqlx.Tx
	indexer  *indexer
	lists    *listWriter
	first    bool // the index is empty
	total    int
	progress func(done, total int)
}

func (p *publisher) run(ctx context.Context) (err error) {
	if p.lists, err = newListWriter(ctx, p.tx); err != nil {
		return err
	}
	if p.first && p.total >= bulkPublish {
		err = db.WithoutIndexes(ctx, p.tx, []string{"search_documents", "search_facets"}, func() error { return p.writeAll(ctx) })
	} else {
		err = p.writeAll(ctx)
	}
	if err != nil {
		return err
	}
	// Every search would have to read through new entries left waiting in the index.
	finish := `SELECT gin_clean_pending_list('search_documents_terms'); UPDATE search_generation SET generation = generation + 1;`
	var known float64
	if err := p.tx.GetContext(ctx, &known, `SELECT reltuples FROM pg_class WHERE oid = 'search_documents'::regclass`); err != nil {
		return err
	}
	if p.first || float64(p.total) > known/10 {
		finish += `ANALYZE search_documents, search_facets (record_id), search_words`
	}
	if _, err := p.tx.ExecContext(ctx, finish); err != nil {
		return err
	}
	return p.lists.finish(ctx)
}

// batch is what a stretch of stale records comes to.
type batch struct {
	size      int
	last      catalog.RecordID
	removed   []catalog.RecordID
	restocked []indexed // only their availability has changed
	renewed   []indexed

	// Once it is prepared:
	written []document
	words   map[string]int
	err     error
}

// writeAll prepares each batch while PostgreSQL stores the one before and reads the one after.
func (p *publisher) writeAll(ctx context.Context) error {
	tree, err := db.ReadLibraries(ctx, p.tx)
	if err != nil {
		return err
	}
	reach, done := reachOf(tree), 0
	prepared := make(chan batch, 1)
	prepared <- batch{}
	for after := catalog.RecordID(0); ; {
		next, err := p.read(ctx, tree, reach, after)
		ready := <-prepared
		if err = errors.Join(err, ready.err); err != nil {
			return err
		}
		if next.size > 0 {
			after = next.last
			go func() { prepared <- p.prepare(next) }()
		}
		if err := p.write(ctx, ready); err != nil {
			return err
		}
		if done += ready.size; p.progress != nil {
			p.progress(done, p.total)
		}
		if next.size == 0 {
			return p.countWords(ctx, p.indexer.words)
		}
	}
}

// read sorts the next stale records by what must be done about them.
func (p *publisher) read(ctx context.Context, tree catalog.Tree, reach reach, after catalog.RecordID) (batch, error) {
	stale, err := readStale(ctx, p.tx, tree, after, publishBatch)
	if err != nil {
		return batch{}, err
	}
	b := batch{size: len(stale)}
	for i := range stale {
		s := &stale[i]
		b.last = s.id
		switch placed, visible := reach.place(s); {
		case !visible:
			b.removed = append(b.removed, s.id)
		case !s.storedShelving.Valid || s.storedShelving.Int64 != placed.shelving:
			b.removed, b.renewed = append(b.removed, s.id), append(b.renewed, placed)
		case !slices.Equal(s.storedAvailable, bind.Array(placed.availableAt)):
			b.restocked = append(b.restocked, placed)
		}
	}
	return b, readDescriptions(ctx, p.tx, b.renewed)
}

func (p *publisher) prepare(b batch) batch {
	for _, placed := range b.renewed {
		if placed.description == "" {
			continue
		}
		if b.err = db.DescriptionOf(placed.record).Scan(placed.description); b.err != nil {
			return b
		}
		if !placed.record.Hidden {
			b.written = append(b.written, p.indexer.document(placed))
		}
	}
	if len(p.indexer.words) > mostWordsHeld {
		b.words, p.indexer.words = p.indexer.words, map[string]int{}
	}
	return b
}
