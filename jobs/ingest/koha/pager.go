package koha

import "errors"

// pager is a position in a list.
type pager struct {
	selection
	number int // of the page to ask for
	last   id  // the highest id seen

	// numbered is set if the server ignores the filter on ids. The pages then have to be taken by number.
	numbered      bool
	previousTotal int
	previousEnd   id // the last id on the page before
}

var (
	errDisorder = errors.New("the rows are not in the order of their ids, which was asked for")
	errSamePage = errors.New("the server sends the same rows for every page")
)

// advance takes in a page, and gives its new rows and whether to ask for another.
func advance[Row row](at *pager, p page[Row]) (fresh []Row, more bool, err error) {
	shrunk := at.numbered && at.number > 1 && p.total >= 0 && p.total < at.previousTotal
	at.previousTotal = p.total
	if shrunk { // Rows have moved up into pages that were read already.
		at.number = 1
		return nil, true, nil
	}
	before, end := at.last, id(0)
	for _, row := range p.rows {
		switch current := row.id(); {
		case current == 0:
			fresh = append(fresh, row)
			continue
		case current <= end:
			return nil, false, errDisorder
		case at.until > 0 && current > at.until:
			return fresh, false, nil
		case current <= at.after:
			at.numbered = true
		case current > at.last:
			fresh, at.last = append(fresh, row), current
		}
		end = row.id()
	}
	switch {
	case len(p.rows) == 0, at.number == 1 && p.total == len(p.rows):
		return fresh, false, nil
	case at.number > 1 && end == at.previousEnd && end == 0:
		return nil, false, errors.New("two pages in a row have nothing that can be read")
	case at.number > 1 && end == at.previousEnd:
		return nil, false, errSamePage
	case at.last > before && !at.numbered:
		at.after, at.number = at.last, 1
	default:
		at.number++
	}
	at.previousEnd = end
	return fresh, true, nil
}
