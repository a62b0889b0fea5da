package counter_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"laurel/db/dbtest"
	"laurel/jobs/ingest/counter"
)

// The samples do not differ: every figure is the same in all three forms. Each
// total is the sum of the TSV's Reporting_Period_Total column.
func TestOfficialSamplesAgreeInEveryForm(t *testing.T) {
	folder := dbtest.Data(t, "counter")
	for name, total := range map[string]int64{
		"r5/Sample-TR": 261, "r5/Sample-IR": 56, "r5/Sample-DR": 100068, "r5/Sample-TR_B1": 10, "r5/Sample-TR_J1": 77,
		"r51/TR_sample_r51": 1271663, "r51/IR_sample_r51": 2436375, "r51/DR_sample_r51": 3939418,
		"r51/TRB1_sample_r51": 28037, "r51/TRJ1_sample_r51": 12636,
	} {
		want := readFile(filepath.Join(folder, name+".tsv"))
		if want.total != total || len(want.remarks) != 1 {
			t.Errorf("%s.tsv: total %d, want %d; %q", name, want.total, total, want.remarks)
		}
		for _, form := range []string{".json", ".xlsx"} {
			if got := readFile(filepath.Join(folder, name+form)); got.String() != want.String() {
				t.Errorf("%s%s differs from the TSV: total %d, %q", name, form, got.total, got.remarks)
			}
		}
	}
}

func TestOtherFilesLoadOrNameTheCause(t *testing.T) {
	const platform, view = "error: PR is a platform report", "is not supported, since it shows only part of a report: download the "
	folder := dbtest.Data(t, "counter")
	for pattern, want := range map[string]struct {
		total  int64
		remark string
	}{
		"r5*/*PR*":                          {0, "PR is a platform report"},
		"r5*/*B3*":                          {0, view + "Title Report (TR)"},
		"vendor/*_PR_test.json":             {0, platform},
		"vendor/*_table_pr.csv":             {0, platform},
		"vendor/*_ir_m1.csv":                {0, view + "Item Report (IR)"},
		"vendor/*naked_error_3000.json":     {0, "error: the platform sent a SUSHI error instead of usage: exception 3000, Report Not Supported"},
		"vendor/*Central_exception.json":    {0, "exception 3030"},
		"vendor/*no_data.json":              {0, "shows no use"},
		"vendor/*ProQuestEbookCentral.json": {52, "limited to Data_Type=Book"},
		"vendor/*with_warning.json":         {46, "exception 3032"},
		"vendor/*partial_data1.json":        {50, "exception 3040, Partial Data Returned"},
		"vendor/*TR-tabs.tsv":               {228, "exception 3031"},
		"vendor/*Examples_TR.csv":           {1836, "TR (Release 5)"},
		"vendor/*_table_dr.csv":             {2224, "DR (Release 5)"},
		"vendor/*_tr_nature.json":           {231, "TR (Release 5)"},
		"vendor/*null-in-Item_ID.json":      {3, "TR (Release 5)"},
	} {
		paths, _ := filepath.Glob(filepath.Join(folder, pattern))
		if len(paths) == 0 {
			t.Errorf("no file is called %s", pattern)
		}
		for _, path := range paths {
			got := readFile(path)
			remarks := strings.Join(got.remarks, "\n")
			refused := strings.Contains(want.remark, "report") || strings.Contains(want.remark, "error")
			if got.total != want.total || !strings.Contains(remarks, want.remark) || strings.Contains(remarks, "error: ") != refused {
				t.Errorf("%s: total %d, want %d; %s", filepath.Base(path), got.total, want.total, remarks)
			}
		}
	}
}

// A reply in which Inspect found no items would be taken for a month without use.
func TestInspectFindsTheItemsOfEveryReportWithUse(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(dbtest.Data(t, "counter"), "*", "*.json"))
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		reply, err := counter.Inspect(bytes.NewReader(content), int64(len(content)))
		if total := readFile(path).total; total > 0 && (err != nil || !reply.HasItems) || !reply.IsReport && len(reply.Exceptions) == 0 {
			t.Errorf("%s, with a total of %d: %+v, %v", path, total, reply, err)
		}
	}
}
