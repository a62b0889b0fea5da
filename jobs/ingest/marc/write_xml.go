package marc

import (
	"bufio"
	"io"
	"strings"
)

var xmlEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;")

// XMLWriter writes records as a MARCXML collection.
type XMLWriter struct {
	w *bufio.Writer // keeps its first error, so only the last write of a call is checked
}

// NewXMLWriter begins a collection, which Close completes.
func NewXMLWriter(w io.Writer) *XMLWriter {
	x := &XMLWriter{bufio.NewWriter(w)}
	_ = x.put(`<?xml version="1.0" encoding="UTF-8"?>`+"\n"+`<collection xmlns="http://www.loc.gov/MARC21/slim">`+"\n", "")
	return x
}

// Write adds a record.
func (x *XMLWriter) Write(r Record) error {
	_ = x.put("<record>\n  <leader>", r.Leader, "</leader>\n")
	for _, f := range r.Fields {
		if f.IsControl() {
			_ = x.put(`  <controlfield tag="`, f.Tag, `">`, f.Data, "</controlfield>\n")
			continue
		}
		_ = x.put(`  <datafield tag="`, f.Tag, `" ind1="`, string(f.Ind1), `" ind2="`, string(f.Ind2), "\">\n")
		for code, value := range f.Subfields() {
			_ = x.put(`    <subfield code="`, string(code), `">`, value, "</subfield>\n")
		}
		_ = x.put("  </datafield>\n")
	}
	return x.put("</record>\n")
}

// Close completes the collection. It does not close the underlying writer.
func (x *XMLWriter) Close() error {
	_ = x.put("</collection>\n")
	return x.w.Flush()
}

// put writes markup and text by turns.
func (x *XMLWriter) put(parts ...string) (err error) {
	for i, part := range parts {
		if i%2 == 0 {
			_, err = x.w.WriteString(part)
		} else {
			_, err = xmlEscaper.WriteString(x.w, part)
		}
	}
	return err
}
