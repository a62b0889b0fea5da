package load_test

import (
	"errors"
	"os"
	"testing"
	"time"

	"pgregory.net/rapid"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/load"
)

// The rules of importing are tested through files, in package ingest. These
// tests are of what only a direct caller can do.

func TestMain(m *testing.M) { os.Exit(dbtest.Main(m)) }

func run(t *testing.T, store *db.Store, read func(*load.File) error) catalog.ImportReport {
	t.Helper()
	report, err := load.Run(t.Context(), store, load.Options{Now: time.Now}, func(im *load.Import) error {
		return im.File(t.Context(), load.Input{Name: "test", Unit: "id"}, read)
	})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func record(code string) load.Record {
	return load.Record{Record: catalog.Record{Code: code, Description: catalog.Description{Title: catalog.Title{Proper: "Emma"}}}}
}

func TestRemovingByID(t *testing.T) {
	ctx, store := t.Context(), dbtest.New(t)
	day, item := time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC), load.Subject{Number: "1"}
	run(t, store, func(f *load.File) error {
		return errors.Join(
			f.Record(ctx, 1, record("a")), f.Record(ctx, 2, record("b")),
			f.Item(ctx, 1, catalog.Item{Barcode: "x", Number: "1", Record: "a", Owner: "MAIN"}),
			f.Item(ctx, 2, catalog.Item{Barcode: "y", Record: "a", Owner: "MAIN"}),
			f.Loan(ctx, 1, load.Loan{ID: "1", Subject: item, Checkout: day}), f.Loan(ctx, 2, load.Loan{ID: "2", Subject: item, Checkout: day}),
			f.Hold(ctx, 1, load.Hold{ID: "1", Subject: item, Placed: day}), f.Use(ctx, 1, load.Use{ID: "1", Subject: item, Used: day}))
	})
	remove := func(f *load.File) error {
		return errors.Join(
			f.RemoveRecord(ctx, 1, "b"), f.RemoveItem(ctx, item), f.RemoveItem(ctx, load.Subject{Barcode: "y"}),
			f.RemoveEvent(ctx, catalog.Loans, "1"), f.RemoveEvent(ctx, catalog.Holds, "1"), f.RemoveEvent(ctx, catalog.Uses, "7"))
	}
	first, second := run(t, store, remove), run(t, store, remove)
	for kind, want := range map[catalog.DataKind]int{catalog.Records: 1, catalog.Items: 2, catalog.Loans: 1, catalog.Holds: 1, catalog.Uses: 0} {
		if got, again := first.Total(kind).Removed, second.Total(kind).Removed; got != want || again != 0 {
			t.Errorf("removed %d %s and then %d, want %d and then none", got, kind, again, want)
		}
	}
	var loans, visible int
	err := store.Pool().QueryRowContext(ctx, `SELECT (SELECT count(*) FROM loans), (SELECT count(*) FROM search_documents)`).Scan(&loans, &visible)
	if err != nil || loans != 1 || visible != 0 {
		t.Errorf("%d loans and %d visible records are left (%v), want 1 and 0", loans, visible, err)
	}
}

func TestAnyTextIsStoredAsItIs(t *testing.T) {
	ctx, store := t.Context(), dbtest.New(t)
	want := map[string]string{"a": `\.`, "b": `\N`, "c": "tab\tline\r\n\\.\n", "d": `{"a",b}`}
	for seed := range 200 {
		want[string(rune(0x100+seed))] = rapid.StringOf(rapid.Rune().Filter(func(r rune) bool { return r != 0 })).Example(seed)
	}
	run(t, store, func(f *load.File) error {
		err := errors.Join(f.Record(ctx, 1, record("r")),
			f.Item(ctx, 1, catalog.Item{Barcode: "broken", Record: "r", Owner: "MAIN", Location: "a\x00b\xff"}))
		for barcode, text := range want {
			err = errors.Join(err, f.Item(ctx, 1, catalog.Item{Barcode: barcode, Record: "r", Owner: "MAIN", Location: text}))
		}
		return err
	})
	want["broken"] = "ab\uFFFD"
	for barcode, text := range want {
		var got string
		if err := store.Pool().GetContext(ctx, &got, `SELECT location FROM items WHERE barcode = $1`, barcode); err != nil || got != text {
			t.Errorf("stored %q (%v), want %q", got, err, text)
		}
	}
}
