package marc_test

import (
	"archive/tar"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"laurel/jobs/ingest/marc"
)

func everyForm(t testing.TB, title string) map[marc.Form]string {
	return map[marc.Form]string{
		marc.ISO2709:  asISO(t, book("1", title), book("1", title)),
		marc.XML:      asXML(t, book("1", title), book("1", title)),
		marc.MarcEdit: marcEditRecord(title) + marcEditRecord(title),
		marc.JSON:     "[" + jsonRecord(title) + "," + jsonRecord(title) + "]",
	}
}

func TestEveryFormHoweverSaved(t *testing.T) {
	const title = "Łódź 東京"
	want := []marc.Record{book("1", title), book("1", title)}
	for form, file := range everyForm(t, title) {
		for _, saved := range []encoding.Encoding{
			encoding.Nop, unicode.UTF8BOM, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
			unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
			unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		} {
			encoded, err := saved.NewEncoder().String("\r\n" + file)
			check(t, err)
			for _, content := range []string{encoded, zipped(t, encoded)} {
				r, err := marc.NewReader(iotest.OneByteReader(strings.NewReader(content)), marc.Options{})
				check(t, err)
				got := read(content, marc.Options{})
				if r.Form() != form || !marc.Sniff([]byte(content)) || !reflect.DeepEqual(got.records, want) {
					t.Errorf("%s in %v: read as %s, giving %q", form, saved, r.Form(), got.records)
				}
				got.expect(t, expectation{titles: title + "|" + title})
			}
		}
	}
}

func TestOtherFilesAreNotMARC(t *testing.T) {
	var archive strings.Builder
	w, record := tar.NewWriter(&archive), titled('a', "A")
	check(t, w.WriteHeader(&tar.Header{Name: "a.mrc", Size: int64(len(record))}))
	_, err := io.WriteString(w, record)
	check(t, errors.Join(err, w.Close()))
	for _, file := range []string{
		"", "\n", "id,title\n12345,Emma\n", "31234000012345,r1,MAIN,450\n", "=SUM(A1),b\n", "<html><p>record</p></html>",
		`[{"name":"Most borrowed","scope":"ALL"}]`, `{"Report_Header":{}}`, zipped(t, "id,title\n"), archive.String(),
	} {
		if got := read(file, marc.Options{}); !errors.Is(got.fatal, marc.ErrNotMARC) || marc.Sniff([]byte(file)) {
			t.Errorf("%.40q: got %v", file, got.fatal)
		}
	}
}

func TestACutAnywhereIsFatal(t *testing.T) {
	forms := everyForm(t, "A")
	files := []string{strings.TrimSpace(forms[marc.XML]), forms[marc.JSON]}
	for _, file := range forms {
		files = append(files, zipped(t, file))
	}
	for _, file := range files {
		for end := 1; end < len(file); end++ {
			got := read(file[:end], marc.Options{})
			if !errors.Is(got.fatal, marc.ErrCutOff) && !errors.Is(got.fatal, marc.ErrNotMARC) || len(got.broken) > 0 {
				t.Fatalf("%q: fatal error %v, broken records %v", file[:end], got.fatal, got.broken)
			}
		}
	}
}

func TestFailureLateInALongFile(t *testing.T) {
	file := zipped(t, strings.Repeat(titled('a', "A"), 20000))
	if got := read(file[:len(file)-100], marc.Options{}); !errors.Is(got.fatal, marc.ErrCutOff) || len(got.broken) > 0 || len(got.records) == 0 {
		t.Errorf("cut: %d records, fatal error %v, broken records %v", len(got.records), got.fatal, got.broken)
	}
	if got := read(file[:len(file)-8]+"checksum", marc.Options{}); got.fatal == nil {
		t.Error("a wrong checksum went unnoticed")
	}
}

// endless repeats a text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i], e.at = e.text[e.at], (e.at+1)%len(e.text)
	}
	return len(p), nil
}

func TestARecordWithoutEndIsRefused(t *testing.T) {
	for _, c := range []struct{ start, repeated string }{
		{titled('a', "A")[:55], "x"},
		{"<record><leader>", "x"},
		{"<record><leader/>", `<controlfield tag="001">1</controlfield>`},
		{"<record><leader/><!--", "<<<<x"},
		{"=LDR  ", "x"},
		{"=LDR  x\n", "=500  \\\\$aA note that goes on\n"},
		{jsonRecord("A")[:60], "["},
	} {
		r, err := marc.NewReader(io.MultiReader(strings.NewReader(c.start), &endless{text: c.repeated}), marc.Options{})
		check(t, err)
		if _, err := r.Next(); err == nil || !strings.Contains(err.Error(), "limit of 16 MiB") {
			t.Errorf("%q: got %v", c.start, err)
		}
	}
}

func TestARecordCostsFewAllocations(t *testing.T) {
	for form, file := range everyForm(t, "Łódź") {
		if form == marc.JSON {
			continue
		}
		r, err := marc.NewReader(&endless{text: file}, marc.Options{})
		check(t, err)
		if n := testing.AllocsPerRun(100, func() { _, err = r.Next() }); n > 2 || err != nil {
			t.Errorf("%s: %v allocations a record, error %v", form, n, err)
		}
	}
}

func TestPackedFormIsStable(t *testing.T) {
	const stored = "\x01" + bookLeader + "001\x00\x00\x01" + "7" + "2451 \x11" + "\x1faEmma\x1fcA. Writer"
	if got := string(marc.Pack(book("7", "Emma"))); got != stored {
		t.Errorf("packed as %q", got)
	}
	for _, bad := range []string{"", stored[:20], stored[:27], stored[:len(stored)-1], "\x02" + stored[1:]} {
		if _, err := marc.Unpack([]byte(bad)); err == nil {
			t.Errorf("%q was unpacked", bad)
		}
	}
	huge := book("7", strings.Repeat("é", 1<<20))
	if got, err := marc.Unpack(marc.Pack(huge)); err != nil || !reflect.DeepEqual(got, huge) {
		t.Errorf("a large record changed; error %v", err)
	}
}
