package reports

import (
	"context"
	"database/sql"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/lib/pq"
	"golang.org/x/sync/errgroup"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/internal/usage"
	"laurel/ranking"
)

// collection is the library's copies with their loans in the period. Items, loans and records are each read
// in one scan and joined here by id, since PostgreSQL's hash joins of such tables take several times as long.
type collection struct {
	copies []collectionCopy
	ranges []callNumberRange // noCallNumber is the first

	kinds  []recordKind // the first is that of deleted records
	kindOf []int32      // by record id

	itemLoans   []float32 // by item id
	recordLoans []float32 // by record id; the library's loans that name no item
}

type collectionCopy struct {
	id        itemID
	record    catalog.RecordID
	callRange int32 // a position in ranges
	held      bool  // one that has gone is not counted, but its loans are
}

type recordKind struct{ format, audience string }

func (b *builder) readCollection(ctx context.Context) (*collection, error) {
	c := &collection{ranges: []callNumberRange{noCallNumber}, kinds: []recordKind{{}}}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return b.readCopies(ctx, c) })
	group.Go(func() error { return b.readKinds(ctx, c) })
	group.Go(func() error { return b.readLoans(ctx, c) })
	return c, group.Wait()
}

func (b *builder) readCopies(ctx context.Context, c *collection) error {
	var args bind.Args
	// Each row is a batch of copies, as parallel lists. Sending a row for each copy would take longer than the scan.
	statement := `
		SELECT i.status, ` + acquired(args.Time(b.At)) + `, string_agg(int4send(i.id), ''), string_agg(int4send(i.record_id), ''),
		       string_agg(i.call_number, chr(1))
		FROM items i WHERE ` + b.inScope(&args, "i.owner_id") + ` GROUP BY i.id >> 16, 1, 2`
	positions := map[callNumberRange]int32{noCallNumber: 0}
	return b.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var status, callNumbers string
		var owned bool
		var ids, records packedIDs
		if err := rows.Scan(&status, &owned, (*sql.RawBytes)(&ids), (*sql.RawBytes)(&records), &callNumbers); err != nil {
			return err
		}
		held := owned && whereaboutsOf(status).held()
		for i := range ids.len() {
			var callNumber string
			callNumber, callNumbers, _ = strings.Cut(callNumbers, "\x01")
			r := rangeOf(callNumber)
			position, known := positions[r]
			if !known {
				r.label, position = strings.Clone(r.label), int32(len(c.ranges))
				positions[r], c.ranges = position, append(c.ranges, r)
			}
			c.copies = append(c.copies, collectionCopy{ids.at(i), catalog.RecordID(records.at(i)), position, held})
		}
		return nil
	})
}

func (b *builder) readKinds(ctx context.Context, c *collection) error {
	const statement = `SELECT attributes, string_agg(int4send(id), '') FROM records WHERE NOT deleted GROUP BY 1`
	return b.query(ctx, statement, new(bind.Args), func(rows *sql.Rows) error {
		var attributes pq.StringArray
		var ids packedIDs
		if err := rows.Scan(&attributes, (*sql.RawBytes)(&ids)); err != nil {
			return err
		}
		kind := recordKind{firstValue(attributes, ranking.AttrFormat), firstValue(attributes, ranking.AttrAudience)}
		position := slices.Index(c.kinds, kind)
		if position < 0 {
			position, c.kinds = len(c.kinds), append(c.kinds, kind)
		}
		for i := range ids.len() {
			*element(&c.kindOf, ids.at(i)) = int32(position)
		}
		return nil
	})
}

// firstValue is, of a record's formats, the most specific.
func firstValue(attributes []string, name ranking.AttributeName) string {
	for _, attribute := range attributes {
		if value, found := strings.CutPrefix(attribute, string(name)+":"); found {
			return value
		}
	}
	return ""
}

func (b *builder) readLoans(ctx context.Context, c *collection) error {
	var args bind.Args
	since, at := args.Time(b.since), args.Time(b.At)
	// A loan that names no item has its record's id, negated.
	const subject = `int4send(coalesce(e.item_id, -e.record_id))`
	ours := `(e.item_id IS NOT NULL OR ` + b.inScope(&args, "e.library_id") + `)`
	statement := `
		SELECT 1::float8, string_agg(` + subject + `, '') FROM loans e
		WHERE (e.checkout > ` + since + ` AND e.checkout <= ` + at + ` AND NOT e.renewal) IS TRUE AND ` + ours + `
		UNION ALL
		SELECT ` + usage.CountWithin(since, at) + `, string_agg(` + subject + `, '') FROM net_loan_counts e
		WHERE e.ends > ` + since + ` AND ` + usage.CountIsKnown(at) + ` AND ` + ours + ` GROUP BY 1`
	return b.query(ctx, statement, &args, func(rows *sql.Rows) error {
		var loans float32
		var ids packedIDs
		err := rows.Scan(&loans, (*sql.RawBytes)(&ids))
		for i := range ids.len() {
			if id := ids.at(i); id > 0 {
				*element(&c.itemLoans, id) += loans
			} else {
				*element(&c.recordLoans, -id) += loans
			}
		}
		return err
	})
}

// sum adds up the copies and loans of each of the kinds, and of each of the ranges. Loans
// that name only a title count in the range of its first copy.
func (c *collection) sum() (byKind, byRange []turnoverGroup) {
	byKind, byRange = make([]turnoverGroup, len(c.kinds)), make([]turnoverGroup, len(c.ranges))
	first := map[catalog.RecordID]collectionCopy{} // of the records with such loans
	for _, item := range c.copies {
		counted := turnoverGroup{loans: float64(*element(&c.itemLoans, item.id))}
		titleLent := *element(&c.recordLoans, item.record) > 0
		if earlier, seen := first[item.record]; titleLent && (!seen || item.id < earlier.id) {
			first[item.record] = item
		}
		kind := *element(&c.kindOf, item.record)
		if item.held && kind != 0 {
			counted.copies = 1
			if counted.loans == 0 && !titleLent {
				counted.unused = 1
			}
		}
		byKind[kind].add(counted)
		byRange[item.callRange].add(counted)
	}
	for record, loans := range c.recordLoans {
		if loans > 0 {
			byKind[*element(&c.kindOf, int32(record))].loans += float64(loans)
			byRange[first[catalog.RecordID(record)].callRange].loans += float64(loans)
		}
	}
	return byKind, byRange
}

// element is the element at an id, for which the slice is lengthened if need be.
func element[T any, ID ~int32](slice *[]T, id ID) *T {
	if missing := int(id) + 1 - len(*slice); missing > 0 {
		*slice = append(*slice, make([]T, missing)...)
	}
	return &(*slice)[id]
}

// packedIDs are ids as int4send writes them, end to end.
type packedIDs []byte

func (p packedIDs) len() int { return len(p) / 4 }

func (p packedIDs) at(i int) int32 { return int32(binary.BigEndian.Uint32(p[4*i:])) }
