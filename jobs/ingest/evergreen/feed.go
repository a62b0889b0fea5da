package evergreen

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/load"
)

// Evergreen's edit dates cannot say what has changed: loans and holds have
// none, updates in SQL leave them alone, hiding a location edits none of its
// items, and a deleted row leaves no trace. So Evergreen's server digests every
// row as Laurel would read it, and sums the digests over blocks of ids. Only
// blocks whose sums differ are opened, and only rows that differ are fetched.
const (
	blockBits = 10
	blockSize = 1 << blockBits

	blocksAtOnce = 32
	rowsAtOnce   = 4096

	// digestSeed is to be raised when a release reads the same rows differently.
	digestSeed = 1
	// unread is stored for a row or block that is to be tried again. Real digests are odd.
	unread = 2
)

// feed is one of Evergreen's large tables, as rows of one kind.
type feed[Row any] struct {
	*session
	kind  catalog.DataKind
	table string
	query string // has the columns id and record, and the others of Row

	put    func(context.Context, *load.File, []Row) error
	remove func(ctx context.Context, f *load.File, id int64) error
}

// summary is the digest of a row, or of a block and its count of rows.
type summary struct {
	ID     int64
	Digest int64
	Count  int
}

// blocks are the digests of a table's blocks, by their numbers.
type blocks struct {
	stored, current map[int64]int64
	changed         []int64 // in order
	rows            int     // in Evergreen
}

func (fd feed[Row]) sync(ctx context.Context) error {
	step := "Reading Evergreen's " + fd.kind.Label()
	fd.im.Step(ctx, step)
	b, err := fd.compareBlocks(ctx)
	if err != nil {
		return err
	}
	if len(b.current) == 0 && len(b.stored) > 0 && fd.kind == catalog.Records {
		return catalog.Errorf(catalog.Invalid, "this Evergreen database has no records, so the sync would remove them all; is it the right one?")
	}
	return fd.im.File(ctx, input(fd.table, fd.kind), func(f *load.File) error {
		unchanged, done := b.rows, 0
		for numbers := range slices.Chunk(b.changed, blocksAtOnce) {
			fetched, err := fd.syncBlocks(ctx, f, numbers, b)
			if err != nil {
				return err
			}
			unchanged, done = unchanged-fetched, done+len(numbers)
			fd.im.Advance(ctx, catalog.ImportProgress{Step: step, Done: int64(done), Total: int64(len(b.changed))})
		}
		f.Tally(fd.kind).Unchanged += unchanged
		return nil
	})
}

func (fd feed[Row]) compareBlocks(ctx context.Context) (b blocks, err error) {
	if b.stored, err = fd.state.BlockDigests(ctx, fd.kind); err != nil {
		return b, err
	}
	summaries, err := read[summary](ctx, fd.from, fmt.Sprintf(`
		SELECT id >> %d AS id, hashtextextended(sum(digest)::text, 0) | 1 AS digest, count(*) FROM (%s) d GROUP BY 1`, blockBits, fd.digests()))
	b.current = map[int64]int64{}
	changed := maps.Clone(b.stored)
	for _, block := range summaries {
		b.current[block.ID], changed[block.ID] = block.Digest, block.Digest
		b.rows += block.Count
		if b.stored[block.ID] == block.Digest && !fd.Full {
			delete(changed, block.ID)
		}
	}
	b.changed = slices.Sorted(maps.Keys(changed))
	return b, err
}

// digests is a query for the id and digest of each row. A row's digest changes
// when its record becomes readable, since until then the row may have been rejected.
func (fd feed[Row]) digests() string {
	rejected := []byte("0")
	if fd.kind != catalog.Records {
		for _, id := range fd.rejected {
			rejected = strconv.AppendInt(append(rejected, ','), id, 10)
		}
	}
	return fmt.Sprintf(`
		SELECT id::bigint, hashtextextended(q::text, CASE WHEN record IN (%s) THEN 0 ELSE %d END) | 1 AS digest FROM (%s) q`,
		rejected, digestSeed, fd.query)
}

// syncBlocks brings some blocks up to date, and counts the rows that it fetched.
func (fd feed[Row]) syncBlocks(ctx context.Context, f *load.File, numbers []int64, b blocks) (int, error) {
	digests, changed, gone, err := fd.compareRows(ctx, numbers, b)
	if err != nil {
		return 0, err
	}
	for _, id := range gone {
		if err := fd.remove(ctx, f, id); err != nil {
			return 0, err
		}
	}
	alreadyRejected := len(fd.rejected)
	if err := fd.fetch(ctx, f, changed); err != nil {
		return 0, err
	}
	for _, id := range fd.rejected[alreadyRejected:] {
		digests[id>>blockBits][id&(blockSize-1)], b.current[id>>blockBits] = unread, unread
	}
	return len(changed), fd.remember(ctx, digests, b.current)
}

