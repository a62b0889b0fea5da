package koha

import "context"

// Koha lists no deleted items, and older versions no deleted records or past holds. But it counts
// the rows that match a filter. So the ids that Laurel knows are halved again and again, and only
// ranges whose counts differ are listed. A row is taken as deleted only if a listing lacks it.

// rowsPerDeletion is the size of range that is cheaper to list than to halve, for each row that it lacks.
const rowsPerDeletion = 50

// comparison is a search for the differences between the ids that Laurel knows and those in a list.
type comparison[Row row] struct {
	route   route[Row]
	reader  *reader
	unknown func(Row) error // is given each row that Laurel has missed
	gone    []id
}

// deleted returns the known ids that the list no longer has.
func (rt route[Row]) deleted(ctx context.Context, r *reader, known idSet, unknown func(Row) error) (idSet, error) {
	if len(known) == 0 {
		return nil, nil
	}
	c := comparison[Row]{route: rt, reader: r, unknown: unknown}
	all, err := c.countAfter(ctx, 0)
	if err != nil || all == len(known) {
		return nil, err
	}
	later, err := c.countAfter(ctx, known[len(known)-1])
	if err == nil {
		err = c.compare(ctx, known, 0, all, later)
	}
	return c.gone, err
}

// countAfter is negative if Koha gives no count, or ignores the filter.
func (c *comparison[Row]) countAfter(ctx context.Context, after id) (int, error) {
	p, err := c.route.page(ctx, c.reader, selection{after: after}, 1, 1)
	if len(p.rows) > 0 && p.rows[0].id() != 0 && p.rows[0].id() <= after {
		return -1, err
	}
	return p.total, err
}

// compare checks the range from after to the last known id. from and beyond count Koha's rows past each of its ends.
func (c *comparison[Row]) compare(ctx context.Context, known idSet, after id, from, beyond int) error {
	difference := max(len(known)-(from-beyond), (from-beyond)-len(known))
	switch {
	case from < 0 || beyond < 0 || difference > 0 && len(known) <= difference*rowsPerDeletion:
		return c.list(ctx, known, after)
	case difference == 0:
		return nil
	}
	lower, upper := known[:len(known)/2], known[len(known)/2:]
	middle := lower[len(lower)-1]
	between, err := c.countAfter(ctx, middle)
	if err != nil {
		return err
	}
	if err := c.compare(ctx, lower, after, from, between); err != nil {
		return err
	}
	return c.compare(ctx, upper, middle, between, beyond)
}

func (c *comparison[Row]) list(ctx context.Context, known idSet, after id) error {
	var listed []id
	unreadable := false
	err := c.route.list(ctx, c.reader, selection{after: after, until: known[len(known)-1]}, func(row Row) error {
		listed, unreadable = append(listed, row.id()), unreadable || row.id() == 0
		if row.id() == 0 || known.has(row.id()) {
			return nil
		}
		return c.unknown(row)
	})
	if err == nil && !unreadable { // an unreadable row could be any of those that seem to be gone
		c.gone = append(c.gone, known.without(newIDSet(listed))...)
	}
	return err
}
