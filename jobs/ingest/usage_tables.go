package ingest

import (
	"cmp"
	"context"
	"regexp"
	"strings"

	"laurel/db/catalog"
	"laurel/db/load"
)

const checkinHeaders = "checkin, checkin date, checkin time, checked in, returndate, return time, returned, date returned, returned on, returned at, date in, discharge date"

var (
	checkoutHeader = eventHeader(`checkout|checkedout|chkout|cko|loan|loaned|issue|issued|charge|charged|borrow|borrowed|lent|out`)
	checkinHeader  = eventHeader(`checkin|checkedin|chkin|return|returned|discharge|discharged`)
)

// eventHeader matches the headers that say when something happened, such as CheckoutDateTime and "Date of loan".
func eventHeader(verbs string) *regexp.Regexp {
	const when = `(date|time|and|stamp|on|at|gmt|utc|dt)+`
	return regexp.MustCompile(`^(item)?((` + verbs + `)` + when + `|(date|time|and)+(of)?(` + verbs + `))$`)
}

func subjectNeeded() []string { return []string{"barcode", "record", "item_number"} }

func loanSchema() schema {
	return schema{
		kind:  catalog.Loans,
		hints: commaList("loan, circ, issue, checkout, checkedout, borrowing"),
		columns: []column{
			named("id", "loan id, issue id, circ id, circulation id, checkout id, transaction id"),
			barcodeColumn(), itemNumberColumn(), recordColumn(),
			named("library", "checkout library, lending library, circulating library, checkout branch, transaction branchcode, transacting branch, station library, "+libraryHeaders),
			dated("checkout", "checkout date, checkout time, checked out, date checked out, issuedate, issued, date issued, loan date, loaned, "+
				"date borrowed, borrowed, date out, charge date, xact start").orIfHinted(genericDates + ", start, start date, out").like(checkoutHeader),
			dated("checkin", checkinHeaders).orIfHinted("return, end, end date, in").like(checkinHeader),
			named("renewal", "is renewal"),
			named("lost", "is lost"),
		},
		needs: [][]string{subjectNeeded(), {"checkout"}},
		key:   "id",
		row: func(c *cells) step {
			line, loan := c.row.Line, load.Loan{
				ID: c.id("id"), Subject: c.subject(), Library: c.library("library"), Checkout: c.time("checkout"),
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
			dated("placed", "date placed, placed date, placed on, placed at, reservedate, request time, request date, requested, date requested, hold date, hold placed, placed gmt, hold creation date").
				orIfHinted("date, datetime, created"),
			dated("filled", "date filled, filled date, fill date, fulfilled, fulfillment time, fulfilment time, fulfillment date, fulfilment date"),
			dated("cancelled", "canceled, cancellationdate, cancel time, cancel date, date cancelled, date canceled, cancelled date, canceled date"),
			named("found", ""),
			dated("waiting", "waitingdate"),
			dated("timestamp", ""),
			named("frozen", "is frozen, suspend, suspended"),
		},
		needs: [][]string{{"record", "item_barcode", "item_number"}, {"placed"}},
		key:   "id",
		row: func(c *cells) step {
			line, hold := c.row.Line, load.Hold{ID: c.id("id"), Library: c.library("pickup_library"), Placed: c.time("placed")}
			hold.Record, hold.Frozen = c.record("record"), c.marked("frozen")
			if hold.Record == "" {
				hold.Barcode, hold.Number = c.id("item_barcode"), c.id("item_number")
			}
			hold.Filled, hold.Cancelled = c.ending("filled", hold.Placed), c.ending("cancelled", hold.Placed)
			if hold.Filled.IsZero() && strings.EqualFold(c.get("found"), "F") { // as Koha marks it
				// The timestamp moves whenever the row is touched.
				hold.Filled = cmp.Or(c.ending("waiting", hold.Placed), c.ending("timestamp", hold.Placed), hold.Placed)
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
			dated("used", "use date, use time, date used, used on, used at").orIfHinted(genericDates),
		},
		needs: [][]string{subjectNeeded(), {"used"}},
		key:   "id",
		row: func(c *cells) step {
			line, use := c.row.Line, load.Use{ID: c.id("id"), Subject: c.subject(), Library: c.library("library"), Used: c.time("used")}
			return func(ctx context.Context, f *load.File) error { return f.Use(ctx, line, use) }
		},
	}
}
