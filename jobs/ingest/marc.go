package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/internal/bounded"
	"laurel/jobs/ingest/marc"
)

func recogniseMARC(s *session, f file) ([]part, error) {
	opened, err := os.Open(f.path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = opened.Close() }()
	head, err := io.ReadAll(io.LimitReader(opened, marc.SniffLength))
	if err != nil || !marc.Sniff(head) {
		return nil, err
	}
	reading, meaning, err := s.marcOptions()
	return []part{{kind: catalog.Records, precedence: 1, read: func(ctx context.Context) error { return s.readMARC(ctx, f, reading, meaning) }}}, err
}

func (s *session) marcOptions() (marc.Options, bib.Options, error) {
	reading, meaning, err := marcOptions(s.Settings())
	meaning.Zone, meaning.Now, meaning.Mapping = s.zone, s.now, s.mappings.forCodes(catalog.MappingOfMARC, meaning.Items.Tag())
	return reading, meaning, err
}

func (s *session) readMARC(ctx context.Context, from file, reading marc.Options, meaning bib.Options) error {
	opened, err := os.Open(from.path)
	if err != nil {
		return badFile(from.name, err)
	}
	defer func() { _ = opened.Close() }()
	info, err := opened.Stat()
	if err != nil {
		return badFile(from.name, err)
	}
	p := &marcParser{file: io.NewSectionReader(bounded.Cancellable(opened, s.done), 0, info.Size()), meaning: meaning, settings: s.Settings()}
	if p.reader, err = marc.NewReader(p.file, reading); err != nil {
		return badFile(from.name, err)
	}
	input := load.Input{Name: from.name, Format: fmt.Sprintf("MARC records (%s)", p.reader.Form()), Unit: "record", Kind: catalog.Records, KeepCreated: true}
	input.Incidental = []catalog.DataKind{catalog.LoanCounts}
	input.Identify = func(packed []byte) string {
		record, err := marc.Unpack(packed)
		if err != nil {
			return ""
		}
		described, _ := bib.Describe(record, meaning) // It has no id after an error.
		return described.Record.Code
	}
	return s.File(ctx, input, func(f *load.File) error {
		if err := s.stream(ctx, f, from.name, p); err != nil {
			return err
		}
		if tag := meaning.Items.Tag(); tag != "" && !p.hasItems {
			f.Notice(fmt.Sprintf("no record has an item in field %s, which --item-field names", tag))
		}
		if meaning.Mapping != nil && p.hasItems {
			f.Notice(mappingNotice(meaning.Mapping))
		}
		return p.harvest.finish(ctx, f)
	})
}

type marcParser struct {
	file     *io.SectionReader
	hasItems bool
	reader   *marc.Reader
	meaning  bib.Options
	settings catalog.ImportSettings
	harvest  harvest
}

func (p *marcParser) progress() float64 {
	read, err := p.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return 0
	}
	return min(1, float64(read)/float64(p.file.Size()))
}

func (p *marcParser) next() (step, int, error) {
	entry, err := p.reader.Next()
	if broken, ok := errors.AsType[*marc.RecordError](err); ok {
		if p.settings.Replace && errors.Is(err, marc.ErrCutOff) {
			return nil, 0, fmt.Errorf("%w, so it cannot replace the catalogue", err)
		}
		if gone, ok := errors.AsType[marc.Deletion](err); ok {
			p.harvest.noteDeletion(gone.Identifier, broken.Place.Number)
			return func(context.Context, *load.File) error { return nil }, 0, nil
		}
		return leaveOut(broken.Place, broken.Err), 0, nil
	}
	if err != nil {
		return nil, 0, err
	}
	if bib.IsAuthority(entry.Record) {
		return readAuthority(entry)
	}
	described, err := bib.Describe(withLinkOwner(entry.Record, p.settings.Library), p.meaning)
	if err != nil {
		return leaveOut(entry.Place, err), 0, nil
	}
	p.harvest.noteRecord(entry.Identifier, described.Record.Code)
	p.hasItems = p.hasItems || len(described.Items) > 0
	return storeDescribed(entry, described, p.meaning), 3 * len(described.Record.MARC), nil
}

// storeDescribed is the step for a record with its items, and any counts of their loans.
func storeDescribed(entry marc.Entry, described bib.Described, meaning bib.Options) step {
	place, store := entry.Place.Number, storeRecord(entry.Place.Number, described, entry.Notices)
	var counts []load.LoanCount
	for _, loans := range described.ItemLoans {
		counts = append(counts, totalsAsCounts(load.Subject{Barcode: loans.Barcode}, meaning.Now.In(meaning.Zone),
			int64(loans.Lifetime), int64(loans.ThisYear), int64(loans.LastYear))...)
	}
	if counts == nil {
		return store
	}
	return inSequence([]step{store, func(ctx context.Context, f *load.File) error { return storeLoanCounts(ctx, f, place, counts) }})
}

// leaveOut is the step for a record that is broken, or of no use to a catalogue.
func leaveOut(place marc.Place, err error) step {
	if errors.Is(err, marc.ErrSkipped) {
		return notice(err.Error())
	}
	if place.Line > 0 {
		return reject(catalog.Records, place.Number, "", fmt.Sprintf("%v (it begins on line %d)", err, place.Line))
	}
	return reject(catalog.Records, place.Number, "", fmt.Sprintf("%v (it begins at byte %d)", err, place.Offset))
}

func storeRecord(place int, described bib.Described, notices []string) step {
	return func(ctx context.Context, f *load.File) error {
		for _, text := range slices.Concat(notices, described.Notices) {
			f.Notice(text)
		}
		for _, err := range described.ItemErrors {
			f.Reject(catalog.Items, place, err.Error())
		}
		return f.Record(ctx, place, load.Record{
			Record: described.Record, Items: described.Items, LifetimeLoans: described.LifetimeLoans, FormerCode: described.FormerID,
		})
	}
}

// withLinkOwner gives links that have no library to one. It is written into the record, so that an export keeps it.
func withLinkOwner(record marc.Record, library string) marc.Record {
	if strings.TrimSpace(library) == "" {
		return record
	}
	for i, field := range record.Fields {
		if field.Tag == "856" && field.Get('9') == "" {
			record.Fields[i] = field.With('9', library)
		}
	}
	return record
}
