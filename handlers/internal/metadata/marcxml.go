// Package metadata writes a record as MARCXML or Dublin Core, for the protocols that carry records inside their own XML.
package metadata

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// Schema is an XML namespace and the address of its definition.
type Schema struct{ Namespace, Location string }

// MARCSchema is MARCXML's.
var MARCSchema = Schema{"http://www.loc.gov/MARC21/slim", "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"}

// Attributes tell a validator where the schema is.
func (s Schema) Attributes() []xml.Attr {
	return []xml.Attr{
		{Name: xml.Name{Local: "xmlns:xsi"}, Value: "http://www.w3.org/2001/XMLSchema-instance"},
		{Name: xml.Name{Local: "xsi:schemaLocation"}, Value: s.Namespace + " " + s.Location},
	}
}

type marcRecord struct {
	XMLName xml.Name       `xml:"http://www.loc.gov/MARC21/slim record"`
	Schema  []xml.Attr     `xml:",any,attr"`
	Leader  string         `xml:"leader"`
	Control []controlField `xml:"controlfield"`
	Data    []dataField    `xml:"datafield"`
}

type controlField struct {
	Tag   string `xml:"tag,attr"`
	Value string `xml:",chardata"`
}

type dataField struct {
	Tag       string     `xml:"tag,attr"`
	Ind1      string     `xml:"ind1,attr"`
	Ind2      string     `xml:"ind2,attr"`
	Subfields []subfield `xml:"subfield"`
}

type subfield struct {
	Code  string `xml:"code,attr"`
	Value string `xml:",chardata"`
}

// MARCXML is a record element with what patrons may see of the record and its copies. A harvester may refuse
// a whole response for one record that breaks the schema, so what the schema does not allow is blanked or left out.
func MARCXML(detail *catalog.Detail, tree catalog.Tree) ([]byte, error) {
	record, err := bib.ForExchange(detail, tree)
	if err != nil {
		return nil, fmt.Errorf("record %s: %w", detail.Record.Code, err)
	}
	out := marcRecord{Schema: MARCSchema.Attributes(), Leader: validLeader(record.Leader)}
	for _, field := range record.Fields {
		switch reserved := strings.HasPrefix(field.Tag, "00"); {
		case field.IsControl() && reserved && field.Tag != "000":
			out.Control = append(out.Control, controlField{field.Tag, field.Data})
		case !field.IsControl() && !reserved:
			if data := validField(field); len(data.Subfields) > 0 {
				out.Data = append(out.Data, data)
			}
		}
	}
	return xml.Marshal(out)
}

var notAlphanumeric = regexp.MustCompile(`[^0-9A-Za-z]`)

func validLeader(leader string) string {
	codes := func(from, to int) string {
		return fmt.Sprintf("%-*s", to-from, notAlphanumeric.ReplaceAllString(leader[from:to], " "))
	}
	kind := strings.Replace(codes(6, 7), " ", "a", 1)
	return "00000" + codes(5, 6) + kind + codes(7, 9) + "a2200000" + codes(17, 20) + "4500"
}

func validField(field marc.Field) dataField {
	data := dataField{Tag: field.Tag, Ind1: validIndicator(field.Ind1), Ind2: validIndicator(field.Ind2)}
	for code, value := range field.Subfields() {
		if code > ' ' && code <= '~' && code != '@' && code != '|' {
			data.Subfields = append(data.Subfields, subfield{string(rune(code)), value})
		}
	}
	return data
}

func validIndicator(c byte) string {
	if '0' <= c && c <= '9' || 'a' <= c && c <= 'z' {
		return string(rune(c))
	}
	return " "
}
