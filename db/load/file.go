package load

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"laurel/db"
	"laurel/db/catalog"
)

// MaxCode is the greatest length in bytes of an id, a barcode or a library's code.
const MaxCode = 255

const maxNotices = 50

// Input describes a file, or whatever else rows come from.
type Input struct {
	Name    string
	Format  string
	Unit    string // what the place of a row counts: "line", "record", "id"
	Columns []catalog.ColumnUse
	// Kind is what the input replaces in a replacing import, even if
	// it has no rows. Any other kind counts from its first row.
	Kind catalog.DataKind
	// KeepCreated leaves stored records their dates of creation, which are
	// better than the six digits that MARC has room for.
	KeepCreated bool
	// BuiltMark is set where the records are made of a table's rows. Such
	// records have these bytes in their MARC, and a cataloguer's do not.
	BuiltMark []byte
	// Incidental are kinds that the input has only as a by-product, so a replacing import removes none of them.
	Incidental []catalog.DataKind
	// Implied is set if its records are only implied by its rows.
	Implied *Implied
	// KeepStatus and KeepLibrary are for items of which it does not say those
	// things. Stored items then keep theirs, unless the import is replacing.
	KeepStatus, KeepLibrary bool
	// Identify gives the id of a stored MARC record. It is needed for Record.FormerCode.
	Identify func(marc []byte) string
	// Private keeps the input's values out of the causes of rejects. It has
	// patrons' details, and a row with shifted cells could have one in any column.
	Private bool
}

// File takes the rows of one input, of any kinds. Each comes with its place,
// by which it is reported if it is rejected; an error is for the whole import.
type File struct {
	im      *Import
	input   Input
	tallies map[catalog.DataKind]*catalog.Tally
	notices notices
	rejects []reject
	causes  causeGroups

	libraries          []located[Library]
	members            []located[GroupMember]
	batch              recordBatch
	authorities        stage
	misfiled           misfiled
	items              stage
	loans, holds, uses events
	counts             subjectStage
	list, stars        stage
	removals           removals
}

type located[T any] struct {
	place int
	value T
}

type reject = located[string]

// File calls read to stream one input's rows, and then merges them.
func (im *Import) File(ctx context.Context, input Input, read func(*File) error) error {
	input.Name = clean(input.Name)
	f := &File{
		im: im, input: input, tallies: map[catalog.DataKind]*catalog.Tally{}, items: itemStage(), list: listStage(), counts: loanCountStage(), stars: starStage(),
		loans: newEvents(loanTable()), holds: newEvents(holdTable()), uses: newEvents(useTable()), authorities: authorityStage(),
	}
	if input.Kind != "" {
		f.Tally(input.Kind)
	}
	if err := read(f); err != nil {
		return err
	}
	im.Step(ctx, "Storing "+input.Name)
	err := inOrder(ctx, f.mergeLibraries, f.mergeGroups, f.Flush, f.refile, f.mergeAuthorities, f.mergeItems, f.removeEmptyImplied,
		f.mergeEvents, f.mergeLoanCounts, f.mergeList, f.mergeStarRatings, f.flushRemovals, f.noteWrongOrder)
	if err != nil {
		return fmt.Errorf("%s: %w", input.Name, err)
	}
	im.hasStatuses = im.hasStatuses || f.tallies[catalog.Items] != nil && !input.KeepStatus
	f.report()
	return nil
}

// noteWrongOrder says what to do when rows were rejected because they came before what they refer to.
func (f *File) noteWrongOrder(ctx context.Context) error {
	for _, kind := range catalog.DataKinds() {
		if tally := f.tallies[kind]; tally == nil || tally.Rejected == 0 || tally.Added+tally.Updated+tally.Unchanged > 0 {
			continue
		}
		needed := catalog.Records
		switch kind {
		case catalog.Loans, catalog.Uses:
			needed = catalog.Items
		case catalog.Items, catalog.LoanCounts, catalog.Holds, catalog.Lists, catalog.StarRatings:
		default:
			continue
		}
		present, err := f.im.exists(ctx, `SELECT FROM `+string(needed))
		if err != nil {
			return err
		}
		if !present {
			f.Notice(fmt.Sprintf("there are no %s yet: import those, and this file again with them or after them", needed.Label()))
		}
	}
	return nil
}

// Import is the import that the file belongs to.
func (f *File) Import() *Import { return f.im }

// Tally is the file's counts for a kind. Whoever stores a kind elsewhere adds to it.
func (f *File) Tally(kind catalog.DataKind) *catalog.Tally {
	tally := f.tallies[kind]
	if tally == nil {
		tally = &catalog.Tally{Kind: kind}
		f.tallies[kind] = tally
		if !slices.Contains(f.input.Incidental, kind) {
			f.im.replaces = append(f.im.replaces, kind)
		}
		if _, known := f.im.imported[kind]; !known {
			f.im.imported[kind] = time.Time{}
		}
	}
	return tally
}

