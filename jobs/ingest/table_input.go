package ingest

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/table"
)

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
	ownIDs := l.hasOwnIDs()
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
		numbered: map[string]int{}, titles: map[string]string{},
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
