package marc_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"laurel/jobs/ingest/marc"
)

const bookLeader = "00000nam a2200000 a 4500"

func book(id, title string) marc.Record {
	return marc.Record{Leader: bookLeader, Fields: []marc.Field{
		marc.Control("001", id),
		marc.Data("245", '1', ' ').With('a', title).With('c', "A. Writer"),
	}}
}

// iso lays out fields, each a tag and its bytes, with no check on their size or encoding.
func iso(coding byte, fields ...string) string {
	var directory, data strings.Builder
	for _, field := range fields {
		fmt.Fprintf(&directory, "%s%04d%05d", field[:3], len(field)-2, data.Len())
		data.WriteString(field[3:] + "\x1e")
	}
	base := 24 + directory.Len() + 1
	return fmt.Sprintf("%05dnam %c22%05d a 4500%s\x1e%s\x1d", (base+data.Len()+1)%100000, coding, base, &directory, &data)
}

// titled is an ISO 2709 record with the title's bytes as given.
func titled(coding byte, title string) string { return iso(coding, "0011", "24510\x1fa"+title) }

func asXML(t testing.TB, records ...marc.Record) string {
	var out strings.Builder
	w := marc.NewXMLWriter(&out)
	for _, record := range records {
		check(t, w.Write(record))
	}
	check(t, w.Close())
	return out.String()
}

func asISO(t testing.TB, records ...marc.Record) string {
	var out strings.Builder
	w := marc.NewISOWriter(&out)
	for _, record := range records {
		check(t, w.Write(record))
	}
	return out.String()
}

func zipped(t testing.TB, text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := io.WriteString(w, text)
	check(t, errors.Join(err, w.Close()))
	return out.String()
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// outcome is all that a Reader made of a file.
type outcome struct {
	records []marc.Record
	places  []marc.Place
	notices []string
	broken  []*marc.RecordError
	fatal   error
}

func read(file string, options marc.Options) outcome {
	var o outcome
	r, err := marc.NewReader(strings.NewReader(file), options)
	for o.fatal = err; o.fatal == nil; {
		entry, err := r.Next()
		broken, isBroken := errors.AsType[*marc.RecordError](err)
		switch {
		case errors.Is(err, io.EOF):
			return o
		case isBroken:
			o.broken = append(o.broken, broken)
		case err != nil:
			o.fatal = err
		default:
			o.records, o.places = append(o.records, entry.Record), append(o.places, entry.Place)
			o.notices = append(o.notices, entry.Notices...)
		}
	}
	return o
}

func (o outcome) titles() string {
	var titles []string
	for _, record := range o.records {
		titles = append(titles, record.First("245").Get('a'))
	}
	return strings.Join(titles, "|")
}

// expectation is an outcome in brief. Its texts are parts of the messages; empty means none.
type expectation struct{ titles, notice, broken, fatal string }

func (o outcome) expect(t *testing.T, want expectation) {
	t.Helper()
	if got := o.titles(); got != want.titles {
		t.Errorf("titles = %.200q, want %.200q", got, want.titles)
	}
	if !slices.ContainsFunc(o.notices, func(n string) bool { return want.notice != "" && strings.Contains(n, want.notice) }) &&
		(want.notice != "" || len(o.notices) > 0) {
		t.Errorf("notices = %q, want %q", o.notices, want.notice)
	}
	if want.broken == "" && len(o.broken) > 0 ||
		want.broken != "" && (len(o.broken) != 1 || !strings.Contains(o.broken[0].Error(), want.broken)) {
		t.Errorf("broken records = %q, want %q", o.broken, want.broken)
	}
	if (o.fatal == nil) != (want.fatal == "") || o.fatal != nil && !strings.Contains(o.fatal.Error(), want.fatal) {
		t.Errorf("fatal error = %v, want %q", o.fatal, want.fatal)
	}
}

// fileCases maps the name of a case to a file and what should come of it.
type fileCases map[string]struct {
	file string
	want expectation
}

func (cases fileCases) run(t *testing.T) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) { read(c.file, marc.Options{}).expect(t, c.want) })
	}
}
