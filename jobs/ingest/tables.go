package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/table"
)

// sheet is a table in a file.
type sheet struct {
	*table.Reader
	layout layout
	name   string
}

// sheetName is what the user calls a sheet of a workbook, or a file that has none.
func sheetName(f file, sheet string) string {
	if sheet == "" {
		return f.name
	}
	return fmt.Sprintf("%s (%s)", f.name, sheet)
}

func (s *session) openTable(f file) (*table.Reader, error) {
	reader, err := table.Open(f.path, s.tableOptions())
	if errors.Is(err, table.ErrNotTable) {
		err = (notData{"it is not MARC, text or a workbook"})
		if f.hasExtension(".zip", ".7z", ".rar", ".tar", ".tgz") {
			err = notData{"it is an archive: unpack it first"}
		}
	}
	return reader, err
}

// hintFor is the name that may say what the reader's current sheet is. Its own is better than its file's.
func hintFor(reader *table.Reader, f file) string {
	if own := reader.Sheet(); own != "" && slices.ContainsFunc(schemas(), func(s schema) bool { return s.suggestedBy(own) }) {
		return own
	}
	return f.name
}

// findHeader recognises the reader's current sheet.
func (m *mappings) findHeader(reader *table.Reader, f file) (chosen choice, header table.Header, err error) {
	hint := hintFor(reader, f)
	header, err = reader.FindHeader(func(header table.Header) (fits bool) {
		chosen, fits = m.choose(header, hint)
		return fits
	})
	if errors.Is(err, table.ErrNoHeader) {
		err = explainHeader(header, hint)
	}
	return chosen, header, err
}

func recogniseTables(s *session, f file) ([]part, error) {
	reader, err := s.openTable(f)
	if err != nil {
		return nil, err
	}
	defer func() { _ = reader.Close() }()
	var parts []part
	var passed []string
	var unknown error
	for position, more := 0, true; more; position, more = position+1, reader.NextSheet() {
		found, header, err := s.mappings.findHeader(reader, f)
		if err == nil {
			err = found.check(reader)
		}
		_, harmless := errors.AsType[notData](err)
		switch {
		case err == nil:
			parts = append(parts, part{kind: found.kind, read: func(ctx context.Context) error { return s.readSheet(ctx, f, position) }})
		case harmless && header.Line == 0:
		case harmless:
			unknown, passed = err, append(passed, fmt.Sprintf("%s was passed over: %v", sheetName(f, reader.Sheet()), err))
		case reader.Sheet() != "":
			return nil, fmt.Errorf("sheet %q: %w", reader.Sheet(), err)
		default:
			return nil, err
		}
	}
	if len(parts) == 0 {
		return nil, unknown
	}
	for _, text := range passed {
		s.Notice(text)
	}
	return parts, nil
}

func (s *session) readSheet(ctx context.Context, from file, position int) error {
	reader, err := s.openTable(from)
	if err != nil {
		return badFile(from.name, err)
	}
	defer func() { _ = reader.Close() }()
	for range position {
		reader.NextSheet()
	}
	chosen, _, err := s.mappings.findHeader(reader, from)
	if err != nil {
		return badFile(from.name, err)
	}
	found := sheet{reader, chosen.layout, sheetName(from, reader.Sheet())}
	input := s.inputFor(found)
	parser, err := s.parserFor(ctx, found, input)
	if err != nil {
		return err
	}
	return s.File(ctx, input, func(f *load.File) error {
		if mapping := found.layout.mapping; mapping != nil {
			f.Notice(mappingNotice(mapping))
		}
		if parser.defaultOwner != "" && !found.layout.statesLibrary() {
			f.Notice("it names no library, so its new items are those of " + s.Top().Name + "; to name one, give --library")
		}
		if err := s.stream(ctx, f, found.name, parser); err != nil {
			return err
		}
		for _, text := range reader.Notices() {
			f.Notice(text)
		}
		if order := parser.dates.Order(); order != "" && s.Settings().DateOrder == "" {
			f.Notice(map[table.Order]string{table.DayFirst: "its dates have the day first", table.MonthFirst: "its dates have the month first"}[order])
		}
		return nil
	})
}

// inputFor says what a sheet is, and how far it may overwrite what is stored.
func (s *session) inputFor(found sheet) load.Input {
	l := found.layout
	input := load.Input{Name: found.name, Format: "table of " + l.name(), Unit: "line", Columns: l.uses(), Kind: l.kind}
	input.Private = slices.ContainsFunc(input.Columns, func(use catalog.ColumnUse) bool { return use.Patron })
	if found.Sheet() != "" {
		input.Unit = "row"
	}
	if l.kind != catalog.LoanCounts {
		input.Incidental = []catalog.DataKind{catalog.LoanCounts}
	}
	if l.kind == catalog.Items {
		input.KeepStatus, input.KeepLibrary = !l.statesStatus(), !l.statesLibrary() && s.Settings().Library == ""
	}
	// Ids that are the table's own make it a catalogue, and not a report on one.
	ownIDs := slices.Contains([]string{"id", "bookid", "identifier"}, cmp.Or(l.headerKey("record"), l.headerKey("id")))
	guessedRecords := l.kind == catalog.Records && !l.hinted && !ownIDs
	switch {
	case l.id == transactionsTable: // it may have several kinds, or not have its own
		input.Kind = ""
	case l.id == copiesTable, guessedRecords && l.hasLoanCounts():
		input.Implied = &load.Implied{Mark: []byte(impliedMark), DerivedIDs: !l.hasAny("record", "id")}
		if ownIDs {
			input.Implied.Mark = bib.BuiltMark()
		}
		input.Incidental = append(input.Incidental, catalog.Records)
	case guessedRecords && len(input.Columns) > len(l.at): // It may be a report on something else, so it spares MARC.
		input.Implied = &load.Implied{Mark: bib.BuiltMark()}
	}
	if l.kind == catalog.Records || l.id == copiesTable {
		input.BuiltMark = bib.BuiltMark()
	}
	return input
}

func (s *session) parserFor(ctx context.Context, found sheet, input load.Input) (parser *cells, err error) {
	l := found.layout
	var dated []int
	for _, c := range l.columns {
		if c.date && l.has(c.name) {
			dated = append(dated, l.at[c.name])
		}
	}
	order := s.Settings().DateOrder
	if l.mapping != nil {
		order = cmp.Or(order, l.mapping.DateOrder)
	}
	parser = &cells{
		sheet: found, zone: s.zone, now: s.now, dates: found.Dates(s.zone, table.Order(order), dated...), private: input.Private,
		defaultLibrary: s.Settings().Library, implied: slices.Contains(input.Incidental, catalog.Records), hasTotals: l.hasLoanCounts(), sierra: isFromSierra(l.header),
		numbered: map[string]int{},
	}
	if l.kind == catalog.Items && !l.hasAny("owner", "library") && s.Settings().Library == "" {
		if !l.hasAny("title", "location") && l.mapping == nil {
			return nil, badFile(found.name, errors.New("a table of items needs a column named owner, or a library for them all (--library)"))
		}
		parser.defaultOwner = s.Top().Code
	}
	parser.dottedIDs, err = s.HasRecordIDsLike(ctx, ".b")
	return parser, err
}
