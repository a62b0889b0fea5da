package reports

import (
	"cmp"
	"context"
	"database/sql"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/usage"
)

// stock is what one library has of a title, and who is waiting for it there.
type stock struct {
	library catalog.LibraryID
	holds   []time.Time // when each open hold was placed, the oldest first
	ready   int         // copies on the shelf, or set aside for a patron
	idle    []itemID    // of those on the shelf
}

// unserved are the holds that the library's own copies cannot fill.
func (s *stock) unserved() []time.Time { return s.holds[min(s.ready, len(s.holds)):] }

// spare is how many idle copies the library can give up once its own holds are filled.
func (s *stock) spare() int { return min(len(s.idle), s.ready-len(s.holds)) }

// move sends a copy to fill a hold.
type move struct {
	item     itemID
	from, to catalog.LibraryID
	waiting  int // unserved holds at to
	placed   time.Time
}

// transfer lists the copies that lie idle on one library's shelf while another library has holds that its
// own copies cannot fill. The pairs are made for all libraries at once, so every library's report agrees.
func (b *builder) transfer(ctx context.Context) (*Result, error) {
	if err := b.noteMissingHolds(ctx); err != nil {
		return nil, err
	}
	stocks, err := b.readStocks(ctx)
	if err != nil {
		return nil, err
	}
	var moves []move
	scope, upward := b.scope(), map[catalog.LibraryID][]catalog.LibraryID{}
	for _, library := range b.tree {
		upward[library.ID] = b.tree.Upward(library.ID)
	}
	for _, byLibrary := range stocks {
		moves = append(moves, slices.DeleteFunc(pair(slices.Collect(maps.Values(byLibrary)), upward), func(m move) bool {
			return !slices.Contains(scope, m.from) && !slices.Contains(scope, m.to)
		})...)
	}
	slices.SortFunc(moves, func(x, y move) int { return cmp.Or(x.placed.Compare(y.placed), cmp.Compare(x.item, y.item)) })
	sent, received := map[string]float64{}, map[string]float64{}
	for _, m := range moves {
		sent[b.name(m.from)]++
		received[b.name(m.to)]++
	}
	rows := func(ctx context.Context, start, end int) ([]catalog.ReportRow, error) {
		return b.describeMoves(ctx, moves[start:end])
	}
	return &Result{rows: rows, Report: catalog.Report{
		Size: len(moves), Titled: true,
		Columns: []catalog.ReportColumn{
			text("barcode", "Barcode"), text("from", "From"), text("location", "Location"), text("last_used", "Last used"),
			text("to", "To"), numeric("holds", "Holds waiting there"), text("waiting_since", "Waiting since"),
		},
		Charts: []catalog.ReportChart{
			{Title: "Who would send", Axis: "Library", Figure: "Copies to send", Bars: largest(sent)},
			{Title: "Who would receive", Axis: "Library", Figure: "Copies to receive", Bars: largest(received)},
		},
	}}, nil
}

// stocks has a stock for each record and library.
type stocks map[catalog.RecordID]map[catalog.LibraryID]*stock

func (s stocks) of(record catalog.RecordID, library catalog.LibraryID) *stock {
	if s[record] == nil {
		s[record] = map[catalog.LibraryID]*stock{}
	}
	if s[record][library] == nil {
		s[record][library] = &stock{library: library}
	}
	return s[record][library]
}

// readStocks reads the titles that have open holds. A hold that names no pickup library is stored at
// the top one, and nothing can be sent for it, so holds there count only if the top has copies of its own.
func (b *builder) readStocks(ctx context.Context) (stocks, error) {
	all := stocks{}
	var args bind.Args
	statement := `
		SELECT record_id, library_id, placed FROM holds e
		WHERE ` + usage.HoldIsOpen(args.Time(b.At)) + ` AND ` + recordLive("record_id") + `
		  AND (library_id <> ` + args.Int(int(b.tree.Top().ID)) + ` OR EXISTS (SELECT FROM items WHERE owner_id = ` + args.Int(int(b.tree.Top().ID)) + ` AND NOT withdrawn))
		ORDER BY placed`
	err := b.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var record catalog.RecordID
		var library catalog.LibraryID
		var placed time.Time
		err := rows.Scan(&record, &library, &placed)
		s := all.of(record, library)
		s.holds = append(s.holds, placed)
		return err
	})
	if err != nil || len(all) == 0 {
		return nil, err
	}
	return all, b.readShelves(ctx, all)
}

func (b *builder) readShelves(ctx context.Context, all stocks) error {
	used, err := b.used(ctx)
	if err != nil {
		return err
	}
	var args bind.Args
	statement := `
		SELECT i.record_id, i.library_id, i.available, ` + unavailableStatus + `, count(*),
		       array_agg(i.id) FILTER (WHERE i.available AND NOT i.hidden AND ` + used.idle(&args) + `)
		FROM items i WHERE i.record_id = ANY(` + bind.IDs(&args, slices.Collect(maps.Keys(all))) + `) AND i.holdable AND ` + acquired(args.Time(b.At)) + `
		  AND (i.available OR NOT i.on_loan) GROUP BY 1, 2, 3, 4`
	return b.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var record catalog.RecordID
		var library catalog.LibraryID
		var available bool
		var status string
		var copies int
		var idle pq.Int32Array
		err := rows.Scan(&record, &library, &available, &status, &copies, &idle)
		if available || whereaboutsOf(status).reserved {
			s := all.of(record, library)
			s.ready, s.idle = s.ready+copies, append(s.idle, idle...)
			slices.Sort(s.idle)
		}
		return err
	})
}

// pair gives each unserved hold on a title, the oldest first, a spare copy from the nearest library in the tree.
// Of libraries equally near, the one with most to spare gives.
func pair(stocks []*stock, upward map[catalog.LibraryID][]catalog.LibraryID) (moves []move) {
	var wanted []move
	for _, s := range stocks {
		for _, placed := range s.unserved() {
			wanted = append(wanted, move{to: s.library, waiting: len(s.unserved()), placed: placed})
		}
	}
	slices.SortFunc(wanted, func(a, b move) int { return cmp.Or(a.placed.Compare(b.placed), cmp.Compare(a.to, b.to)) })
	for _, m := range wanted {
		stocks = slices.DeleteFunc(stocks, func(s *stock) bool { return s.spare() <= 0 })
		if len(stocks) == 0 {
			break
		}
		distance := func(s *stock) int {
			return slices.IndexFunc(upward[m.to], func(above catalog.LibraryID) bool { return slices.Contains(upward[s.library], above) })
		}
		giver := slices.MinFunc(stocks, func(a, b *stock) int {
			return cmp.Or(distance(a)-distance(b), b.spare()-a.spare(), cmp.Compare(a.library, b.library))
		})
		m.item, m.from = giver.idle[0], giver.library
		giver.idle, giver.ready = giver.idle[1:], giver.ready-1
		moves = append(moves, m)
	}
	return moves
}

func (b *builder) describeMoves(ctx context.Context, moves []move) ([]catalog.ReportRow, error) {
	items := make([]itemID, len(moves))
	for i, m := range moves {
		items[i] = m.item
	}
	copies, err := b.describeCopies(ctx, items)
	rows := make([]catalog.ReportRow, len(copies))
	for i, c := range copies {
		m := moves[i]
		rows[i] = catalog.ReportRow{Title: c.title, Cells: []string{
			c.barcode, b.code(m.from), c.location, b.date(c.lastUsed),
			b.code(m.to), strconv.Itoa(m.waiting), b.date(sql.NullTime{Time: m.placed, Valid: true}),
		}}
	}
	return rows, err
}
