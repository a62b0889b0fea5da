// Package usage has the pieces of SQL on holds and loan counts that badges, the ranking lab and reports must agree on.
package usage

// HoldIsOpen is the condition that the hold e was waiting at a time.
func HoldIsOpen(at string) string {
	return `e.placed <= ` + at + ` AND (e.filled IS NULL OR e.filled > ` + at + `) AND (e.cancelled IS NULL OR e.cancelled > ` + at + `) AND NOT e.frozen`
}

// CountIsKnown is the condition that the period of the net count e had ended at a time. It allows a hundredth of
// the period, and two days at most, so that 31 December sees that year, as does another time zone than the import's.
func CountIsKnown(at string) string {
	return `e.known - least(interval '48 hours', (e.known - e.starts) / 100) <= ` + at
}

// CountWithin is the part of the net count e that falls between two times.
func CountWithin(from, until string) string {
	return `e.count * greatest(date_part('epoch', least(e.ends, ` + until + `) - greatest(e.starts, ` + from + `)), 0) / date_part('epoch', e.ends - e.starts)`
}
