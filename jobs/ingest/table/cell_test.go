package table_test

import (
	"strings"
	"testing"

	"laurel/jobs/ingest/table"
)

func TestMissingValues(t *testing.T) {
	row := table.Row{Cells: []string{`\N`, "NULL", "0000-00-00 00:00:00", "None", "NA"}}
	var got, prose []string
	for column := -1; column <= len(row.Cells); column++ {
		got, prose = append(got, row.Get(column)), append(prose, row.Text(column))
	}
	if got := strings.Join(got, "|"); got != "|||||NA|" {
		t.Errorf("Get: %q", got)
	}
	if got := strings.Join(prose, "|"); got != "|||0000-00-00 00:00:00|None|NA|" {
		t.Errorf("Text: %q", got)
	}
}

func TestBool(t *testing.T) {
	for want, cells := range map[bool]string{true: "yes Y TRUE t 1 x Oui WAHR", false: "No n False F 0 non FALSCH"} {
		for cell := range strings.FieldsSeq(cells) {
			if got, err := table.Bool(cell); err != nil || got != want {
				t.Errorf("%q: %v, %v", cell, got, err)
			}
		}
	}
	if _, err := table.Bool("maybe"); err == nil {
		t.Error("maybe was taken")
	}
}

func TestIdentifier(t *testing.T) {
	for cell, want := range map[string]string{"'00123": "00123", "123.0": "123", "1E5": "1E5", "v1.0": "v1.0", "'t Hooft": "'t Hooft", "A+1": "A+1"} {
		if got, err := table.Identifier(cell); err != nil || got != want {
			t.Errorf("%q: %q, %v", cell, got, err)
		}
	}
	for _, cell := range []string{"3.12E+13", "3,12E+13", "9.78031e+12", "3E+13"} {
		if _, err := table.Identifier(cell); err == nil || !strings.Contains(err.Error(), cell) || !strings.Contains(err.Error(), "spreadsheet") {
			t.Errorf("%q: %v", cell, err)
		}
	}
}

func TestNumbers(t *testing.T) {
	commas, semicolons := open(t, "a,b\n", table.Options{}), open(t, "a;b\n", table.Options{})
	for cell, want := range map[string]float64{
		"4.5": 4.5, "4,5": 4.5, "-3": -3, "−3": -3, ".5": 0.5, "1,234.5": 1234.5, "1.234,5": 1234.5, "1\u00a0234,5": 1234.5,
		"1'234": 1234, "1.234.567": 1234567, "12,34,567": 1234567, "0,125": 0.125, "1E+3": 1000, "1,234": 1234, "1.234": 1.234,
	} {
		if got, err := commas.Number(cell); err != nil || got != want {
			t.Errorf("%q: %v, %v", cell, got, err)
		}
	}
	for _, cell := range []string{"", "-", "NaN", "Inf", "0x10", "1_0", "1,2,3", "1E999", "4 stars", "1,234", "1.234"} {
		if got, err := semicolons.Number(cell); err == nil {
			t.Errorf("%q read as %v", cell, got)
		}
	}
	for cell, want := range map[string]int64{"0": 0, "1,234": 1234, "1.234": 1234, "1 234": 1234, "12.0": 12, "12,00": 12} {
		if got, err := table.Count(cell); err != nil || got != want {
			t.Errorf("count %q: %v, %v", cell, got, err)
		}
	}
	for _, cell := range []string{"-1", "1.5", "99999999999999999999", ""} {
		if got, err := table.Count(cell); err == nil {
			t.Errorf("%q counted as %v", cell, got)
		}
	}
}
