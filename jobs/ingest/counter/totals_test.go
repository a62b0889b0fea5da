package counter

import "testing"

func TestRowsOfTotalsAreToldFromTitles(t *testing.T) {
	for name, want := range map[string]bool{
		"Total for all titles": true, "TOTALS:": true, "Grand Total": true, "All journals": true,
		"Total Recall": false, "All Books Are Good": false,
	} {
		var e entry
		e.item.name = name
		if e.isTotal() != want {
			t.Errorf("%q: is a total = %t, want %t", name, !want, want)
		}
	}
}
