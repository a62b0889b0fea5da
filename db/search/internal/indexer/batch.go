package indexer

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"laurel/db"
	"laurel/db/catalog"
)

const (
	batchSize = 2000
	// maxWordsHeld bounds the memory of the word counts.
	maxWordsHeld = 500_000
)

// batch is a run of stale records, sorted by what must be done about them.
type batch struct {
	size      int
	last      catalog.RecordID
	removed   []catalog.RecordID
	restocked []placedRecord // only their availability can have changed
	renewed   []placedRecord

	// Once it is prepared:
	written  []*document
	segments []segment // any that it filled
	words    map[string]int
	err      error
}

// writeBatches prepares each batch while PostgreSQL stores the one before and reads the one after.
func (p *publisher) writeBatches(ctx context.Context) error {
	tree, err := db.ReadLibraries(ctx, p.tx)
	if err != nil {
		return err
	}
	visible := newVisibility(tree)
	prepared := make(chan batch, 1)
	prepared <- batch{}
	for after := catalog.RecordID(0); ; {
		next, err := p.read(ctx, tree, visible, after)
		ready := <-prepared
		if err := errors.Join(err, ready.err); err != nil {
			return err
		}
		if next.size > 0 {
			after = next.last
			go func() { prepared <- prepare(p.builder, next) }()
		}
		if err := p.write(ctx, ready); err != nil {
			return err
		}
		p.done += ready.size
		if p.progress != nil {
			p.progress(p.done, p.total)
		}
		if next.size == 0 {
			return nil
		}
	}
}

func (p *publisher) read(ctx context.Context, tree catalog.Tree, visible visibility, after catalog.RecordID) (batch, error) {
	stale, err := p.readStale(ctx, tree, after)
	if err != nil {
		return batch{}, err
	}
	b := batch{size: len(stale)}
	for i := range stale {
		s := &stale[i]
		b.last = s.id
		placed, shown := visible.place(s)
		placed.workEdits = p.workEdits
		switch {
		case !shown:
			b.removed = append(b.removed, s.id)
		case s.redescribed || !placed.indexed || s.storedShelving.Int64 != placed.shelving:
			b.removed, b.renewed = append(b.removed, s.id), append(b.renewed, placed)
		case p.builder.merging:
			placed.stored = true
			b.renewed = append(b.renewed, placed)
		default:
			b.restocked = append(b.restocked, placed)
		}
	}
	if err := readDescriptions(ctx, p.tx, b.renewed); err != nil || !p.hasAuthorities {
		return b, err
	}
	return b, readReferences(ctx, p.tx, b.renewed)
}

// prepare folds a batch's records in one goroutine while it inverts them in another.
func prepare(builder *segmentBuilder, b batch) batch {
	folded, foldErr := make(chan *document, len(b.renewed)), error(nil)
	go func() {
		defer close(folded)
		foldErr = recovering(func() error { return foldAll(b.renewed, folded) })
	}()
	err := recovering(func() error {
		for d := range folded {
			if !d.stored {
				b.written = append(b.written, d)
			}
			builder.add(d)
			if builder.full() {
				b.segments = append(b.segments, builder.finish())
			}
		}
		return foldErr
	})
	if err != nil {
		return batch{err: err}
	}
	if len(builder.words) > maxWordsHeld {
		b.words, builder.words = builder.words, map[string]int{}
	}
	return b
}

func foldAll(records []placedRecord, folded chan<- *document) error {
	for _, placed := range records {
		if err := placed.decode(); err != nil {
			return err
		}
		if placed.description != "" && !placed.record.Hidden {
			folded <- new(newDocument(placed))
		}
	}
	return nil
}

// recovering makes a panic an error, so that it fails the import and does not end the process.
func recovering(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return work()
}
