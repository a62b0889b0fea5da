package reports

import (
	"context"
	"database/sql"
	"math/bits"

	"laurel/db/internal/bind"
)

// usedSet is the items that were used in the period, and the records whose use names no item.
type usedSet struct{ items, records bitmap }

// bitmap has a bit for each id, in the order of PostgreSQL's get_bit, so that a scan of the items can test them without a join.
type bitmap []byte

// setWord sets the 64 bits from a multiple of 64.
func (m *bitmap) setWord(word int, wordBits uint64) {
	for i := range 8 {
		*element((*[]byte)(m), int32(8*word+i)) |= byte(wordBits >> (8 * i))
	}
}

// lacks is the SQL condition that the bit for a column's value is not set.
func (m bitmap) lacks(args *bind.Args, column string) string {
	if len(m) == 0 {
		return "true"
	}
	return `CASE WHEN ` + column + ` < ` + args.Int(8*len(m)) + ` THEN get_bit(` + args.Bytes(m) + `, ` + column + `) = 0 ELSE true END`
}

// used reads which copies were lent, out on loan or used in the library at some time in the period.
func (b *builder) used(ctx context.Context) (used usedSet, err error) {
	var args bind.Args
	since, at := args.Time(b.since), args.Time(b.At)
	// A record's id is complemented, which makes it negative. Earlier loans with no return are kept apart.
	events := func(table, condition, inPeriod string) string {
		return `SELECT coalesce(e.item_id, ~e.record_id), ` + inPeriod + ` FROM ` + table + ` e WHERE ` + condition
	}
	lent := events("loans", `e.checkout <= `+at+` AND (e.checkout >= `+since+` OR e.checkin > `+since+` OR e.checkin IS NULL AND NOT e.lost)`,
		`(e.checkout >= `+since+` OR e.checkin IS NOT NULL)`)
	// Grouping 64 ids to a word keeps the hash table small. The planner has no statistics for
	// a union, so it expects few groups, as there are, and shares the work between processes.
	statement := `
		SELECT id >> 6, in_period, bit_or(1::bigint << (id & 63)) FROM (` + lent + `
		UNION ALL ` + events("uses", `e.used BETWEEN `+since+` AND `+at, "true") + `
		UNION ALL ` + events("net_loan_counts", `e.ends > `+since+` AND e.starts < `+at, "true") + `) e (id, in_period) GROUP BY 1, 2`
	var unreturned []itemID // by a loan from before the period
	err = b.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var word, signed int64
		var inPeriod bool
		err := rows.Scan(&word, &inPeriod, &signed)
		switch wordBits := uint64(signed); {
		case inPeriod && word >= 0:
			used.items.setWord(int(word), wordBits)
		case inPeriod: // complementing an id reverses its place within the word
			used.records.setWord(int(^word), bits.Reverse64(wordBits))
		case word >= 0:
			for ; wordBits != 0; wordBits &= wordBits - 1 {
				unreturned = append(unreturned, itemID(64*int(word)+bits.TrailingZeros64(wordBits)))
			}
		}
		return err
	})
	if err != nil || len(unreturned) == 0 {
		return used, err
	}
	err = b.addStillOut(ctx, &used.items, unreturned)
	return used, err
}

// addStillOut adds those of the items whose last loan is the one with no return. If no loan at
// all has a return, then returns are not being imported, and only a copy's status says that it is out.
func (b *builder) addStillOut(ctx context.Context, items *bitmap, unreturned []itemID) error {
	var args bind.Args
	statement := `
		SELECT w.id FROM unnest(` + bind.IDs(&args, unreturned) + `) w (id)
		WHERE EXISTS (SELECT FROM loans WHERE checkin IS NOT NULL) AND CASE WHEN ` + items.lacks(&args, "w.id") + ` THEN (
			SELECT (array_agg(checkin IS NULL AND NOT lost ORDER BY checkout DESC))[1] FROM loans
			WHERE item_id = w.id AND (checkout <= ` + args.Time(b.At) + `) IS TRUE) END`
	var out []int
	err := b.pool.SelectContext(ctx, &out, statement, args.Values()...)
	for _, id := range out {
		items.setWord(id/64, 1<<(id%64))
	}
	return err
}

// idle is the condition that the item i was not used. A use that names only a title may have been of any of its copies.
func (u usedSet) idle(args *bind.Args) string {
	return u.items.lacks(args, "i.id") + " AND " + u.records.lacks(args, "i.record_id")
}
