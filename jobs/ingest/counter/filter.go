package counter

import (
	"fmt"
	"slices"
	"strings"

	"laurel/db/catalog"
)

// titleFilters limit a report in ways that its stored figures do not show.
var titleFilters = []string{"Section_Type", "YOP", "Item_ID", "Database"}

// Filter is what the report was limited to. The filters of a view are part of its type.
func (r *Report) Filter() catalog.ReportFilter {
	if fullReports[r.Report] == "" {
		return catalog.ReportFilter{}
	}
	h := r.header
	return catalog.ReportFilter{
		Metrics: h.filter("Metric_Type"), DataTypes: h.filter("Data_Type"),
		AccessTypes: h.filter("Access_Type"), AccessMethods: h.filter("Access_Method"),
		SomeTitles: slices.ContainsFunc(titleFilters, func(name string) bool { return h.filter(name) != nil }),
	}
}

// filter is the values to which a dimension was limited, in lower case, or nil.
func (h header) filter(name string) []string {
	var values []string
	for value := range strings.FieldsFuncSeq(strings.ToLower(h.setting(name)), func(r rune) bool { return strings.ContainsRune("|;,", r) }) {
		if term(value) == "all" {
			return nil
		}
		if term(value) != "" {
			values = append(values, term(value))
		}
	}
	slices.Sort(values)
	return values
}

// filterNotices leave out the limits that most reports have: a list of metrics with requests in it, and regular use.
func (h header) filterNotices() []string {
	var notices []string
	for _, name := range slices.Concat([]string{"Metric_Type", "Data_Type", "Access_Type", "Access_Method"}, titleFilters) {
		values := h.filter(name)
		if values == nil || slices.Contains(values, "total_item_requests") || slices.Contains(values, "searches_regular") || slices.Contains(values, "regular") {
			continue
		}
		replaced := "such use"
		switch {
		case slices.Contains(titleFilters, name):
			replaced = "the use of the titles in it, where less is stored"
		case name == "Access_Type":
			replaced = "such use; a larger stored figure with no access type includes it, and stays"
		}
		notices = append(notices, fmt.Sprintf("the report is limited to %s=%s, so it replaces only %s", name, h.setting(name), replaced))
	}
	return notices
}
