package reports

import (
	"context"
	"database/sql"
	"math/bits"

	"laurel/db/internal/bind"
)

// usedSet is the items that were used in the period, and the records whose use names no item. It has a bit
// for each, in the order of PostgreSQL's get_bit, so that a scan of the items can test them without a join.
type usedSet struct{ items, records bitmap }

type bitmap []byte

// setWord sets the 64 bits from a multiple of 64.
func (m *bitmap) setWord(word int, wordBits uint64) {
	if missing := 8*(word+1) - len(*m); missing > 0 {
		*m = append(*m, make([]byte, missing)...)
	}
	for i := range 8 {
		(*m)[8*word+i] |= byte(wordBits >> (8 * i))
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
//
// An earlier loan with no return keeps its copy out, unless the copy was lost or lent again. If no loan
// at all has a return, then returns are not being imported, and only a copy's status says that it is out.
func (b *builder) used(ctx context.Context) (used usedSet, err error) {
	var args bind.Args
	since, at := args.Time(b.since), args.Time(b.At)
	// Grouping 64 ids to a word keeps the hash table small enough for the processor's cache.
	// A record's id is complemented, which makes it negative.
	words := func(table, condition string) string {
		return `SELECT id >> 6, bit_or(1::bigint << (id & 63))
			FROM (SELECT coalesce(e.item_id, ~e.record_id) FROM ` + table + ` e WHERE ` + condition + `) e (id) GROUP BY 1`
	}
	lent := `e.checkout <= ` + at + ` AND (e.checkout >= ` + since + ` OR e.checkin > ` + since + `)`
	stillOut := `e.checkout < ` + since + ` AND e.checkin IS NULL AND NOT e.lost
		AND NOT EXISTS (SELECT FROM loans WHERE item_id = e.item_id AND checkout > e.checkout AND checkout <= ` + at + ` OFFSET 0)`
	statement := words("loans", lent) +
		` UNION ALL ` + words("uses", `e.used BETWEEN `+since+` AND `+at) +
		` UNION ALL ` + words("net_loan_counts", `e.ends > `+since+` AND e.starts < `+at)
	var returnsKnown bool
	if err := b.pool.GetContext(ctx, &returnsKnown, `SELECT EXISTS (SELECT FROM loans WHERE checkin IS NOT NULL)`); err != nil {
		return used, err
	}
	if returnsKnown {
		statement += ` UNION ALL ` + words("loans", stillOut)
	}
	err = b.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var word, wordBits int64
		err := rows.Scan(&word, &wordBits)
		used.add(int(word), uint64(wordBits))
		return err
	})
	return used, err
}

func (u *usedSet) add(word int, wordBits uint64) {
	if word >= 0 {
		u.items.setWord(word, wordBits)
	} else { // complementing an id reverses its place within the word
		u.records.setWord(^word, bits.Reverse64(wordBits))
	}
}

// idle is the condition that the item i was not used. A use that names only a title may have been of any of its copies.
func (u usedSet) idle(args *bind.Args) string {
	return u.items.lacks(args, "i.id") + " AND " + u.records.lacks(args, "i.record_id")
}
