package reports

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"strconv"
	"strings"
	"sync"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/usage"
	"laurel/ranking/sortkey"
)

type idleCopy struct {
	id         itemID
	record     catalog.RecordID
	callNumber string
}

// shelf is one location of one library.
type shelf struct {
	library  catalog.LibraryID
	location string
}

// weedingList is the idle copies, shelf by shelf.
type weedingList struct {
	*builder
	shelves []idleShelf
	idle    map[catalog.RecordID]int // how many of each record's copies are listed
	holds   map[catalog.RecordID]int
}

type idleShelf struct {
	shelf
	size   int
	copies func() []idleCopy // in shelf order; sorted when first needed, since a page needs only a shelf or two
}

// weeding lists the copies that the library has owned throughout the period, that nobody used in it, and that should be on the shelf.
func (b *builder) weeding(ctx context.Context) (*Result, error) {
	if err := b.noteHistory(ctx, b.since, "some of these copies may have been lent in the period"); err != nil {
		return nil, err
	}
	used, err := b.used(ctx)
	if err != nil {
		return nil, err
	}
	byShelf, err := b.idleCopies(ctx, used)
	if err != nil {
		return nil, err
	}
	list := &weedingList{builder: b, idle: map[catalog.RecordID]int{}}
	if list.holds, err = b.openHolds(ctx); err != nil {
		return nil, err
	}
	size, byRange := 0, map[string]float64{}
	for shelf, copies := range byShelf {
		for _, c := range copies {
			list.idle[c.record]++
			byRange[rangeOf(c.callNumber).label]++
		}
		size += len(copies)
		list.shelves = append(list.shelves, idleShelf{shelf, len(copies), sync.OnceValue(func() []idleCopy { return inShelfOrder(copies) })})
	}
	libraries := b.tree.IDs()
	slices.SortFunc(list.shelves, func(x, y idleShelf) int {
		return cmp.Or(slices.Index(libraries, x.library)-slices.Index(libraries, y.library), strings.Compare(x.location, y.location))
	})
	return &Result{rows: list.rows, Report: catalog.Report{
		Size: size, Titled: true,
		Columns: []catalog.ReportColumn{
			text("barcode", "Barcode"), text("library", "Library"), text("location", "Location"), text("owner", ""), text("status", ""),
			text("acquired", "Acquired"), text("last_used", "Last used"),
			text("last_copy", "Last copy"), numeric("copies_left", "Copies left"), numeric("holds", "Open holds"),
		},
		Charts: []catalog.ReportChart{{Title: "Where most idle copies are", Axis: "Call numbers", Figure: "Idle copies", Bars: largest(byRange)}},
	}}, nil
}

// idleCopies takes an earlier loan, use or total of loans as proof that an undated copy is old enough.
func (b *builder) idleCopies(ctx context.Context, used usedSet) (map[shelf][]idleCopy, error) {
	var args bind.Args
	since := args.Time(b.since)
	statement := `
		SELECT i.id, i.record_id, i.call_number, i.library_id, i.location,
		       i.on_loan, ` + unavailableStatus + `,
		       i.active IS NOT NULL
		       OR EXISTS (SELECT FROM loans WHERE item_id = i.id AND (checkout < ` + since + `) IS TRUE OFFSET 0)
		       OR EXISTS (SELECT FROM uses WHERE item_id = i.id AND used < ` + since + ` OFFSET 0)
		       OR EXISTS (SELECT FROM net_loan_counts WHERE record_id = i.record_id AND item_id = i.id AND ends <= ` + since + ` OFFSET 0)
		FROM items i WHERE ` + b.inScope(&args, "i.owner_id") + ` AND ` + acquired(since) + ` AND ` + used.idle(&args) + ` AND ` + recordLive("i.record_id")
	byShelf := map[shelf][]idleCopy{}
	var absent, undated int
	err := b.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var c idleCopy
		var on shelf
		var onLoan, oldEnough bool
		var status string
		err := rows.Scan(&c.id, &c.record, &c.callNumber, &on.library, &on.location, &onLoan, &status, &oldEnough)
		switch is := whereaboutsOf(status); {
		case onLoan || is.lost || is.away:
			absent++
		case !oldEnough && !b.Undated:
			undated++
		default:
			byShelf[on] = append(byShelf[on], c)
		}
		return err
	})
	if absent > 0 {
		b.note("Idle copies left out because they are lost, on loan, on order or otherwise off the shelf: %d.", absent)
	}
	if undated > 0 {
		b.note("Idle copies left out because they have no date of acquisition, and may be new: %d. You can include undated copies.", undated)
	}
	return byShelf, err
}

