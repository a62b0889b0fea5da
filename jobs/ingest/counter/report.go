// Package counter reads COUNTER Release 5 and 5.1 usage reports, as JSON, TSV,
// CSV or xlsx, as a stream of monthly figures. What those mean for interest is
// decided by the definitions in the database.
package counter

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/internal/bounded"
	"laurel/jobs/ingest/table"
)

// ErrNotCounter means that a file holds no COUNTER report.
var ErrNotCounter = errors.New("this is not a COUNTER report")

// Report is a report whose header has been read and accepted.
type Report struct {
	// ReportType is empty where a platform sent only a notice that there was no use.
	catalog.ReportType
	// Sheet is where it is in a workbook.
	Sheet string
	// Unit is what the place of a Rejection counts: "line", "row" or "item".
	Unit string

	header  header
	notices []string
	figures func(*sink) error
}

// Rejection is a row or item that could not be read.
type Rejection struct {
	Place int // in the report's Unit
	Cause string
}

// Finding is what a text file, or one sheet of a workbook, holds.
type Finding struct {
	Sheet string
	// Refusal says why it cannot be used, and what to get instead. It is
	// ErrNotCounter for a sheet that has something other than a report.
	Refusal error
}

// Survey reads the headers of a file's reports, of any release or type; the
// exception that a platform sent instead of one counts too. It finds nothing
// in a file that has no report, and fails for one that is damaged.
func Survey(path string, options table.Options) ([]Finding, error) {
	var found []Finding
	recognised := false
	err := read(path, options, func(h header, _ func(*sink) error) error {
		_, refusal := h.accept()
		found = append(found, Finding{h.sheet, refusal})
		if errors.Is(refusal, ErrNotCounter) {
			return nil
		}
		recognised = true
		return h.unreadable
	})
	if !recognised {
		return nil, nil
	}
	return found, err
}

// Read calls visit with the report on a sheet, which is "" in a text file.
// A report that cannot be used is an error saying what to get instead.
func Read(path, sheet string, options table.Options, visit func(*Report) error) error {
	return read(path, options, func(h header, figures func(*sink) error) error {
		if h.sheet != sheet {
			return nil
		}
		kind, err := h.accept()
		if err == nil {
			err = visit(&Report{ReportType: kind, Sheet: h.sheet, Unit: h.unit, header: h, notices: h.notices(kind), figures: figures})
		}
		return err
	})
}

// visitor is given each header that is found, and a function that reads the figures below it.
type visitor func(h header, figures func(*sink) error) error

func read(path string, options table.Options, visit visitor) (err error) {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return input{bounded.Cancellable(file, options.Done), info.Size(), options}.read(visit)
}

// input is a file that can be read more than once.
type input struct {
	data    io.ReaderAt
	size    int64
	options table.Options
}

func (in input) read(visit visitor) error {
	if in.isJSON() {
		return in.readJSON(visit)
	}
	return in.readTable(visit)
}

// Counts calls add with each figure other than zero, and reject with each row
// or item that cannot be read. It may be called once, before visit returns.
func (r *Report) Counts(add func(catalog.OnlineCount) error, reject func(Rejection) error) error {
	s := &sink{report: r, add: add, reject: reject}
	if err := r.figures(s); err != nil {
		return err
	}
	if s.totals > 0 {
		s.notice(fmt.Sprintf("rows of totals, which were passed over: %d", s.totals))
	}
	if s.added == 0 && s.rejected == 0 {
		if err := r.header.failure(); err != nil {
			return err
		}
		r.notices = append(r.notices, "the report shows no use, so nothing was changed")
	}
	return nil
}

// Notices are what staff should know about the report, complete once Counts has returned.
func (r *Report) Notices() []string { return r.notices }

// entry is a row or item of any release and form.
type entry struct {
	platform     string
	item, parent work
	dataType     string
	accessType   string
	accessMethod string
	figures      []figure

	institution, customerID string
}

// totalLabel is what vendors call the row that adds up the others, as Release 4 required.
var totalLabel = regexp.MustCompile(`(?i)^((grand |report |overall |sub-?)?totals?( (for|of|across) all \w+( \w+)?| all \w+)?|all (titles|items|journals|books|databases|platforms|institutions)):?$`)

// isTotal tells a row of totals from a title called Total, which has an identifier or a data type.
func (e entry) isTotal() bool {
	name := firstText(e.item.name, e.platform)
	return totalLabel.MatchString(name) && len(e.item.identifiers) == 0 && (e.dataType == "" || strings.Contains(name, " ")) ||
		totalLabel.MatchString(e.institution)
}

type figure struct {
	month  catalog.Month
	metric string
	count  int64
}

// sink checks entries and passes their figures on.
type sink struct {
	report          *Report
	add             func(catalog.OnlineCount) error
	reject          func(Rejection) error
	added, rejected int
	totals          int // rows of them
}

// maxLabel bounds platforms and dimensions, which are keys in the database.
const maxLabel = 200

// take passes on all of an entry's figures or, if it has a fault, none.
func (s *sink) take(place int, e entry, fault error) error {
	if e.isTotal() {
		s.totals++
		return nil
	}
	h := s.report.header
	count := catalog.OnlineCount{
		Platform:     firstText(e.platform, h.only("Platform"), h.createdBy),
		DataType:     term(firstText(e.dataType, h.only("Data_Type"))),
		AccessType:   term(firstText(e.accessType, h.only("Access_Type"))),
		AccessMethod: term(firstText(e.accessMethod, h.only("Access_Method"))),
	}
	// The report's own institution is whichever library it is imported for.
	if name := firstText(e.institution); name == "" || !strings.EqualFold(name, firstText(h.institution)) {
		count.Institution = catalog.Institution{Name: name, CustomerID: firstText(e.customerID)}
	}
	if fault == nil {
		count.Title, fault = titleOf(e.item, e.parent, count.DataType)
	}
	switch {
	case fault != nil:
	case count.Platform == "":
		fault = errors.New("it names no platform")
	case slices.ContainsFunc(e.figures, func(f figure) bool { return term(f.metric) == "" }):
		fault = errors.New("it has no Metric_Type")
	case max(len(count.Platform), len(count.DataType), len(count.AccessType), len(count.AccessMethod)) > maxLabel:
		fault = fmt.Errorf("its platform, data type, access type or access method is longer than %d bytes", maxLabel)
	}
	if fault != nil {
		s.rejected++
		return s.reject(Rejection{place, fault.Error()})
	}
	for _, f := range e.figures {
		if f.count == 0 {
			continue
		}
		count.Month, count.Metric, count.Count = f.month, term(f.metric), f.count
		s.added++
		if err := s.add(count); err != nil {
			return err
		}
	}
	return nil
}

func (s *sink) notice(text ...string) { s.report.notices = append(s.report.notices, text...) }

// firstText is the first text that is not blank, with its spacing made regular.
func firstText(texts ...string) string {
	for _, text := range texts {
		text = strings.Join(strings.Fields(table.Trim(text)), " ")
		if text != "" {
			return text
		}
	}
	return ""
}

// term writes one of COUNTER's controlled values with its underscores.
func term(value string) string { return strings.ReplaceAll(firstText(value), " ", "_") }
