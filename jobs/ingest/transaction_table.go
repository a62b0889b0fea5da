package ingest

import (
	"cmp"
	"context"
	"errors"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/table"
)

const transactionsTable = "transactions"

// transactionSchema is a log with a row for each thing that happens at a desk, such as Koha's statistics.
func transactionSchema() schema {
	return schema{
		kind:  catalog.Loans,
		id:    transactionsTable,
		label: "transactions",
		hints: commaList("statistics, transactions"),
		columns: []column{
			barcodeColumn(), itemNumberColumn(), recordColumn(),
			named("library", "transaction branchcode, transaction branch, transaction library, transacting branch, station library, "+libraryHeaders),
			dated("datetime", "transaction datetime, transaction date time, tran client date").orIfHinted(genericDates),
			named("type", "transaction type, transaction type description, command, command description, circ action, action, event, event type, activity"),
		},
		needs:  [][]string{{"item_number", "barcode"}, {"datetime"}, {"type"}},
		adjust: func(l *layout) { ignorePatronsBranch(l); findTransactionDate(l) },
		row:    transactionRow,
	}
}

// findTransactionDate takes any date beside a type that is plainly a transaction's. A bare Type may be the item's.
func findTransactionDate(l *layout) {
	if l.has("type") && l.headerKey("type") != "type" {
		l.take("datetime", commaList(genericDates)...)
	}
}

// ignorePatronsBranch is for Koha's pseudonymised transactions, whose branchcode is the patron's home library.
func ignorePatronsBranch(l *layout) {
	if l.headerKey("library") == "branchcode" && l.header.Index("hashed_borrowernumber", "has_cardnumber", "categorycode") >= 0 {
		delete(l.at, "library")
	}
}

// transactionTypes has Koha's word for those of other systems.
var transactionTypes = map[string]string{
	"checkout": "issue", "onsitecheckout": "issue", "loan": "issue", "charge": "issue", "chargeitem": "issue", "chargeitempartb": "issue", "checkedout": "issue",
	"checkedoutthroughoverride": "issue", "issued": "issue", "borrowed": "issue", "out": "issue", "returned": "return", "in": "return",
	"checkin": "return", "discharge": "return", "dischargeitem": "return", "checkedin": "return",
	"inhouseuse": "localuse", "useitem": "localuse", "renewal": "renew", "renewitem": "renew", "renewed": "renew",
}

func transactionRow(c *cells) step {
	kind := table.Normalise(c.get("type"))
	kind = cmp.Or(transactionTypes[kind], kind)
	switch kind {
	case "issue", "return", "localuse":
	case "renew":
		return notice("a renewal was passed over: its loan stays open until it is returned")
	case "":
		c.refuse("type", errors.New("it is empty"), "is empty")
		return nil
	default:
		return notice("a row was passed over because its type is not a loan, a return or an in-house use")
	}
	line, item, library, at := c.row.Line, c.subject(), c.library("library"), c.time("datetime")
	return func(ctx context.Context, f *load.File) error {
		switch kind {
		case "localuse":
			return f.Use(ctx, line, load.Use{Subject: item, Library: library, Used: at})
		case "return":
			return f.Return(ctx, item, at)
		}
		// An item that goes out again has come back, whether or not the log says so.
		return errors.Join(f.Loan(ctx, line, load.Loan{Subject: item, Library: library, Checkout: at}), f.Return(ctx, item, at))
	}
}
