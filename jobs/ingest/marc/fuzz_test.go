package marc_test

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"laurel/jobs/ingest/marc"
)

func FuzzISO(f *testing.F) {
	fuzzFiles(f, everyForm(f, "Łódź")[marc.ISO2709], titled(' ', "\xe2e\x1b$1!0!\x1b(B")+"\n"+iso(' ', "245Emma", "FMTBK"))
}

func FuzzXML(f *testing.F) {
	fuzzFiles(f, everyForm(f, "Łódź")[marc.XML], "<OAI-PMH><record><header/>"+xmlRecord("&#xE9;&amp;<![CDATA[<]]><!-- -->")+"</record></OAI-PMH>")
}

func FuzzMarcEdit(f *testing.F) {
	fuzzFiles(f, everyForm(f, "Łódź")[marc.MarcEdit], marcEditRecord("{acute}e{esc}(Nm{U+20AC}\nmore"))
}

func FuzzJSON(f *testing.F) {
	fuzzFiles(f, everyForm(f, "Łódź")[marc.JSON], jsonRecord(`\u00e9\"`)+"\n"+jsonRecord("A"))
}

func fuzzFiles(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		for _, record := range read(file, marc.Options{}).records {
			checkSound(t, record)
		}
	})
}

func FuzzMARC8(f *testing.F) {
	f.Add("\xe2e\xebt\xecs\x1b$1!0!{213021}\x1b)N\xed\x1bga\x1bs&#x20AC;{u12E8}")
	encoding, err := marc.ParseEncoding("marc-8")
	check(f, err)
	f.Fuzz(func(t *testing.T, text string) {
		for _, record := range read(titled(' ', text), marc.Options{Encoding: encoding}).records {
			checkSound(t, record)
		}
	})
}

func FuzzUnpack(f *testing.F) {
	f.Add(marc.Pack(book("1", "Emma")))
	f.Fuzz(func(t *testing.T, packed []byte) {
		if record, err := marc.Unpack(packed); err == nil {
			if again, err := marc.Unpack(marc.Pack(record)); err != nil || !reflect.DeepEqual(again, record) {
				t.Errorf("%q became %q, error %v", record, again, err)
			}
		}
	})
}

// checkSound tests what a Reader promises of every record: clean text that survives storage and export.
func checkSound(t *testing.T, record marc.Record) {
	t.Helper()
	texts := []string{record.Leader}
	for _, field := range record.Fields {
		texts = append(texts, field.Tag)
		if field.IsControl() {
			texts = append(texts, field.Data)
		}
		for code, value := range field.Subfields() {
			texts = append(texts, string([]byte{code}), value)
		}
	}
	for _, text := range texts {
		if !utf8.ValidString(text) || !norm.NFC.IsNormalString(text) || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' }) {
			t.Fatalf("unclean text %+q", text)
		}
	}
	if got, err := marc.Unpack(marc.Pack(record)); err != nil || !reflect.DeepEqual(got, record) {
		t.Fatalf("%q was stored as %q, error %v", record, got, err)
	}
	if got, err := marc.ParseXML([]byte(asXML(t, record))); err != nil || !reflect.DeepEqual(got.Record, record) {
		t.Fatalf("%q was exported as %q, error %v", record, got.Record, err)
	}
}
