package synthetic

import (
	"bufio"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"
)

// file is the name of a file and the means of writing it.
type file struct {
	name  string
	write func(io.Writer) error
}

// Write puts the whole library in a folder: libraries, records, items, loans and holds.
func (l Library) Write(ctx context.Context, folder string) error {
	return writeFiles(ctx, folder,
		recordFile(each(l.Records, l.Record)),
		table("libraries.csv", []string{"code", "name", "parent"}, slices.Values(libraryRows())),
		table("items.csv", itemColumns, l.itemRows()),
		table("loans.csv", loanColumns, l.events(loans, 0, LoansPerRecord*l.Records, history, l.loanRow)),
		table("holds.csv", holdColumns, l.events(holds, 0, HoldsPerRecord*l.Records, history, l.holdRow)),
	)
}

// WriteText puts text.csv in a folder: each record's id and Text.
func (l Library) WriteText(ctx context.Context, folder string) error {
	return writeFiles(ctx, folder, table("text.csv", []string{"id", "text"}, each(l.Records, func(n int) []string {
		r := l.Record(n)
		return []string{r.ID, r.Text()}
	})))
}

// WriteNight puts the changes of a night, counted from 1, in a folder. A hundredth
// of the records are revised and of the items moved, and loans and holds grow by as much.
func (l Library) WriteNight(ctx context.Context, folder string, night int) error {
	share := l.Records / 100
	// One of each hundred, so that none comes twice.
	chosen := func(n int) int { return n*100 + l.rng(changes, night*l.Records+n).IntN(100) }
	revised := each(share, func(n int) Record {
		r := l.Record(chosen(n))
		r.note = "Revised " + strconv.Itoa(night) + ". " + l.rng(changes, -n-1).prose(12)
		return r
	})
	moved := each(ItemsPerRecord*share, func(n int) []string {
		return l.itemRow(l.rankOf(chosen(n)), chosen(n), night)
	})
	added := func(s stream, perRecord int, row eventRow) iter.Seq[[]string] {
		return l.events(s, perRecord*(l.Records+(night-1)*share), perRecord*share, day, row)
	}
	return writeFiles(ctx, folder,
		recordFile(revised),
		table("items.csv", itemColumns, moved),
		table("loans.csv", loanColumns, added(loans, LoansPerRecord, l.loanRow)),
		table("holds.csv", holdColumns, added(holds, HoldsPerRecord, l.holdRow)),
	)
}

func libraryRows() [][]string {
	rows := [][]string{{Top, "Generated Consortium", ""}}
	system := func(n int) string { return fmt.Sprintf("SYS%d", n%systems+1) }
	for n := range systems {
		rows = append(rows, []string{system(n), fmt.Sprintf("System %d", n+1), Top})
	}
	for n, code := range branchCodes {
		rows = append(rows, []string{code, fmt.Sprintf("Branch %d", n+1), system(n)})
	}
	return rows
}

func each[T any](count int, build func(n int) T) iter.Seq[T] {
	return func(yield func(T) bool) {
		for n := 0; n < count && yield(build(n)); n++ {
		}
	}
}

func table(name string, columns []string, rows iter.Seq[[]string]) file {
	return file{name, func(w io.Writer) error {
		out := csv.NewWriter(w)
		if err := out.Write(columns); err != nil {
			return err
		}
		for row := range rows {
			if err := out.Write(row); err != nil {
				return err
			}
		}
		out.Flush()
		return out.Error()
	}}
}

func writeFiles(ctx context.Context, folder string, files ...file) error {
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, f := range files {
		group.Go(func() error {
			out, err := os.Create(filepath.Join(folder, f.name))
			if err != nil {
				return err
			}
			buffer := bufio.NewWriterSize(writerFunc(func(p []byte) (int, error) {
				if err := ctx.Err(); err != nil {
					return 0, err
				}
				return out.Write(p)
			}), 1<<20)
			err = f.write(buffer)
			if err == nil {
				err = buffer.Flush()
			}
			return errors.Join(err, out.Close())
		})
	}
	return group.Wait()
}

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }
