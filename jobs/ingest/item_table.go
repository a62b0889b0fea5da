package ingest

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/table"
)

func itemSchema() schema {
	return schema{
		kind:    catalog.Items,
		hints:   commaList("item, copies, holdings"),
		columns: slices.Concat([]column{barcodeColumn(), itemNumberColumn(), recordColumn()}, itemColumns()),
		needs:   [][]string{{"barcode"}, {"record"}},
		unless:  commaList("date, datetime, transaction date, " + checkinHeaders),
		key:     "barcode",
		row: func(c *cells) step {
			item, known := c.item()
			return c.storeItem(item, known)
		},
	}
}

// itemColumns describe a copy.
func itemColumns() []column {
	return append([]column{
		named("owner", "owning library, owning lib, owning branch, owner code, homebranch, home library, permanent library").orQualified(),
		named("library", "current library, current branch, holdingbranch, holding library, shelving library, circulating library, "+libraryHeaders+
			", assigned branch, item library, library name, site, site name, school").orQualified(),
		named("call_number", "call no, itemcallnumber, shelfmark, classmark, call, call #(item), effective call number, permanent call number, call #(biblio), dewey, "+
			"effective call number components call number, class no, class number, dewey number, dewey no").orQualified(),
		named("volume", "enumchron, enumeration, volume number"),
		named("location", "shelving location, shelf location, copy location, item location, effective location, item effective location, "+
			"permanent location, home location, location name, location code, sublocation, shelf, collection, collection name").orQualified(),
		named("circ_modifier", "circulation modifier, circ mod, item type, itype, loan type, permanent loan type, item policy, circulation type, material type").orQualified(),
		named("status", "item status, copy status, circ status, circulation status, item circ status, base status, status name, item status name, "+
			"item status description, item status code, availability, available").orQualified(),
		named("process_type", ""),
		named("current_location", "item current location").orQualified(),
		named("due", "due date, date due, item due date, due back, due on").orQualified(),
		named("holdable", "reservable, requestable"),
		dated("active", "active date, date active, dateaccessioned, accession date, date acquired, acquired, acquisition date, date added, added, "+
			"created, create date, created(item), first available date, item created date, item creation date"),
		hiddenColumn().orQualified(), visibleColumn().orQualified(),
		named("withdrawn", "deleted, wthdrawn, lifecycle, item lifecycle"),
		named("lost", "itemlost"),
		named("damaged", ""),
		named("on_loan", "checked out, is checked out, loaned out, lent out"),
		named("not_for_loan", "non circulating"),
	}, loanTotalColumns()...)
}

// statesStatus reports whether the table says anything that decides whether an item is available or shown.
func (l layout) statesStatus() bool {
	return l.hasAny("status", "process_type", "current_location", "due", "holdable", "hidden", "visible",
		"withdrawn", "lost", "damaged", "on_loan", "not_for_loan")
}

// statesLibrary reports whether the table says where its items are.
func (l layout) statesLibrary() bool {
	if l.mapping != nil && l.has("location") {
		for _, location := range l.mapping.Locations {
			if location.Library != "" {
				return true
			}
		}
	}
	return l.hasAny("owner", "library")
}

// statusCode is the row's status in its system's words. Alma's process type says why
// an item is not in place, and Symphony's current location is a status unless it is the item's own shelf.
func (c *cells) statusCode() string {
	if c.layout.headerKey("status") == "available" && c.layout.mapping == nil {
		return statusOfAvailable(c.get("status"))
	}
	current := c.get("current_location")
	if c.layout.has("status") || current == c.get("location") {
		current = bib.StatusOfLocation(current)
	}
	return cmp.Or(c.get("process_type"), c.get("status"), current)
}

// statusOfAvailable reads a column named Available, which may have yes or no, a number of copies or a status.
func statusOfAvailable(cell string) string {
	yes, err := table.Bool(cell)
	switch {
	case yes || strings.Trim(cell, "0123456789") == "" && cell != "0":
		return ""
	case err == nil:
		return "Not in place"
	}
	return cell
}

func (c *cells) itemState() bib.ItemState {
	withdrawn := c.marked("withdrawn") && !strings.EqualFold(c.get("withdrawn"), "active") // Alma's lifecycle is Active or Deleted.
	return bib.ItemState{
		Status: c.statusCode(), Due: c.get("due"), SierraCodes: c.sierra, AlmaCodes: c.layout.has("process_type"),
		Withdrawn: withdrawn, Lost: c.marked("lost"), Damaged: c.marked("damaged"), OnLoan: c.marked("on_loan"),
		OnOrder: strings.HasPrefix(c.get("not_for_loan"), "-"), NotForLoan: c.marked("not_for_loan"),
	}
}

// item reads a row's copy, and reports whether its status is known.
func (c *cells) item() (catalog.Item, bool) {
	state := c.itemState()
	status, known := state.Resolve(c.layout.mapping)
	if !known && status.Text == c.get("current_location") {
		c.notices = append(c.notices, fmt.Sprintf("current location %.40q was taken for a shelf, so its items count as available; "+
			"if it is a status, say what it means in a mapping (on the Import page, or with --mapping)", status.Text))
		state.Status = ""
		status, known = state.Resolve(nil)
	}
	item := catalog.Item{
		Barcode: c.id("barcode"), Number: c.id("item_number"), Record: c.record("record"), Owner: c.id("owner"), Library: c.id("library"),
		CallNumber: c.get("call_number"), Location: c.get("location"), CircModifier: c.get("circ_modifier"),
		Status: status, Unholdable: !c.yes("holdable", true), Hidden: c.hidden(), Active: c.time("active"),
	}
	if status.OnLoan && state.Due != "" {
		item.Due, _ = c.dates.Parse(state.Due) // A due date that cannot be read is no reason to lose the item.
	}
	if strings.Contains(item.Barcode, ";") {
		c.notices = append(c.notices, "a barcode with a semicolon in it was taken for one copy; if it is several, give each a row of its own")
	}
	// In a report on known records, a volume alone must not take the place of a stored call number.
	labelled := c.layout.has("call_number") || !c.layout.has("record")
	if volume := c.get("volume"); volume != "" && labelled && !strings.HasSuffix(item.CallNumber, " "+volume) {
		item.CallNumber = strings.TrimSpace(item.CallNumber + " " + volume)
	}
	c.layout.mapping.Place(&item)
	if item.Owner == "" && item.Library == "" {
		item.Owner = c.defaultOwner
	}
	item.Barcode = bib.Barcode(item)
	return item, known
}

func (c *cells) storeItem(item catalog.Item, knownStatus bool) step {
	line, counts := c.row.Line, c.loanTotals(load.Subject{Barcode: item.Barcode})
	return func(ctx context.Context, f *load.File) error {
		if !knownStatus {
			f.Notice(bib.UnknownStatusNotice(item.Status.Text))
		}
		if err := f.Item(ctx, line, item); err != nil || item.Barcode == "" {
			return err
		}
		return storeLoanCounts(ctx, f, line, counts)
	}
}

// sierraRecordNumber is a bibliographic record's number as Sierra's lists have it. Its MARC has a dot in front.
var sierraRecordNumber = regexp.MustCompile(`^b\d{6,8}[\dx]$`)

// record reads a record's id.
func (c *cells) record(column string) string {
	id := c.id(column)
	if c.dottedIDs && sierraRecordNumber.MatchString(id) {
		return "." + id
	}
	return id
}