// Reject reports a row that is left out. The cause must not quote anything about a patron.
func (f *File) Reject(kind catalog.DataKind, place int, cause string) {
	f.Tally(kind).Rejected++
	f.causes.add(kind, shorten(cause))
	if len(f.im.report.Rejects)+len(f.rejects) < catalog.MaxRejects {
		f.rejects = append(f.rejects, reject{place, shorten(cause)})
	}
}

// Notice tells the user something about the file. Repeats are counted.
func (f *File) Notice(text string) { f.notices.add(text) }

// at names a place. An input without rows has no place numbers.
func (f *File) at(place int) string {
	if place == 0 {
		return f.input.Unit
	}
	return fmt.Sprintf("%s %d", f.input.Unit, place)
}

// rejectRows rejects each (place, cause) that a statement returns.
func (f *File) rejectRows(ctx context.Context, kind catalog.DataKind, statement string) error {
	found, err := f.im.tx.QueryContext(ctx, statement)
	if err != nil {
		return err
	}
	return db.EachRow(found, func() error {
		var r reject
		err := found.Scan(&r.place, &r.value)
		f.Reject(kind, r.place, r.value)
		return err
	})
}

// dropRepeats leaves only the first row with each key in a temporary table. A
// repeat is rejected unless its columns agree.
func (f *File) dropRepeats(ctx context.Context, kind catalog.DataKind, table, key, noun string, columns columnList) error {
	// Repeats are rare, and checking for any takes a third of the time of removing them.
	if some, err := f.im.exists(ctx, `SELECT FROM `+table+` HAVING count(DISTINCT `+key+`) < count(*)`); err != nil || !some {
		return err
	}
	found, err := f.im.tx.QueryContext(ctx, fmt.Sprintf(`
		WITH repeated AS MATERIALIZED (SELECT %[2]s, min(n) AS n FROM %[1]s GROUP BY 1 HAVING count(*) > 1),
		first AS MATERIALIZED (SELECT t.* FROM %[1]s t JOIN repeated USING (n))
		DELETE FROM %[1]s t USING first WHERE t.%[2]s = first.%[2]s AND t.n > first.n
		RETURNING t.place, first.place, (%[3]s) IS DISTINCT FROM (%[4]s)`, table, key, columns.Of("t"), columns.Of("first")))
	if err != nil {
		return err
	}
	return db.EachRow(found, func() error {
		var place, first int
		var differs bool
		err := found.Scan(&place, &first, &differs)
		if differs {
			f.Reject(kind, place, fmt.Sprintf("%s has the same %s but differs, and was taken instead", f.at(first), noun))
		}
		return err
	})
}

func (f *File) report() {
	report := catalog.FileReport{Name: f.input.Name, Format: f.input.Format, Notices: f.notices.list(), RejectCauses: f.causes.summaries()}
	for _, column := range f.input.Columns {
		column.Header = shorten(column.Header)
		report.Columns = append(report.Columns, column)
	}
	for _, kind := range catalog.DataKinds() {
		if tally := f.tallies[kind]; tally != nil {
			report.Tallies = append(report.Tallies, *tally)
		}
	}
	f.im.report.Files = append(f.im.report.Files, report)
	slices.SortStableFunc(f.rejects, func(a, b reject) int { return cmp.Compare(a.place, b.place) })
	for _, r := range f.rejects {
		f.im.report.Rejects = append(f.im.report.Rejects, catalog.Reject{File: f.input.Name, Place: f.at(r.place), Cause: r.value})
	}
}

// notices counts each distinct notice, up to a number that a person would read.
type notices struct {
	first []catalog.Notice
	more  int
}

func (n *notices) add(text string) {
	text = shorten(text)
	switch i := slices.IndexFunc(n.first, func(notice catalog.Notice) bool { return notice.Text == text }); {
	case i >= 0:
		n.first[i].Times++
	case len(n.first) < maxNotices:
		n.first = append(n.first, catalog.Notice{Text: text, Times: 1})
	default:
		n.more++
	}
}

func (n *notices) list() []catalog.Notice {
	if n.more > 0 {
		return append(n.first, catalog.Notice{Text: fmt.Sprintf("and %d more notices", n.more), Times: 1})
	}
	return n.first
}

// shorten bounds a message that may quote the input.
func shorten(text string) string {
	const most = 500
	if len(text) > most {
		text = text[:most] + "…"
	}
	return clean(text)
}

// checkCode gives the cause for which a value cannot identify something, or "".
func checkCode(noun, code string, required bool) string {
	switch {
	case code == "" && required:
		return "it has no " + noun
	case len(code) > MaxCode:
		return fmt.Sprintf("its %s is longer than %d bytes", noun, MaxCode)
	case clean(code) != code:
		return fmt.Sprintf("its %s has characters that are not text", noun)
	}
	return ""
}
