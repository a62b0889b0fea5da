package ingest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"laurel/db/load"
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
		err = notData{"it is not MARC, text or a workbook"}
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
		undated := err == nil && found.isLoanFlag(reader)
		if undated {
			found = found.withoutLoanDate(hintFor(reader, f))
		}
		if err == nil {
			err = found.check(reader)
		}
		_, harmless := errors.AsType[notData](err)
		switch {
		case err == nil:
			parts = append(parts, part{kind: found.kind, read: func(ctx context.Context) error { return s.readSheet(ctx, f, position, undated) }})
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

func (s *session) readSheet(ctx context.Context, from file, position int, undated bool) error {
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
	if undated {
		chosen = chosen.withoutLoanDate(hintFor(reader, from))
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
		if found.layout.hasUnreadCopies() {
			f.Notice("its number of copies was not read; unless the items come in another file, map it as titles and copies (on the Import page, or with --mapping)")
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
