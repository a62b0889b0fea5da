package counter

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"laurel/jobs/ingest/table"
)

var (
	olderRelease = regexp.MustCompile(`(?i)^\w+ Report \d\w*( \w+)? ?\(R([1-4])\)`)
	isoDate      = regexp.MustCompile(`\d{4}-\d\d(-\d\d)?`)
	// exceptionStart finds where one exception ends and the next begins.
	exceptionStart = regexp.MustCompile(`;\s*(\d+\s*:)`)
)

func (in input) readTable(visit visitor) error {
	rows, err := table.NewReader(in.data, in.size, in.options)
	if err != nil {
		return err
	}
	for more := true; more; more = rows.NextSheet() {
		h := header{sheet: rows.Sheet(), unit: "line"}
		if h.sheet != "" {
			h.unit = "row"
		}
		columns, err := rows.FindHeader(func(row table.Header) bool {
			h.note(row)
			return row.Index("Metric_Type") >= 0 && row.Index("Platform", "Reporting_Period_Total") >= 0
		})
		headless := errors.Is(err, table.ErrNoHeader)
		switch {
		case err != nil && !headless:
			return err
		case headless && columns.Line == 0 && h.sheet != "":
			continue
		case headless && slices.ContainsFunc(h.exceptions, exception.isStandard):
		case headless && (h.id == "" || h.release == ""):
			h.unreadable = ErrNotCounter
		case h.id == "" && h.release == "":
			h.unreadable = errors.New("this looks like a COUNTER report without the rows above its columns (Report_ID, Release): import the file as it was downloaded")
		}
		err = visit(h, func(s *sink) error {
			if !headless {
				return readRows(rows, columns, s)
			}
			// A report with no use may stop after its header.
			if filled := slices.DeleteFunc(columns.Keys, func(key string) bool { return key == "" }); len(filled) > 4 {
				return errors.New("the report has no row of column headings with Metric_Type in it")
			}
			return nil
		})
		if err != nil && h.sheet != "" {
			return fmt.Errorf("sheet %q: %w", h.sheet, err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// note takes what a row above the columns says.
func (h *header) note(row table.Header) {
	at := slices.IndexFunc(row.Names, func(cell string) bool { return cell != "" })
	if m := olderRelease.FindStringSubmatch(row.Names[at]); m != nil {
		h.id, h.release = m[0], m[2]
	}
	// A value that should have been quoted may have spread over several cells.
	values := slices.DeleteFunc(slices.Clone(row.Names[at+1:]), func(cell string) bool { return cell == "" })
	if len(values) == 0 {
		if bare := exceptionIn(row.Names[at]); bare.isStandard() && bare.text != "" && row.Line == 1 {
			h.exceptions = []exception{bare}
		}
		return
	}
	all := strings.Join(values, "; ")
	switch row.Keys[at] {
	case "reportid":
		h.id = values[0]
	case "release":
		h.release = values[0]
	case "createdby":
		h.createdBy = values[0]
	case "institutionname":
		h.institution = values[0]
	case "metrictypes":
		h.set("Metric_Type", all)
	case "reportfilters", "reportattributes":
		for setting := range strings.SplitSeq(all, ";") {
			if name, value, ok := strings.Cut(setting, "="); ok {
				h.set(name, value)
			}
		}
	case "reportingperiod":
		if dates := isoDate.FindAllString(all, -1); len(dates) == 2 {
			h.set("Begin_Date", slices.Min(dates))
			h.set("End_Date", slices.Max(dates))
		}
	case "exceptions", "exception":
		h.exceptions = nil
		for text := range strings.SplitSeq(exceptionStart.ReplaceAllString(all, "\x00$1"), "\x00") {
			h.exceptions = append(h.exceptions, exceptionIn(text))
		}
	}
}

func readRows(rows *table.Reader, columns table.Header, s *sink) error {
	l, layoutErr := layoutOf(columns, s.report.header)
	mismatches, firstMismatch := 0, 0
	for {
		row, err := rows.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		bad, oneRow := errors.AsType[*table.RowError](err)
		switch {
		case layoutErr != nil:
			// Only now, since a report with no rows needs no months.
			return layoutErr
		case oneRow:
			err = s.take(bad.Line, entry{}, errors.New(bad.Cause))
		case err == nil:
			e, addsUp, fault := l.read(row)
			if !addsUp {
				mismatches++
				if mismatches == 1 {
					firstMismatch = row.Line
				}
			}
			err = s.take(row.Line, e, fault)
		}
		if err != nil {
			return err
		}
	}
	s.notice(rows.Notices()...)
	if mismatches > 0 {
		s.notice(fmt.Sprintf("the months do not add up to Reporting_Period_Total on line %d (such rows: %d); the months were used", firstMismatch, mismatches))
	}
	return nil
}