func inShelfOrder(copies []idleCopy) []idleCopy {
	type keyed struct {
		key string
		idleCopy
	}
	sorted := make([]keyed, len(copies))
	for i, c := range copies {
		sorted[i] = keyed{sortkey.CallNumber(c.callNumber), c}
	}
	slices.SortFunc(sorted, func(a, b keyed) int { return cmp.Or(strings.Compare(a.key, b.key), cmp.Compare(a.id, b.id)) })
	for i := range sorted {
		copies[i] = sorted[i].idleCopy
	}
	return copies
}

func (l *weedingList) rows(ctx context.Context, start, end int) ([]catalog.ReportRow, error) {
	var items []itemID
	var records []catalog.RecordID
	var libraries []string
	for _, shelf := range l.shelves {
		if start < shelf.size && end > 0 {
			code := l.code(shelf.library)
			for _, c := range shelf.copies()[max(start, 0):min(end, shelf.size)] {
				items, records, libraries = append(items, c.id), append(records, c.record), append(libraries, code)
			}
		}
		start, end = start-shelf.size, end-shelf.size
	}
	copies, err := l.describeCopies(ctx, items)
	if err != nil {
		return nil, err
	}
	held, err := l.copiesHeld(ctx, records)
	if err != nil {
		return nil, err
	}
	rows := make([]catalog.ReportRow, len(copies))
	for i, c := range copies {
		record, last := records[i], "no"
		if held[record] <= 1 {
			last = "yes"
		}
		rows[i] = catalog.ReportRow{Title: c.title, Cells: []string{
			c.barcode, libraries[i], c.location, l.code(c.owner), c.status, l.date(c.acquired), l.date(c.lastUsed),
			last, strconv.Itoa(max(held[record]-l.idle[record], 0)), strconv.Itoa(l.holds[record]),
		}}
	}
	return rows, nil
}

// copiesHeld counts each record's copies at every library.
func (l *weedingList) copiesHeld(ctx context.Context, records []catalog.RecordID) (map[catalog.RecordID]int, error) {
	var args bind.Args
	statement := `
		SELECT w.id, held.* FROM unnest(` + bind.IDs(&args, slices.Compact(slices.Sorted(slices.Values(records)))) + `) w (id),
		LATERAL (SELECT ` + unavailableStatus + `, count(*) FROM items i
		         WHERE i.record_id = w.id AND (` + acquired(args.Time(l.At)) + `) IS TRUE GROUP BY 1) held`
	counts := map[catalog.RecordID]int{}
	return counts, l.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var record catalog.RecordID
		var status string
		var count int
		err := rows.Scan(&record, &status, &count)
		if whereaboutsOf(status).held() {
			counts[record] += count
		}
		return err
	})
}

// openHolds counts each record's open holds at every library.
func (b *builder) openHolds(ctx context.Context) (map[catalog.RecordID]int, error) {
	var args bind.Args
	statement := `SELECT record_id, count(*) FROM holds e WHERE ` + usage.HoldIsOpen(args.Time(b.At)) + ` GROUP BY 1`
	counts := map[catalog.RecordID]int{}
	return counts, b.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var record catalog.RecordID
		var count int
		err := rows.Scan(&record, &count)
		counts[record] = count
		return err
	})
}