// compareRows gives the current digests of the rows in some blocks, and the ids of those that have changed or gone.
func (fd feed[Row]) compareRows(ctx context.Context, numbers []int64, b blocks) (digests map[int64][]int64, changed, gone []int64, err error) {
	if digests, err = fd.rowDigests(ctx, numbers); err != nil {
		return nil, nil, nil, err
	}
	for _, number := range numbers {
		before := make([]int64, blockSize)
		if _, known := b.stored[number]; known {
			if before, err = fd.state.RowDigests(ctx, fd.kind, number); err != nil {
				return nil, nil, nil, err
			}
		}
		for i, digest := range digests[number] {
			if id := number<<blockBits + int64(i); digest != 0 && (digest != before[i] || fd.Full) {
				changed = append(changed, id)
			} else if digest == 0 && before[i] != 0 {
				gone = append(gone, id)
			}
		}
	}
	return digests, changed, gone, nil
}

// changedIDs lists, in order, the rows that a sync would fetch.
func (fd feed[Row]) changedIDs(ctx context.Context) (ids []int64, err error) {
	b, err := fd.compareBlocks(ctx)
	if err != nil {
		return nil, err
	}
	for numbers := range slices.Chunk(b.changed, blocksAtOnce) {
		_, changed, _, err := fd.compareRows(ctx, numbers, b)
		if err != nil {
			return nil, err
		}
		ids = append(ids, changed...)
	}
	return ids, nil
}

// forget has the next sync fetch some rows, whatever their digests are by then.
func (fd feed[Row]) forget(ctx context.Context, ids []int64) error {
	positions := map[int64][]int64{}
	for _, id := range ids {
		positions[id>>blockBits] = append(positions[id>>blockBits], id&(blockSize-1))
	}
	for number, rows := range positions {
		digests, err := fd.state.RowDigests(ctx, fd.kind, number)
		if errors.Is(err, sql.ErrNoRows) { // the whole block is new
			continue
		}
		if err != nil {
			return err
		}
		for _, i := range rows {
			digests[i] = unread
		}
		if err := fd.state.PutBlock(ctx, fd.kind, number, unread, digests); err != nil {
			return err
		}
	}
	return nil
}

// rowDigests has the digests of the rows in each of the blocks, 0 where there is none.
func (fd feed[Row]) rowDigests(ctx context.Context, numbers []int64) (map[int64][]int64, error) {
	digests := map[int64][]int64{}
	// A list of ids, unlike a join to ranges, reaches the indexes under Evergreen's views.
	ids := make(pq.Int64Array, 0, len(numbers)*blockSize)
	for _, number := range numbers {
		digests[number] = make([]int64, blockSize)
		for i := range int64(blockSize) {
			ids = append(ids, number<<blockBits+i)
		}
	}
	rows, err := read[summary](ctx, fd.from, fd.digests()+` WHERE id = ANY($1::bigint[])`, ids)
	for _, row := range rows {
		digests[row.ID>>blockBits][row.ID&(blockSize-1)] = row.Digest
	}
	return digests, err
}

func (fd feed[Row]) fetch(ctx context.Context, f *load.File, ids []int64) error {
	for some := range slices.Chunk(ids, rowsAtOnce) {
		rows, err := read[Row](ctx, fd.from, `SELECT * FROM (`+fd.query+`) q WHERE id = ANY($1::bigint[]) ORDER BY id`, pq.Int64Array(some))
		if err != nil {
			return err
		}
		if err := fd.put(ctx, f, rows); err != nil {
			return err
		}
	}
	return nil
}

func (fd feed[Row]) remember(ctx context.Context, digests map[int64][]int64, current map[int64]int64) (err error) {
	for number, rows := range digests {
		if digest, exists := current[number]; exists {
			err = fd.state.PutBlock(ctx, fd.kind, number, digest, rows)
		} else {
			err = fd.state.RemoveBlock(ctx, fd.kind, number)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// each adapts a function of one row for use as a feed's put.
func each[Row any](put func(context.Context, *load.File, Row) error) func(context.Context, *load.File, []Row) error {
	return func(ctx context.Context, f *load.File, rows []Row) error {
		for _, row := range rows {
			if err := put(ctx, f, row); err != nil {
				return err
			}
		}
		return nil
	}
}

func code(id int64) string { return strconv.FormatInt(id, 10) }
