package table_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"laurel/jobs/ingest/table"
)

func saved(t *testing.T, book *excelize.File, steps ...error) string {
	t.Helper()
	buf, err := book.WriteToBuffer()
	if err := errors.Join(append(steps, err)...); err != nil {
		t.Fatal(err)
	}
	return buf.String()
}

func TestWorkbookCellsKeepTheirMeaning(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		style := func(code string) int {
			id, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
			if err != nil {
				t.Fatal(err)
			}
			return id
		}
		const s = "Sheet1"
		content := saved(t, book,
			book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
			book.SetCellStr(s, "A1", "Monthly report"),
			book.SetSheetRow(s, "B3", &[]string{"id", "when", "flag", "note"}),
			book.SetCellInt(s, "B4", 31234000123456), book.SetCellStyle(s, "B4", "B4", style("0.00E+00")),
			book.SetCellValue(s, "C4", time.Date(2024, 2, 1, 14, 5, 0, 0, time.UTC)),
			book.SetCellBool(s, "D4", true),
			book.SetCellRichText(s, "E4", []excelize.RichTextRun{{Text: " Two "}, {Text: "runs", Font: &excelize.Font{Bold: true}}}),
			book.SetCellInt(s, "B6", 123), book.SetCellStyle(s, "B6", "B6", style("000000")),
			book.SetCellValue(s, "C6", time.Date(2024, 2, 1, 0, 0, 0, 0, time.UTC)), book.SetCellStyle(s, "C6", "C6", style("[$-409]dd/mm/yy")),
			book.SetCellFloat(s, "E6", 0.1+0.7, 17, 64), book.SetCellStyle(s, "E6", "E6", style(`0.0 "days"`)),
			book.SetCellInt(s, "B7", 3123400012345678000), book.SetCellStr(s, "G7", "in the margin"),
		)
		want := "4:|31234000123456|2024-02-01 14:05:00|true|Two runs 6:|000123|2024-02-01||0.8 7:|3.123400012345678E+18|||||in the margin"
		if got := drain(open(t, content, table.Options{})); got != want {
			t.Errorf("from 1904 %v:\n got %q\nwant %q", from1904, got, want)
		}
	}
}

func TestVisibleSheetsAreReadInTurn(t *testing.T) {
	book := excelize.NewFile()
	for _, sheet := range []string{"Hidden", "Loans"} {
		if _, err := book.NewSheet(sheet); err != nil {
			t.Fatal(err)
		}
	}
	r := open(t, saved(t, book,
		book.SetCellStr("Sheet1", "A1", "Read me"),
		book.SetSheetCol("Hidden", "A1", &[]string{"id", "secret"}), book.SetSheetVisible("Hidden", false),
		book.SetSheetCol("Loans", "A1", &[]string{"id", "01/02/2024", "13/02/2024"}),
	), table.Options{})

	if _, err := r.FindHeader(hasID); !errors.Is(err, table.ErrNoHeader) || !r.NextSheet() || r.Sheet() != "Loans" {
		t.Fatalf("after the first sheet: %v, at %q", err, r.Sheet())
	}
	if _, err := r.FindHeader(hasID); err != nil {
		t.Fatal(err)
	}
	row, _ := r.Next()
	if got, err := r.Dates(time.UTC, "", 0).Parse(row.Get(0)); err != nil || got.Month() != time.February {
		t.Errorf("the order was not settled from the same sheet: %v, %v", got, err)
	}
	if r.NextSheet() {
		t.Errorf("went on to %q", r.Sheet())
	}
}

// handMade is the least workbook that holds the given sheet.
func handMade(t testing.TB, sheet string) string {
	t.Helper()
	var buf bytes.Buffer
	archive := zip.NewWriter(&buf)
	for name, content := range map[string]string{
		"xl/workbook.xml": `<workbook><sheets><sheet name="S" id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/>
			<Relationship Id="b" Type="x/sharedStrings" Target="t.xml"/></Relationships>`,
		"xl/t.xml": `<sst><si><t>id</t><rPh><t>reading</t></rPh></si><si><t>a_x000D_b</t></si></sst>`,
		"xl/s.xml": sheet,
	} {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = io.WriteString(part, content)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return buf.String()
}

const sheetStart = `<x:worksheet xmlns:x="x"><x:sheetData><x:row><x:c t="s"><x:v>0</x:v></x:c></x:row>`

func TestWorkbooksFromOtherPrograms(t *testing.T) {
	const end = `</x:sheetData></x:worksheet>`
	for sheet, want := range map[string]string{
		`<row><c t="inlineStr"><is><t>x</t></is></c><c><f>1+1</f><v>2</v></c><c t="s"><v>1</v></c></row>` + end: "2:x|2|ab",

		`<row><c t="s"><v>9</v></c></row>` + end:     "row 2: the workbook is damaged",
		`<row><c r="ZZZZ2"><v>1</v></c></row>` + end: "limit of 16384 columns",
		`<row><c><v>1</v></c></row>`:                 "damaged or cut short",

		`<row><c t="str"><v>` + strings.Repeat("x", 3*table.MaxRowBytes): "longer than the limit",
	} {
		if got := drain(open(t, handMade(t, sheetStart+sheet), table.Options{})); !strings.Contains(got, want) {
			t.Errorf("got %.100q, want %q", got, want)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(`<row r="1"><c r="A1" t="s"><v>0</v></c><c s="1"><v>2.5</v></c></row><row r="3"><c r="C3" t="inlineStr"><is><t>_x0041_</t></is></c></row>`)
	f.Fuzz(func(t *testing.T, sheet string) { checkAnyContent(t, handMade(t, sheet)) })
}
