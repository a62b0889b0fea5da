package counter

import (
	"errors"
	"fmt"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/table"
)

// header is what a report says of itself, in either form.
type header struct {
	id, release string
	createdBy   string
	institution string
	sheet, unit string
	// settings are its filters and attributes by normalised name, with several values joined by "|".
	settings   map[string]string
	exceptions []exception
	unreadable error // why the header could not be read
}

func (h header) setting(name string) string { return h.settings[table.Normalise(name)] }

func (h *header) set(name, value string) {
	if h.settings == nil {
		h.settings = map[string]string{}
	}
	h.settings[table.Normalise(name)] = strings.TrimSpace(value)
}

// only is the value of a filter that has exactly one, and so stands in for a missing column.
func (h header) only(filter string) string {
	if value := h.setting(filter); !strings.Contains(value, "|") && !strings.EqualFold(value, "all") {
		return value
	}
	return ""
}

// period is the months that the report was asked for, where it says.
func (h header) period() (first, last catalog.Month) {
	first, _ = monthIn(h.setting("Begin_Date"))
	last, _ = monthIn(h.setting("End_Date"))
	return first, last
}

var errNoMonths = errors.New("the report has no monthly columns, only totals for the whole period: " +
	"download it again with monthly details (without Exclude_Monthly_Details or Granularity=Totals)")

var fullReports = map[string]string{"TR": "Title Report (TR)", "IR": "Item Report (IR)", "DR": "Database Report (DR)"}

// accept names the report's type, or says why it cannot be used.
func (h header) accept() (catalog.ReportType, error) {
	kind := catalog.ReportType{Report: strings.ToUpper(term(h.id)), Release: releaseOf(h.release)}
	family, _, _ := strings.Cut(kind.Report, "_")
	first, last := h.period()
	var err error
	switch {
	case h.unreadable != nil:
		err = h.unreadable
	case kind.Report == "" && len(h.exceptions) > 0, kind.Release == "" && h.failure() != nil:
		return catalog.ReportType{}, h.failure()
	case kind.Report == "":
		err = errors.New("the report's header has no Report_ID")
	case kind.Release == "":
		err = errors.New("the report's header does not give its Release")
	case kind.Release != "5" && kind.Release != "5.1":
		err = fmt.Errorf("this is a COUNTER Release %s report: download the Title Report (TR) of Release 5 or 5.1 instead", kind.Release)
	case family == "PR":
		err = fmt.Errorf("%s is a platform report, which has no titles and overlaps the others: download the %s and, for searches, the %s instead",
			kind.Report, fullReports["TR"], fullReports["DR"])
	case fullReports[family] == "":
		err = fmt.Errorf("%s is not a standard COUNTER report: download the %s instead", kind.Report, fullReports["TR"])
	case kind.Report != family && kind.Report != "TR_B1" && kind.Report != "TR_J1":
		err = fmt.Errorf("the view %s is not supported, since it shows only part of a report: download the %s instead", kind.Report, fullReports[family])
	case strings.HasPrefix(strings.ToLower(h.setting("Granularity")), "total") && first != last:
		err = errNoMonths
	}
	return kind, err
}

// releaseOf reads a release as vendors and spreadsheets write it: 5.0, R5, 5,1, 5.0.2.
func releaseOf(text string) string {
	text = strings.ReplaceAll(strings.TrimLeft(firstText(text), "Rr"), ",", ".")
	major, rest, _ := strings.Cut(text, ".")
	minor, _, _ := strings.Cut(rest, ".")
	minor = strings.TrimRight(minor, "0")
	if minor == "" {
		return major
	}
	return major + "." + minor
}

func (h header) notices(kind catalog.ReportType) []string {
	var notices []string
	for _, e := range h.exceptions {
		notices = append(notices, "the platform notes: "+e.String())
	}
	if fullReports[kind.Report] == "" {
		return notices
	}
	return append(notices, h.filterNotices()...)
}
