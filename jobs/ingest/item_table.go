package ingest

import (
	"context"
	"fmt"
	"strings"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
)

func itemSchema() schema {
	return schema{
		kind:  catalog.Items,
		hints: commaList("item, copies, holdings"),
		columns: []column{
			barcodeColumn(), itemNumberColumn(), recordColumn(),
			named("owner", "owning library, owning lib, owning branch, owner code, homebranch, home library"),
			named("library", "current library, current branch, holdingbranch, holding library, shelving library, circulating library, "+libraryHeaders),
			named("call_number", "call no, itemcallnumber, shelfmark, classmark, call"),
			named("location", "shelving location, shelf location, copy location, item location"),
			named("circ_modifier", "circulation modifier, circ mod, item type, itype, loan type, material type"),
			named("status", "item status, copy status"),
			named("holdable", "reservable, requestable"),
			dated("active", "active date, date active, dateaccessioned, accession date, date acquired, acquired, acquisition date, date added, added, created, create date"),
			hiddenColumn(), visibleColumn(),
			named("withdrawn", "deleted, wthdrawn"),
			named("lost", "itemlost"),
			named("damaged", ""),
			named("on_loan", ""),
			named("not_for_loan", ""),
		},
		needs:  [][]string{{"barcode"}, {"record"}},
		unless: commaList("date, datetime, transaction date, " + checkinHeaders),
		key:    "barcode",
		row:    itemRow,
	}
}

func itemRow(c *cells) step {
	text := c.get("status")
	switch { // Koha has a column for each
	case c.marked("withdrawn"):
		text = "Withdrawn"
	case c.marked("lost"):
		text = "Lost"
	case c.marked("damaged"):
		text = "Damaged"
	case c.marked("on_loan") && text == "":
		text = "Checked out"
	case strings.HasPrefix(c.get("not_for_loan"), "-") && text == "":
		text = "On order"
	case c.marked("not_for_loan") && text == "":
		text = "Not for loan"
	}
	status, known := catalog.ParseStatus(text)
	line, item := c.row.Line, catalog.Item{
		Barcode: c.id("barcode"), Number: c.id("item_number"), Record: c.id("record"), Owner: c.id("owner"), Library: c.id("library"),
		CallNumber: c.get("call_number"), Location: c.get("location"), CircModifier: c.get("circ_modifier"),
		Status: status, Unholdable: !c.yes("holdable", true), Hidden: c.hidden(), Active: c.time("active"),
	}
	item.Barcode = bib.Barcode(item)
	return func(ctx context.Context, f *load.File) error {
		if !known {
			f.Notice(fmt.Sprintf("status %q is not one that Laurel knows: it is shown, and counts as not available", text))
		}
		return f.Item(ctx, line, item)
	}
}
