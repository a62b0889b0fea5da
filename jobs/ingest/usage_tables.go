package ingest

import (
	"context"
	"strings"

	"laurel/db/catalog"
	"laurel/db/load"
)

const checkinHeaders = "checkin, checkin date, checkin time, checked in, returndate, return time, returned, date returned, returned on, returned at, date in, discharge date"

func subjectNeeded() []string { return []string{"barcode", "record", "item_number"} }

func loanSchema() schema {
	return schema{
		kind:  catalog.Loans,
		hints: commaList("loan, circ, issue, checkout, checkedout, borrowing"),
		columns: []column{
			named("id", "loan id, issue id, circ id, circulation id, checkout id, transaction id"),
			barcodeColumn(), itemNumberColumn(), recordColumn(),
			named("library", "checkout library, lending library, circulating library, checkout branch, "+libraryHeaders),
			dated("checkout", "checkout date, checkout time, checked out, date checked out, issuedate, issued, date issued, loan date, loaned, "+
				"date borrowed, borrowed, date out, charge date, xact start").orVaguely(vagueDates + ", start, start date, out"),
			dated("checkin", checkinHeaders).orVaguely("return, end, end date, in"),
			named("renewal", "is renewal"),
			named("lost", "is lost"),
		},
		needs: [][]string{subjectNeeded(), {"checkout"}},
		key:   "id",
		row: func(c *cells) step {
			line, loan := c.row.Line, load.Loan{
				ID: c.id("id"), Subject: c.subject(), Library: c.id("library"), Checkout: c.time("checkout"),
				Renewal: c.yes("renewal", false), Lost: c.yes("lost", false),
			}
			loan.Checkin = c.ending("checkin", loan.Checkout)
			return func(ctx context.Context, f *load.File) error { return f.Loan(ctx, line, loan) }
		},
	}
}

func holdSchema() schema {
	return schema{
		kind:  catalog.Holds,
		hints: commaList("holds, holdre, reserve, reservation, request"),
		columns: []column{
			named("id", "hold id, reserve id, reservation id, request id"),
			recordColumn(), itemNumberColumn(),
			{name: "item_barcode", synonyms: commaList("copy barcode")}, // a hold's bare barcode is as likely the patron's
			named("pickup_library", "pickup lib, pickup, pickup branch, pickup location, library, "+libraryHeaders),
			dated("placed", "date placed, placed date, placed on, placed at, reservedate, request time, request date, requested, date requested, hold date").
				orVaguely("date, datetime, created"),
			dated("filled", "date filled, filled date, fill date, fulfilled, fulfillment time, fulfilment time, fulfillment date, fulfilment date"),
			dated("cancelled", "canceled, cancellationdate, cancel time, cancel date, date cancelled, date canceled, cancelled date, canceled date"),
			named("found", ""),
			dated("timestamp", ""),
		},
		needs: [][]string{{"record", "item_barcode", "item_number"}, {"placed"}},
		key:   "id",
		row: func(c *cells) step {
			line, hold := c.row.Line, load.Hold{ID: c.id("id"), Library: c.id("pickup_library"), Placed: c.time("placed")}
			if hold.Record = c.id("record"); hold.Record == "" {
				hold.Barcode, hold.Number = c.id("item_barcode"), c.id("item_number")
			}
			hold.Filled, hold.Cancelled = c.ending("filled", hold.Placed), c.ending("cancelled", hold.Placed)
			if hold.Filled.IsZero() && strings.EqualFold(c.get("found"), "F") { // as Koha marks it
				if hold.Filled = c.ending("timestamp", hold.Placed); hold.Filled.IsZero() {
					hold.Filled = hold.Placed
				}
			}
			return func(ctx context.Context, f *load.File) error { return f.Hold(ctx, line, hold) }
		},
	}
}

func useSchema() schema {
	return schema{
		kind:  catalog.Uses,
		hints: commaList("uses, inhouse, localuse, internaluse"),
		columns: []column{
			named("id", "use id"),
			barcodeColumn(), itemNumberColumn(), recordColumn(),
			named("library", libraryHeaders),
			dated("used", "use date, use time, date used, used on, used at").orVaguely(vagueDates),
		},
		needs: [][]string{subjectNeeded(), {"used"}},
		key:   "id",
		row: func(c *cells) step {
			line, use := c.row.Line, load.Use{ID: c.id("id"), Subject: c.subject(), Library: c.id("library"), Used: c.time("used")}
			return func(ctx context.Context, f *load.File) error { return f.Use(ctx, line, use) }
		},
	}
}
