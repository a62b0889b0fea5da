// Package reports makes the collection reports: what to buy, weed and transfer,
// what is in rising demand, and how often each part of the collection is lent.
//
// A report first finds all its rows, in a few passes over the narrow tables. It reads
// titles only for the rows that are asked for, so a page costs little more than those passes.
package reports

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// Result is a report whose rows have been found.
type Result struct {
	catalog.Report

	// rows describes the rows from start up to end. It may be called from several goroutines.
	rows func(ctx context.Context, start, end int) ([]catalog.ReportRow, error)
}

// Run makes a report.
func Run(ctx context.Context, store *db.Store, request catalog.ReportRequest) (*Result, error) {
	if problems := request.Problems(); len(problems) > 0 {
		return nil, catalog.Errorf(catalog.Invalid, "%v", problems)
	}
	build, known := builders[request.Name]
	if !known {
		return nil, catalog.Errorf(catalog.NotFound, "there is no report named %q", request.Name)
	}
	tree, err := store.Libraries(ctx)
	if err != nil {
		return nil, err
	}
	b := &builder{ReportRequest: request, pool: store.Pool(), tree: tree, since: request.Period.Before(request.At)}
	result, err := build(b, ctx)
	if err != nil {
		return nil, fmt.Errorf("make the %s report: %w", request.Name, err)
	}
	result.Notes = b.notes
	return result, nil
}

var builders = map[catalog.ReportName]func(*builder, context.Context) (*Result, error){
	catalog.PurchaseReport: (*builder).purchase,
	catalog.WeedingReport:  (*builder).weeding,
	catalog.TransferReport: (*builder).transfer,
	catalog.TrendingReport: (*builder).trending,
	catalog.TurnoverReport: (*builder).turnover,
}

// builder makes one report. In its SQL, i is an item and e is an event.
type builder struct {
	catalog.ReportRequest
	pool  *sqlx.DB
	tree  catalog.Tree
	since time.Time // the start of the period
	notes []string
}

func (b *builder) note(format string, args ...any) {
	b.notes = append(b.notes, fmt.Sprintf(format, args...))
}

// scope lists the report's libraries. A sole branch is the whole library, so usage that names no library is its own.
func (b *builder) scope() []catalog.LibraryID { return b.tree.Within(b.tree.Widest(b.Library)) }

// inScope is a condition on a column of library ids.
func (b *builder) inScope(args *bind.Args, column string) string {
	if scope := b.scope(); len(scope) < len(b.tree) {
		return column + " = ANY(" + bind.IDs(args, scope) + ")"
	}
	return "true"
}

func (b *builder) code(id catalog.LibraryID) string {
	library, _ := b.tree.Get(id)
	return library.Code
}

func (b *builder) name(id catalog.LibraryID) string {
	library, _ := b.tree.Get(id)
	return library.Name
}

// date is empty for a null time.
func (b *builder) date(t sql.NullTime) string {
	if !t.Valid {
		return ""
	}
	return t.Time.In(b.At.Location()).Format(time.DateOnly)
}

// plannerSettings keep hash tables in memory. The planner cannot know how few groups an
// expression makes, and would sort millions of rows where it could hash them.
const plannerSettings = `
	SET LOCAL work_mem = '128MB'; SET LOCAL statement_timeout = 0; SET LOCAL jit = off;
	SET LOCAL enable_mergejoin = off; SET LOCAL enable_sort = off`

// query runs a statement that may read whole tables, and calls scan for each row.
func (b *builder) query(ctx context.Context, statement string, args *bind.Args, scan func(*sql.Rows) error) error {
	tx, err := b.pool.BeginTxx(ctx, &sql.TxOptions{ReadOnly: true})
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // it has written nothing
	if _, err := tx.ExecContext(ctx, plannerSettings); err != nil {
		return err
	}
	rows, err := tx.QueryContext(ctx, statement, args.Values()...)
	if err != nil {
		return err
	}
	return db.EachRow(rows, func() error { return scan(rows) })
}

func text(name, label string) catalog.ReportColumn {
	return catalog.ReportColumn{Name: name, Label: label}
}

func numeric(name, label string) catalog.ReportColumn {
	return catalog.ReportColumn{Name: name, Label: label, Numeric: true}
}

// decimal writes a number with two decimals at most.
func decimal(n float64) string {
	return strings.TrimSuffix(strings.TrimRight(fmt.Sprintf("%.2f", n), "0"), ".")
}
