package oai

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"regexp"
	"strings"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/connection"
	"laurel/jobs/ingest"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// store imports the latest version of each record in a download. If that is complete, what it lacks is removed.
func (h *harvester) store(ctx context.Context, run *connection.Run, im *load.Import, d *download, complete bool) error {
	writer, err := ingest.Importer{Store: run.Store, Zone: run.Zone, Now: run.Now}.MARCWriter(ctx, im)
	if err != nil {
		return err
	}
	input := load.Input{Name: h.name, Format: "OAI-PMH (" + d.prefix + ")", Unit: "record", Kind: catalog.Records, KeepCreated: true}
	return im.File(ctx, input, func(f *load.File) error {
		s := storer{file: f, writer: writer, harvest: f.Harvest(h.name), dublinCore: d.dublinCore}
		number := 0
		for page := 1; page <= d.pages; page++ {
			document, err := os.ReadFile(d.path(page))
			if err != nil {
				return err
			}
			response, err := marc.ParseOAI(document)
			if err != nil {
				return err
			}
			for _, record := range response.Records {
				number++
				if record.Identifier != "" && d.latest[keyOf(record)].number != number {
					continue
				}
				if err := s.store(ctx, number, record); err != nil {
					return err
				}
			}
			im.Advance(ctx, catalog.ImportProgress{Step: "Reading the harvest", Done: int64(number), Total: int64(d.records)})
		}
		// The cursor must not pass records that would be read with other settings.
		if s.stored == 0 && s.unreadable > 0 && complete {
			return catalog.Errorf(catalog.Invalid, "none of the records under the prefix %s could be read; the last: %v", d.prefix, s.cause)
		}
		if err := s.harvest.Finish(ctx, complete && !s.unidentified); err != nil {
			return err
		}
		return nameLibraries(ctx, f, d.setNames)
	})
}

type storer struct {
	file       *load.File
	writer     ingest.MARCWriter
	harvest    *load.Harvest
	dublinCore bool

	stored, unreadable int
	cause              error // of the last that was unreadable
	unidentified       bool  // a record had no identifier, and so may be any of those that seem to have gone
}

func (s *storer) store(ctx context.Context, number int, record marc.OAIRecord) error {
	identifier := record.Identifier
	if identifier == "" || len(identifier) > load.MaxOAIIdentifier {
		s.unidentified = s.unidentified || identifier == ""
		s.file.Reject(catalog.Records, number, fmt.Sprintf("its header has no identifier, or one longer than %d bytes", load.MaxOAIIdentifier))
		return nil
	}
	if record.Deleted {
		return s.harvest.Deleted(ctx, identifier)
	}
	entry, described, err := s.read(record)
	switch {
	case errors.Is(err, marc.ErrSkipped):
		s.file.Notice(err.Error())
		return s.harvest.Unreadable(ctx, identifier)
	case err != nil:
		s.unreadable, s.cause = s.unreadable+1, err
		s.file.Reject(catalog.Records, number, fmt.Sprintf("%v (its identifier is %q)", err, identifier))
		return s.harvest.Unreadable(ctx, identifier)
	case described.Record.Deleted:
		return s.harvest.Deleted(ctx, identifier)
	}
	s.stored++
	entry.Place.Number = number
	if err := s.writer.Write(ctx, s.file, entry, described); err != nil {
		return err
	}
	return s.harvest.Stored(ctx, identifier, described.Record.Code, len(described.Items) > 0)
}

func (s *storer) read(record marc.OAIRecord) (entry marc.Entry, described bib.Described, err error) {
	id := localID(record.Identifier)
	switch {
	case len(record.Metadata) == 0:
		err = errors.New("it has no metadata")
	case s.dublinCore:
		entry, err = readDublinCore(record.Metadata, id)
	default:
		entry, err = marc.ParseXML(record.Metadata)
	}
	if err == nil {
		described, err = s.writer.Describe(bib.WithDefaultID(entry.Record, id))
	}
	return entry, described, err
}

var oaiScheme = regexp.MustCompile(`^oai:[^:]+:(.+)$`)

// localID is the id for a record that has none of its own: 123 for oai:library.example.org:123.
func localID(identifier string) string {
	match := oaiScheme.FindStringSubmatch(identifier)
	if match == nil {
		return identifier
	}
	if plain, err := url.PathUnescape(match[1]); err == nil {
		return strings.ToValidUTF8(plain, "\uFFFD")
	}
	return match[1]
}
