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
