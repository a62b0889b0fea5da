package ingest

import (
	"context"
	"errors"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/table"
)

// transactionSchema is a log with a row for each thing that happens at a desk, such as Koha's statistics.
func transactionSchema() schema {
	return schema{
		kind:  catalog.Loans,
		label: "transactions",
		hints: commaList("statistics, transactions"),
		columns: []column{
			barcodeColumn(), itemNumberColumn(),
			named("library", libraryHeaders),
			dated("datetime", "").orVaguely(vagueDates),
			named("type", "transaction type"),
		},
		needs: [][]string{{"item_number", "barcode"}, {"datetime"}, {"type"}},
		row:   transactionRow,
	}
}

func transactionRow(c *cells) step {
	kind := table.Normalise(c.get("type"))
	switch kind {
	case "issue", "checkout", "onsitecheckout", "return", "checkin", "localuse", "inhouseuse":
	case "renew", "renewal":
		return notice("a renewal was passed over: its loan stays open until it is returned")
	case "":
		c.refuse("type", errors.New("it is empty"), "is empty")
		return nil
	default:
		return notice("a row was passed over because its type is not a loan, a return or an in-house use")
	}
	line, item, library, at := c.row.Line, c.subject(), c.id("library"), c.time("datetime")
	return func(ctx context.Context, f *load.File) error {
		switch kind {
		case "localuse", "inhouseuse":
			return f.Use(ctx, line, load.Use{Subject: item, Library: library, Used: at})
		case "return", "checkin":
			return f.Return(ctx, item, at)
		}
		// An item that goes out again has come back, whether or not the log says so.
		return errors.Join(f.Loan(ctx, line, load.Loan{Subject: item, Library: library, Checkout: at}), f.Return(ctx, item, at))
	}
}
