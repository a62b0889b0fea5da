package opac

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"laurel/db/catalog"
)

// collapseAbove is the most copies that a record can have and still list each on a row of its own.
const collapseAbove = 5

// copyRow is one copy, or several like copies: those with one library, location and call number.
type copyRow struct {
	library              catalog.LibraryID
	location, callNumber string
	copies               []catalog.Copy
}

func (r copyRow) available() (count int) {
	for _, c := range r.copies {
		if c.Available {
			count++
		}
	}
	return count
}

// nextDue is the earliest due date that is not before today, or zero.
func (r copyRow) nextDue(now time.Time) (next time.Time) {
	for _, c := range r.copies {
		if !c.Due.IsZero() && !isOverdue(c.Due, now) && (next.IsZero() || c.Due.Before(next)) {
			next = c.Due
		}
	}
	return next
}

// isOverdue goes by the day, since a due date may have no time.
func isOverdue(due, now time.Time) bool {
	year, month, day := now.Date()
	return due.Before(time.Date(year, month, day, 0, 0, 0, 0, now.Location()))
}

// copyNumber ends a call number such as "FIC MOS c.2". It alone does not make two copies unlike.
var copyNumber = regexp.MustCompile(`(?i)[\s,]+(c\.|cop\.|copy|ex\.|ej\.)\s*\d+$`)

// copyRows separates the chosen library's rows from the rest. Each library's rows are together.
// The chosen library's own come first, and then those of libraries with a copy on the shelf.
func (p *Page) copyRows(copies []catalog.Copy) (here, elsewhere []copyRow) {
	rows := groupCopies(copies)
	order, onShelf := map[catalog.LibraryID]int{}, map[catalog.LibraryID]bool{}
	for i, library := range p.Libraries {
		order[library.ID] = i
	}
	for _, c := range copies {
		onShelf[c.Library] = onShelf[c.Library] || c.Available
	}
	slices.SortStableFunc(rows, func(a, b copyRow) int {
		return cmp.Or(trueFirst(a.library == p.Library.ID, b.library == p.Library.ID), trueFirst(onShelf[a.library], onShelf[b.library]),
			cmp.Compare(order[a.library], order[b.library]), trueFirst(a.available() > 0, b.available() > 0))
	})
	within := p.Libraries.Within(p.Library.ID)
	for _, row := range rows {
		if slices.Contains(within, row.library) {
			here = append(here, row)
		} else {
			elsewhere = append(elsewhere, row)
		}
	}
	return here, elsewhere
}

func groupCopies(copies []catalog.Copy) (rows []copyRow) {
	type shelf struct {
		library              catalog.LibraryID
		location, callNumber string
	}
	positions := map[shelf]int{}
	for _, c := range copies {
		key := shelf{c.Library, c.Location, copyNumber.ReplaceAllString(c.CallNumber, "")}
		if i, like := positions[key]; like && len(copies) > collapseAbove {
			rows[i].callNumber, rows[i].copies = key.callNumber, append(rows[i].copies, c)
			continue
		}
		positions[key] = len(rows)
		rows = append(rows, copyRow{c.Library, c.Location, c.CallNumber, []catalog.Copy{c}})
	}
	return rows
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// copyStatus translates the two common states, and otherwise uses the library's own word.
func (p *Page) copyStatus(item catalog.Copy) string {
	switch {
	case item.Available:
		return p.T.Record.Available
	case item.OnLoan:
		return p.T.Record.OnLoan
	default:
		return cmp.Or(item.Status, p.T.Record.Unavailable)
	}
}

func (p *Page) dueText(due, now time.Time) string {
	if isOverdue(due, now) {
		return p.T.Availability.WasDue.With(p.T.ShortDate(due, now))
	}
	return p.T.Availability.Due.With(p.T.ShortDate(due, now))
}
