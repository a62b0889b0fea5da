package table_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"laurel/jobs/ingest/table"
)

func hasID(h table.Header) bool { return h.Index("id") >= 0 }

func open(t testing.TB, content string, options table.Options) *table.Reader {
	t.Helper()
	r, err := table.NewReader(strings.NewReader(content), int64(len(content)), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// drain writes each row below the header as "line:cell|cell", a rejected one
// as "line:!", and an error that ends the file as itself.
func drain(r *table.Reader) string {
	if _, err := r.FindHeader(hasID); err != nil {
		return err.Error()
	}
	var out []string
	for {
		row, err := r.Next()
		switch bad, ok := errors.AsType[*table.RowError](err); {
		case ok:
			out = append(out, fmt.Sprintf("%d:!", bad.Line))
		case errors.Is(err, io.EOF):
			return strings.Join(out, " ")
		case err != nil:
			return err.Error()
		default:
			out = append(out, fmt.Sprintf("%d:%s", row.Line, strings.Join(row.Cells, "|")))
		}
	}
}

func encode(t testing.TB, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func gzipped(t testing.TB, text string) string {
	t.Helper()
	var buf bytes.Buffer
	w := gzip.NewWriter(&buf)
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		t.Fatal("cannot compress")
	}
	return buf.String()
}

func TestReadingStopsWhenCancelled(t *testing.T) {
	done := make(chan struct{})
	text := strings.NewReader("id,title\n" + strings.Repeat("\n", 8<<20))
	reader, err := table.NewReader(text, text.Size(), table.Options{Done: done})
	close(done)
	for err == nil {
		_, err = reader.Next()
	}
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	const clean = "id,title\n1,\"Brontë, C.\"\n2,Café’s\n"
	for name, content := range map[string]string{
		"clean":            clean,
		"no last line end": strings.TrimSuffix(clean, "\n"),
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-8 mark":       "\ufeff" + clean,
		"UTF-16LE":         encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
		"UTF-16BE":         encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"UTF-16 unmarked":  encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":     encode(t, charmap.Windows1252, clean),
		"mixed encodings":  "id,title\n1,\"Brontë, C.\"\n2,Caf\xe9\x92s\n",
		"decomposed":       "id,title\n1,\"Bronte\u0308, C.\"\n2,Cafe\u0301’s\n",
		"gzip":             gzipped(t, clean),
		"semicolons":       "id;title\n1;Brontë, C.\n2;Café’s\n",
		"tabs":             "id\ttitle\n1\tBrontë, C.\n2\tCafé’s\n",
		"bars":             "id|title\n1|Brontë, C.\n2|Café’s\n",
		"padding":          " ID , Title \n 1 , \"Brontë, C.\" \n\u00a02,Café’s\u200b\n",
		"kept as text":     "id,title\n=\"1\",\"Brontë, C.\"\n\"=\"\"2\"\"\",Café’s\n",
		"DOS end mark":     clean + "\x1a",
	} {
		if got, want := drain(open(t, content, table.Options{})), "2:1|Brontë, C. 3:2|Café’s"; got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestRows(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"sep line", "sep=;\nid;a,b,c\n1;x,y,z\n", "3:1|x,y,z"},
		{"title rows", "Loans, by branch, 2024\n\nRun on 1, 2, 3\nid;n\n1;2\n", "5:1|2"},
		{"one column", "id\n1\n2\n", "2:1 3:2"},
		{"blank rows and rules", "id,n\n---,---\n1,2\n,\n\n3,4\n", "3:1|2 6:3|4"},
		{"repeated header", "id,n\n1,2\n\ufeffID,N\n3,4\n", "2:1|2 4:3|4"},
		{"totals", "id,a,n\n1,x,2\nSubtotal,,2\n3,y,4\n,Total:,6\n(2 rows)\n", "2:1|x|2 4:3|y|4"},
		{"full totals row at the end", "id,n\n1,2\nTotal,2\n", "2:1|2"},
		{"a book called Total", "title,id\nTotal,7\nTotal Recall,8\n", "2:Total|7 3:Total Recall|8"},
		{"line break in a value", "id,a,b\n1,\"x\r\ny\",z\n2,v,w\n", "2:1|x\ny|z 4:2|v|w"},
		{"prose with as many commas as a row", "id,a,b\n1,x,\"One.\nTwo, three, four.\"\n", "2:1|x|One.\nTwo, three, four."},
		{"doubled quotes", "id,a\n1,\"say \"\"hi\"\"\"\n", `2:1|say "hi"`},
		{"inches", "id,a\n1,12\" single\n2,7\" single\n", `2:1|12" single 3:2|7" single`},
		{"opening quotation", "id,a\n1,\"Heroes\" and others\n", `2:1|"Heroes" and others`},
		{"unclosed to the end", "id,a\n1,\"x\n2,y\n3,z\n", "2:! 3:2|y 4:3|z"},
		{"unclosed until the next quoted value", "id,a\n1,\"x\n2,y\n3,\"z\"\n", "2:! 3:2|y 4:3|z"},
		{"two stray quotes", "id,a\n1,\"x\n2,y\n3,12\"\n4,z\n", `2:! 3:2|y 4:3|12" 5:4|z`},
		{"two stray quotes in a middle column", "id,a,b\n1,\"x,p\n2,12\",q\n", `2:! 3:2|12"|q`},
		{"rest of a broken value", "id,a,b\n1,\"x\nmore \"y\" text\n2,v,w\n", "2:! 3:! 4:2|v|w"},
		{"unquoted tabs", "id\ta\n1\t\"x\n2\ty\n", `2:1|"x 3:2|y`},
		{"too many cells", "id,a\n1,Austen, Jane\n2,y,,\n", "2:! 3:2|y||"},
		{"last cells left out", "id,a,b\n1,x\n2,y,z\n3,v", "2:1|x 3:2|y|z 4:3|v"},
		{"cut short", "id,a,b\n1,x,y\n2,x,y\n3,x", "2:1|x|y 3:2|x|y 4:!"},
		{"bad byte after a mark", "\ufeffid,a\n1,\xe9\n2,y\n", "2:! 3:2|y"},
		{"stray byte in UTF-8", "id,a\n1,Bront\xeb déjà à\n", "2:1|Brontë déjà à"},
		{"Windows-1252 that is partly valid UTF-8", "id,a\n1,\x84Fu\xdf\x93 \x97\x97\x97\x97\x97\x97\n", "2:1|„Fuß“ ——————"},
		{"NUL", "id,a\n1,x\x00y\n", "2:1|xy"},
		{"no header", "a,b\n1,2\n", table.ErrNoHeader.Error()},
		{"empty", "", table.ErrNoHeader.Error()},
	} {
		if got := drain(open(t, c.content, table.Options{})); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestUnclosedQuoteInALongFileCostsOneRow(t *testing.T) {
	const rows = 400_000
	r := open(t, "id,a\n0,\"x\n"+strings.Repeat("1,abcdefgh\r\n", rows), table.Options{})
	got := drain(r)
	if !strings.HasPrefix(got, "2:! 3:1|abcdefgh") || !strings.HasSuffix(got, fmt.Sprintf(" %d:1|abcdefgh", rows+2)) || strings.Count(got, "|") != rows {
		t.Errorf("read %d rows, ending %q", strings.Count(got, "|"), got[len(got)-30:])
	}
	if r.Progress() != 1 {
		t.Errorf("progress at the end is %v", r.Progress())
	}
}

func TestOtherCodePagesMustBeNamed(t *testing.T) {
	for name, c := range map[string]struct {
		encoding encoding.Encoding
		title    string
	}{"cp1251": {charmap.Windows1251, "Толстой"}, "shift_jis": {japanese.ShiftJIS, "源氏物語の世界"}, "gbk": {simplifiedchinese.GBK, "红楼梦"}} {
		content := encode(t, c.encoding, "id,title\n1,"+c.title+"\n")
		if got := drain(open(t, content, table.Options{})); !strings.Contains(got, "line 2") || !strings.Contains(got, "--encoding") {
			t.Errorf("%s, unnamed: %q", name, got)
		}
		if got := drain(open(t, content, table.Options{Encoding: name})); got != "2:1|"+c.title {
			t.Errorf("%s, named: %q", name, got)
		}
	}
}

func TestNoticesSayWhatWasAssumed(t *testing.T) {
	r := open(t, "id,a\n1,caf\xe9\nTotal,\n", table.Options{})
	drain(r)
	if n := r.Notices(); len(n) != 2 || !strings.Contains(n[0], "line 2 is not UTF-8") || !strings.Contains(n[1], "line 3") {
		t.Errorf("notices: %q", n)
	}
}

func TestRefusals(t *testing.T) {
	long := gzipped(t, "id,a\n"+strings.Repeat("1,2\n", 5000))
	for _, c := range []struct{ content, encoding, want string }{
		{"id,a\n1," + strings.Repeat("x", table.MaxRowBytes+1), "", "line 2 is longer than the limit of 1 MiB"},
		{"id,a\n" + strings.Repeat(",", table.MaxColumns), "", "line 2 has more than the limit of 16384 columns"},
		{long[:len(long)-6], "", "gzip file is damaged or cut short"},
		{"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x00\x01\x02\x03", "", "neither text nor an xlsx workbook"},
		{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "", "save it as .xlsx"},
		{"PK\x03\x04 and no more", "", "workbook is damaged"},
		{"id\n", "klingon", `unknown encoding "klingon"`},
	} {
		r, err := table.NewReader(strings.NewReader(c.content), int64(len(c.content)), table.Options{Encoding: c.encoding})
		got := fmt.Sprint(err)
		if err == nil {
			got = drain(r)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("got %.100q, want %q", got, c.want)
		}
	}
}

func TestHeaderNames(t *testing.T) {
	h := table.HeaderOf(table.Row{Cells: []string{"Item  Barcode:", "CALL_NUMBER", "Année", "barcode"}})
	got := []int{h.Index("barcode", "item barcode"), h.Index("call-number"), h.Index("annee"), h.Index("owner")}
	if want := []int{3, 1, 2, -1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestReadsBackWhatEncodingCSVWrites(t *testing.T) {
	cell := rapid.StringMatching(`([a-cé]([a-c ,;"\t|]{0,6}[a-c"])?|a(, b; c){0,3}\nx(, y; z){0,3}\nw)?`)
	rapid.Check(t, func(rt *rapid.T) {
		rows := rapid.SliceOfN(rapid.SliceOfN(cell, 2, 2), 1, 6).Draw(rt, "rows")
		var buf bytes.Buffer
		w := csv.NewWriter(&buf)
		w.Comma = rapid.SampledFrom([]rune{',', ';', '\t'}).Draw(rt, "separator")
		w.UseCRLF = rapid.Bool().Draw(rt, "crlf")
		all, line := [][]string{{"a", "b", "id"}}, 2
		var want []string
		for i, row := range rows {
			row = append(row, fmt.Sprint(i))
			all = append(all, row)
			want = append(want, fmt.Sprintf("%d:%s", line, strings.Join(row, "|")))
			line += 1 + strings.Count(row[0]+row[1], "\n")
		}
		if err := w.WriteAll(all); err != nil {
			rt.Fatal(err)
		}
		if got := drain(open(t, buf.String(), table.Options{})); got != strings.Join(want, " ") {
			rt.Fatalf("%q read as %q, want %q", buf.String(), got, want)
		}
	})
}

func FuzzReader(f *testing.F) {
	for _, seed := range []string{"id,a\n1,\"x\ny\"\nTotal,1\n", "sep=;\r\nid;b\r\n\"\xe9;\r", "\xff\xfei\x00d\x00", gzipped(f, "id\n1\n")} {
		f.Add(seed)
	}
	f.Fuzz(checkAnyContent)
}

// checkAnyContent holds the reader to its promises: it ends, lines only go
// forwards, and cells are text that PostgreSQL takes.
func checkAnyContent(t *testing.T, content string) {
	r, err := table.NewReader(strings.NewReader(content), int64(len(content)), table.Options{})
	if err != nil {
		return
	}
	_, _ = r.FindHeader(func(h table.Header) bool { return len(h.Keys) > 1 })
	for line := 0; ; {
		row, err := r.Next()
		if table.IsRowError(err) {
			continue
		}
		if err != nil {
			return
		}
		text := strings.Join(row.Cells, "|")
		if row.Line <= line || !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
			t.Fatalf("after line %d came line %d: %q", line, row.Line, text)
		}
		line = row.Line
	}
}

func BenchmarkLoanRow(b *testing.B) {
	const rows = 100_000
	content := "id,barcode,library,checkout,checkin,renewal\n" +
		strings.Repeat("1234567,31234000123456,BR1,2024-03-31 14:05:00+01,2024-04-14 09:30:00+01,f\n", rows)
	for b.Loop() {
		r := open(b, content, table.Options{})
		if _, err := r.FindHeader(hasID); err != nil {
			b.Fatal(err)
		}
		dates := r.Dates(chicago(b), "", 3, 4)
		for row, err := r.Next(); err == nil; row, err = r.Next() {
			_, badBarcode := table.Identifier(row.Get(1))
			_, badOut := dates.Parse(row.Get(3))
			_, badIn := dates.Parse(row.Get(4))
			_, badFlag := table.Bool(row.Get(5))
			if err := errors.Join(badBarcode, badOut, badIn, badFlag); err != nil {
				b.Fatal(err)
			}
		}
	}
	b.ReportMetric(float64(b.N)*rows/b.Elapsed().Seconds(), "rows/s")
}
