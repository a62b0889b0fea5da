package catalog

import (
	"slices"
	"time"
)

// staleAfter is the age from which patrons are told how old the status of copies is.
const staleAfter = 30 * time.Minute

// StatusIsStale reports whether the status of the record's copies is known to be old.
func (d *Detail) StatusIsStale(now time.Time) bool {
	return !d.StatusChecked.IsZero() && now.Sub(d.StatusChecked) >= staleAfter
}

// LiveStatus is what the library system says of a record at one moment.
type LiveStatus struct {
	Items []Item // only what identifies each, its status, its due date and its library count
	Holds int    // that are waiting; negative if the system did not say
	At    time.Time
}

// WithLiveStatus is the record with its copies as the library system has them now, and its holdings counted again
// for a search location. It reports false, and changes nothing, if the answer is about none of the record's copies.
func (d Detail) WithLiveStatus(live LiveStatus, tree Tree, location LibraryID) (Detail, bool) {
	byNumber := make(map[string]Item, len(live.Items))
	for _, item := range live.Items {
		byNumber[item.Number] = item
	}
	// Another system's record may have the same id and item numbers, but not the same barcodes too.
	if !slices.ContainsFunc(d.Copies, func(c Copy) bool { return c.Number != "" && byNumber[c.Number].Barcode == c.Barcode }) {
		return d, false
	}
	public, stored := tree.Public(), d.Copies
	d.Copies, d.StatusChecked = nil, live.At
	for _, c := range stored {
		if c.Number != "" {
			item, exists := byNumber[c.Number]
			if !exists || item.Hidden || item.Status.Hidden {
				continue
			}
			c.Status, c.Available, c.OnLoan, c.Due = item.Status.Text, item.Status.Available, item.Status.OnLoan, item.Due
			if library, known := tree.ByCode(item.Library); known {
				c.Library = library.ID
			}
		}
		if _, shown := public.Get(c.Library); shown {
			d.Copies = append(d.Copies, c)
		}
	}
	if live.Holds >= 0 {
		d.Holds = live.Holds
	}
	within := tree.Within(location)
	d.Holdings.Copies, d.Holdings.Available = 0, 0
	for _, c := range d.Copies {
		if slices.Contains(within, c.Library) {
			d.Holdings.Copies++
			if c.Available {
				d.Holdings.Available++
			}
		}
	}
	return d, true
}
