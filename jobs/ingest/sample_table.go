package ingest

import (
	"cmp"
	"errors"
	"slices"

	"laurel/db/catalog"
	"laurel/jobs/ingest/table"
)

// openSheet opens the sheet that was asked for.
func (s *sampler) openSheet() (*table.Reader, error) {
	reader, err := table.Open(s.file.path, s.options)
	for n := 0; err == nil && n < s.Sheet; n++ {
		if !reader.NextSheet() {
			return nil, errors.Join(errNoSuchFile, reader.Close())
		}
	}
	return reader, err
}

// guess finds the sheet's header, which failing all else is its widest row, and the likeliest table.
func (s *sampler) guess() (layout, error) {
	reader, err := s.openSheet()
	if err != nil {
		return layout{}, err
	}
	defer func() { _ = reader.Close() }()
	chosen, header, err := s.mappings.findHeader(reader, s.file)
	switch {
	case header.Line == 0:
		return layout{}, cmp.Or(err, error(notData{"it is empty"}))
	case err != nil:
		chosen.layout = nearestLayout(header, hintFor(reader, s.file))
	}
	if chosen.row == nil {
		chosen.layout = itemSchema().find(header, false)
	}
	return chosen.layout, nil
}

func (s *sampler) listSheets() error {
	reader, err := table.Open(s.file.path, s.options)
	if err != nil {
		return err
	}
	for more := reader.Sheet() != ""; more; more = reader.NextSheet() {
		s.sample.Sheets = append(s.sample.Sheets, reader.Sheet())
	}
	return reader.Close()
}

func (s *sampler) readTable() error {
	if err := s.listSheets(); err != nil {
		return err
	}
	l, err := s.guess()
	if err != nil {
		return err
	}
	s.startMapping(l.identifier(), l.header.Names)
	if l.mapping != nil {
		s.sample.Mapping.Name = l.mapping.Name
	}
	if _, known := schemaOf(s.Draft.Table); known {
		l = layOut(&s.Draft, l.header)
	}
	s.sample.Mapping.Table, s.sample.Mapping.Columns = l.identifier(), map[string]string{}
	for i, header := range l.header.Names {
		if l.reads(i) {
			s.sample.Mapping.Columns[header] = l.readAs(i)
		}
	}
	reader, err := s.openSheet()
	if err != nil {
		return err
	}
	defer func() { _ = reader.Close() }()
	_, err = reader.FindHeader(func(header table.Header) bool { return slices.Equal(header.Names, l.header.Names) })
	if err == nil {
		l.mapping = &s.sample.Mapping
		s.readRows(&cells{sheet: sheet{Reader: reader, layout: l}, sierra: isFromSierra(l.header)})
	}
	return err
}

func (s *sampler) readRows(c *cells) {
	for _, header := range c.layout.header.Names {
		s.sample.Columns = append(s.sample.Columns, catalog.ColumnSample{Header: header, Patron: identifiesPatron(header)})
	}
	for range sampleRows {
		var err error
		if c.row, err = c.Next(); err != nil && !table.IsRowError(err) {
			return
		}
		for i := range s.sample.Columns {
			column, value := &s.sample.Columns[i], c.row.Get(i)
			if value != "" && !column.Patron && len(column.Values) < sampleValues && !slices.Contains(column.Values, value) {
				column.Values = append(column.Values, value)
			}
		}
		s.addLibraries(c.id("owner"), c.id("library"), c.id("pickup_library"))
		if c.layout.kind == catalog.Items {
			s.addStatus(c.itemState())
			s.locations.add(c.get("location"), "")
		}
	}
}
