package ingest

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/counter"
	"laurel/jobs/ingest/marc"
	"laurel/jobs/ingest/table"
)

// A sample is taken from the start of a file, so that the page that shows it is quick.
const (
	samplePieces = 32 // of pieceBytes
	sampleRows   = 100_000
	sampleValues = 3   // of each column
	sampleCodes  = 150 // of each kind
)

// SampleRequest names a held file, or a sheet of it, and how to read it.
type SampleRequest struct {
	Import      catalog.Import
	Key         UploadKey
	File, Sheet int // from 0
	// Draft is a mapping in the making. Without a Table, or without Columns, those are guessed.
	Draft catalog.Mapping
}

var (
	errNoSuchFile = catalog.Errorf(catalog.NotFound, "That upload has no such file or sheet, or is no longer held.")
	errSampled    = errors.New("the sample is complete")
)

// Sample reads the start of an uploaded file for someone who is mapping it.
func (i Importer) Sample(ctx context.Context, request SampleRequest) (catalog.FileSample, error) {
	if request.File < 0 || request.File >= len(request.Import.Names) || !request.Import.Uploaded {
		return catalog.FileSample{}, errNoSuchFile
	}
	saved, err := i.Store.Mappings(ctx)
	if err != nil {
		return catalog.FileSample{}, err
	}
	spool, err := os.CreateTemp("", spoolPrefix)
	if err != nil {
		return catalog.FileSample{}, err
	}
	defer func() { _, _ = spool.Close(), os.Remove(spool.Name()) }()
	if err := i.spoolStart(ctx, request, spool); err != nil {
		return catalog.FileSample{}, err
	}
	s := sampler{
		SampleRequest: request, file: file{path: spool.Name(), name: request.Import.Names[request.File]}, mappings: mappings{saved: saved},
		options:  table.Options{Encoding: textEncoding(request.Import.Settings), Done: ctx.Done()},
		statuses: codeCounts{}, locations: codeCounts{}, libraries: codeCounts{},
	}
	if err := s.read(spool); err != nil {
		return catalog.FileSample{}, cmp.Or(ctx.Err(), badFile(s.file.name, err))
	}
	s.sample.Name = s.file.name
	s.sample.Statuses, s.sample.Locations, s.sample.Libraries = s.statuses.commonest(), s.locations.commonest(), s.libraries.commonest()
	s.sample.More = max(len(s.statuses), len(s.locations), len(s.libraries)) > sampleCodes
	return s.sample, nil
}

// spoolStart writes out the start of a held file, or all of a workbook, whose index is at its end.
func (i Importer) spoolStart(ctx context.Context, request SampleRequest, out io.Writer) error {
	workbook := false
	err := i.Store.EachHeldPiece(ctx, request.Import.ID, request.File, func(piece db.UploadPiece) error {
		content, err := request.Key.open(request.Import.ID, piece)
		if err != nil {
			return errOtherBrowser
		}
		workbook = workbook || piece.Piece == 0 && strings.HasPrefix(string(content), "PK")
		if piece.Piece == samplePieces && !workbook {
			return errSampled
		}
		_, err = out.Write(content)
		return err
	})
	if errors.Is(err, errSampled) {
		return nil
	}
	return err
}

// codeCounts counts the rows with each code.
type codeCounts map[string]catalog.CodeSample

func (counts codeCounts) add(code string, meaning catalog.StatusMeaning) {
	if code != "" && len(code) <= load.MaxCode {
		counts[code] = catalog.CodeSample{Code: code, Rows: counts[code].Rows + 1, Meaning: meaning}
	}
}

func (counts codeCounts) commonest() []catalog.CodeSample {
	codes := slices.SortedFunc(maps.Values(counts), func(a, b catalog.CodeSample) int {
		return cmp.Or(cmp.Compare(b.Rows, a.Rows), strings.Compare(a.Code, b.Code))
	})
	return codes[:min(len(codes), sampleCodes)]
}

type sampler struct {
	SampleRequest
	file     file
	options  table.Options
	mappings mappings

	sample                         catalog.FileSample
	statuses, locations, libraries codeCounts
}

func (s *sampler) read(spool *os.File) error {
	reading, meaning, err := marcOptions(s.Import.Settings)
	if err != nil {
		return err
	}
	if records, err := marc.NewReader(io.NewSectionReader(spool, 0, samplePieces*pieceBytes), reading); err == nil {
		s.readMARC(records, meaning)
		return nil
	}
	if findings, _ := counter.Survey(s.file.path, s.options); len(findings) > 0 { // The sample may end in the middle of a report.
		s.readCounter(findings)
		return nil
	}
	return s.readTable()
}

// startMapping begins the sample's mapping as any that is saved for the header.
func (s *sampler) startMapping(kind string, header []string) {
	if saved := s.mappings.savedFor(header); saved != nil {
		s.sample.Mapping = *saved
	}
	s.sample.Mapping.Table, s.sample.Mapping.Header = kind, header
}

func (s *sampler) addStatus(state bib.ItemState) {
	meaning, known := catalog.MeaningOfStatus(state.Text())
	if !known {
		meaning = ""
	}
	s.statuses.add(state.Status, meaning)
}

func (s *sampler) readMARC(records *marc.Reader, meaning bib.Options) {
	s.startMapping(catalog.MappingOfMARC, codesHeader(catalog.MappingOfMARC, meaning.Items.Tag()))
	meaning.Mapping = &catalog.Mapping{}
	for range sampleRows {
		entry, err := records.Next()
		if _, broken := errors.AsType[*marc.RecordError](err); err != nil && !broken {
			return
		}
		described, _ := bib.Describe(entry.Record, meaning) // A record that cannot be read has no items.
		for _, state := range described.ItemStates {
			s.addStatus(state)
		}
		for _, item := range described.Items {
			s.locations.add(item.Location, "")
			s.addLibraries(item.Owner, item.Library)
		}
	}
}

func (s *sampler) addLibraries(codes ...string) {
	slices.Sort(codes)
	for _, code := range slices.Compact(codes) {
		s.libraries.add(code, "")
	}
}

func (s *sampler) readCounter(findings []counter.Finding) {
	s.startMapping(catalog.MappingOfCounter, codesHeader(catalog.MappingOfCounter, ""))
	for _, found := range findings {
		// The import reports what is wrong with a report. Here it only ends the sample.
		_ = counter.Read(s.file.path, found.Sheet, s.options, func(report *counter.Report) error {
			return report.Counts(func(count catalog.OnlineCount) error {
				s.libraries.add(cmp.Or(count.Institution.Name, count.Institution.CustomerID), "")
				return nil
			}, func(counter.Rejection) error { return nil })
		})
	}
}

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
	for column, i := range l.at {
		s.sample.Mapping.Columns[l.header.Names[i]] = column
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
