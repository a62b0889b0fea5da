package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"

	"laurel/db/catalog"
	"laurel/db/load"
)

// The parser runs ahead of the database by at most this much.
const (
	batchSteps   = 512
	batchBytes   = 1 << 20
	batchesAhead = 16
)

const progressScale = 1000

// step stores one parsed row or record.
type step func(context.Context, *load.File) error

// parser makes steps of a file. It runs on a goroutine of its own, so it must not touch the import.
type parser interface {
	// next returns a step and roughly the bytes that it holds, or io.EOF.
	next() (step, int, error)
	// progress is the share of the file read so far.
	progress() float64
}

type stepBatch struct {
	steps    []step
	progress float64
	err      error
}

// stream parses a file while the database stores what has been parsed.
func (s *session) stream(ctx context.Context, f *load.File, name string, p parser) error {
	batches, stop := make(chan stepBatch, batchesAhead), make(chan struct{})
	go func() {
		defer close(batches)
		for {
			batch := parseBatch(p)
			select {
			case batches <- batch:
			case <-stop:
				return
			}
			if batch.err != nil {
				return
			}
		}
	}()
	defer func() {
		close(stop)
		for range batches { //nolint:revive // The file must stay open until the parser has stopped.
		}
	}()

	s.Step(ctx, "Reading "+name)
	for batch := range batches {
		if batch.err != nil && !errors.Is(batch.err, io.EOF) {
			return badFile(name, batch.err)
		}
		for _, step := range batch.steps {
			if err := step(ctx, f); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		s.Advance(ctx, catalog.ImportProgress{Step: "Reading " + name, Done: max(1, int64(batch.progress*progressScale)), Total: progressScale})
	}
	return nil
}

func parseBatch(p parser) (batch stepBatch) {
	defer func() {
		if fault := recover(); fault != nil { // a panic on this goroutine would end the whole process
			batch.err = fmt.Errorf("internal fault: %v", fault)
		}
	}()
	batch.steps = make([]step, 0, batchSteps)
	for bytes := 0; len(batch.steps) < batchSteps && bytes < batchBytes; {
		step, size, err := p.next()
		if err != nil {
			batch.err = err
			break
		}
		batch.steps, bytes = append(batch.steps, step), bytes+size
	}
	batch.progress = p.progress()
	return batch
}

// reject is the step for a row that cannot be used. What is stored under its id, if it has one, stays.
func reject(kind catalog.DataKind, place int, id, cause string) step {
	return func(ctx context.Context, f *load.File) error {
		f.Reject(kind, place, cause)
		return f.Keep(ctx, kind, id)
	}
}

// notice is the step that only tells the user something.
func notice(text string) step {
	return func(_ context.Context, f *load.File) error {
		f.Notice(text)
		return nil
	}
}

// inSequence is the step that takes several.
func inSequence(steps []step) step {
	return func(ctx context.Context, f *load.File) error {
		for _, step := range steps {
			if err := step(ctx, f); err != nil {
				return err
			}
		}
		return nil
	}
}
