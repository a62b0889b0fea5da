package ingest

import (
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
	reader, err := table.Open(f.path, table.Options{Encoding: s.textEncoding()})
	if errors.Is(err, table.ErrNotTable) {
		if err = (notData{"it is not MARC, text or a workbook"}); f.hasExtension(".zip", ".7z", ".rar", ".tar", ".tgz") {
			err = notData{"it is an archive: unpack it first"}
		}
	}
	return reader, err
}

// findSheet recognises the reader's current sheet, whose own name is a better hint than its file's.
func findSheet(reader *table.Reader, f file) (sheet, table.Header, error) {
	found, hint := sheet{Reader: reader, name: sheetName(f, reader.Sheet())}, f.name
	if own := reader.Sheet(); own != "" && slices.ContainsFunc(schemas(), func(s schema) bool { return s.suggestedBy(own) }) {
		hint = own
	}
	header, err := reader.FindHeader(func(header table.Header) (fits bool) {
		found.layout, fits = chooseLayout(header, hint)
		return fits
	})
	if errors.Is(err, table.ErrNoHeader) {
		err = explainHeader(header, hint)
	}
	return found, header, err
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
		found, header, err := findSheet(reader, f)
		_, harmless := errors.AsType[notData](err)
		switch {
		case err == nil:
			parts = append(parts, part{kind: found.layout.kind, read: func(ctx context.Context) error { return s.readSheet(ctx, f, position) }})
		case harmless && header.Line == 0:
		case harmless:
			unknown, passed = err, append(passed, fmt.Sprintf("%s was passed over: %v", found.name, err))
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
	found, _, err := findSheet(reader, from)
	if err != nil {
		return badFile(from.name, err)
	}
	l := found.layout
	input := load.Input{Name: found.name, Format: "table of " + l.name(), Unit: "line", Columns: l.uses(), Kind: l.kind}
	if reader.Sheet() != "" {
		input.Unit = "row"
	}
	if l.label != "" { // it may have several kinds, or not have its own
		input.Kind = ""
	}
	if l.kind == catalog.Records {
		input.BuiltMark = bib.BuiltMark()
	}
	input.Private = slices.ContainsFunc(input.Columns, func(use catalog.ColumnUse) bool { return use.Patron })
	if l.kind == catalog.Items && !l.has("owner") && !l.has("library") && s.Settings().Library == "" {
		return badFile(found.name, errors.New("a table of items needs a column named owner, or a library for them all (--library)"))
	}
	var dated []int
	for _, c := range l.columns {
		if c.date && l.has(c.name) {
			dated = append(dated, l.at[c.name])
		}
	}
	parser := &cells{
		sheet: found, zone: s.zone, now: s.now, library: s.Settings().Library, private: input.Private,
		dates: reader.Dates(s.zone, table.Order(s.Settings().DateOrder), dated...),
	}
	return s.File(ctx, input, func(f *load.File) error {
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
