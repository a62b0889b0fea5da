package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/counter"
)

// figuresPerAdvance is how many figures are read between reports of progress.
const figuresPerAdvance = 20_000

func recogniseCounter(s *session, f file) ([]part, error) {
	findings, err := counter.Survey(f.path, s.tableOptions())
	if err != nil {
		return nil, err
	}
	var parts []part
	var mapping *catalog.Mapping
	if len(findings) > 0 {
		mapping = s.mappings.forCodes(catalog.MappingOfCounter, "")
	}
	for _, found := range findings {
		name := sheetName(f, found.Sheet)
		switch {
		case found.Refusal == nil:
			parts = append(parts, part{kind: catalog.OnlineUse, read: func(ctx context.Context) error { return s.readCounter(ctx, f, found.Sheet, mapping) }})
		case errors.Is(found.Refusal, counter.ErrNotCounter):
			s.Notice(name + " was passed over: only the reports in a COUNTER workbook are read, so save any other table as a file of its own")
		default:
			parts = append(parts, s.refusedReport(name, found.Refusal))
		}
	}
	// A file that the user named must have at least one usable report.
	if !f.optional && len(parts) > 0 && allRefused(parts) {
		return nil, findings[slices.IndexFunc(findings, func(found counter.Finding) bool { return !errors.Is(found.Refusal, counter.ErrNotCounter) })].Refusal
	}
	return parts, nil
}

// refusedReport rejects one report without failing the import. Platforms send every type of report
// together, and those that cannot be used must not stop the others.
func (s *session) refusedReport(name string, why error) part {
	return part{kind: catalog.OnlineUse, refusal: badFile(name, why), read: func(ctx context.Context) error {
		return s.File(ctx, load.Input{Name: name, Format: "COUNTER report that cannot be used", Unit: "header"}, func(f *load.File) error {
			f.Reject(catalog.OnlineUse, 0, why.Error())
			return nil
		})
	}}
}

func (s *session) readCounter(ctx context.Context, f file, sheet string, mapping *catalog.Mapping) error {
	var failure error // already names the file
	err := counter.Read(f.path, sheet, s.tableOptions(), func(report *counter.Report) error {
		failure = s.readReport(ctx, f, report, mapping)
		return failure
	})
	if failure == nil && err != nil {
		return badFile(f.name, err)
	}
	return failure
}

func (s *session) readReport(ctx context.Context, from file, report *counter.Report, mapping *catalog.Mapping) error {
	input := load.Input{Name: sheetName(from, report.Sheet), Format: "COUNTER report", Unit: report.Unit, Kind: catalog.OnlineUse}
	if report.Report != "" {
		input.Format = "COUNTER " + report.String()
	}
	return s.File(ctx, input, func(f *load.File) error {
		library, err := f.LibraryID(ctx, "")
		if err != nil {
			return err
		}
		tree, err := db.ReadLibraries(ctx, s.Tx())
		if err != nil {
			return err
		}
		members := institutions{
			tree: tree, merged: s.MergedLibraries(), own: s.Settings().Library, mapping: mapping, found: map[catalog.Institution]reportedLibrary{},
		}
		s.Step(ctx, "Reading "+input.Name)
		stored, err := db.PutOnlineReport(ctx, s.Tx(), db.OnlineReport{
			ReportType: report.ReportType, Library: cmp.Or(library, s.Top().ID), Filter: report.Filter(),
			File: strings.ToValidUTF8(from.name, "?"), Imported: s.now,
			Counts: func(add func(catalog.OnlineCount) error) error {
				return s.readCounts(ctx, f, input.Name, report, func(count catalog.OnlineCount) error {
					if wanted := members.assign(&count); !wanted {
						return nil
					}
					return add(count)
				})
			},
		})
		if err != nil {
			return err
		}
		if library == 0 && len(members.notices) == 0 {
			f.Notice(fmt.Sprintf("no library was named (--library), so its use is that of %s", s.Top().Name))
		}
		for _, text := range slices.Concat(report.Notices(), members.notices, describeBatches(stored)) {
			f.Notice(s.redact(text))
		}
		tally := f.Tally(catalog.OnlineUse)
		for _, batch := range stored.Batches {
			switch batch.Change {
			case db.Added:
				tally.Added++
			case db.Updated:
				tally.Updated++
			case db.Unchanged:
				tally.Unchanged++
			}
		}
		return nil
	})
}

// readCounts tells a fault in the file, which the user can correct, from one in storing it.
func (s *session) readCounts(ctx context.Context, f *load.File, name string, report *counter.Report, add func(catalog.OnlineCount) error) error {
	var storing error
	var figures int64
	err := report.Counts(func(count catalog.OnlineCount) error {
		figures++
		if figures%figuresPerAdvance == 0 {
			s.Advance(ctx, catalog.ImportProgress{Step: "Reading " + name, Done: figures})
		}
		storing = errors.Join(ctx.Err(), add(count))
		return storing
	}, func(bad counter.Rejection) error {
		f.Reject(catalog.OnlineUse, bad.Place, bad.Cause)
		return nil
	})
	if err != nil && storing == nil {
		return badFile(name, err)
	}
	return err
}

// describeBatches says what a report covers and how much of it counts.
func describeBatches(stored db.StoredReport) []string {
	if len(stored.Batches) == 0 {
		return nil
	}
	var platforms, overriding []string
	for _, batch := range stored.Batches {
		platforms = append(platforms, batch.Platform)
		if batch.Carrier != batch.ID {
			overriding = append(overriding, batch.CarrierType.String())
		}
	}
	first, last := stored.Batches[0], stored.Batches[len(stored.Batches)-1]
	months := first.Month.Label()
	if last.Month != first.Month {
		months += " to " + last.Month.Label()
	}
	notices := []string{fmt.Sprintf("a batch for each month of use, %s, on %s", months, distinctList(platforms))}
	if len(overriding) > 0 {
		notices = append(notices, fmt.Sprintf("batches kept but overridden by %s: %d", distinctList(overriding), len(overriding)))
	}
	if len(stored.OnlyMetrics) > 0 {
		notices = append(notices, "the report has only "+distinctList(stored.OnlyMetrics)+", so it replaces only such use")
	}
	if stored.Parentless {
		notices = append(notices, "the report does not say which titles its items belong to, so a title report for the same months counts instead; "+
			"to use it, download it again with parent details")
	}
	if stored.Overridden > 0 {
		notices = append(notices, fmt.Sprintf("batches of other reports that these override: %d", stored.Overridden))
	}
	if stored.Unmatched > 0 && first.Report != "DR" {
		notices = append(notices, fmt.Sprintf("titles that match no record yet: %d of %d; their use is kept, and listed under Online use",
			stored.Unmatched, stored.Titles))
	}
	return notices
}

func distinctList(texts []string) string {
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(texts))), ", ")
}
