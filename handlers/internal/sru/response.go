package sru

import (
	"encoding/xml"

	"laurel/handlers/internal/sru/internal/diagnostic"
)

const (
	version1Namespace = "http://www.loc.gov/zing/srw/"
	oasisNamespaces   = "http://docs.oasis-open.org/ns/search-ws/"
)

// response has the elements of every operation and version, in the order of their schemas.
type response struct {
	XMLName     xml.Name
	Version     string       `xml:"version"`
	Total       *int         `xml:"numberOfRecords"`
	Record      *record      `xml:"record"` // of an explain response
	Records     *records     `xml:"records"`
	Next        int          `xml:"nextRecordPosition,omitempty"`
	Diagnostics *diagnostics `xml:"diagnostics"`
	Precision   string       `xml:"resultCountPrecision,omitempty"`
}

type records struct {
	Records []*record `xml:"record"`
}

type record struct {
	Schema     string     `xml:"recordSchema"`
	Packing    string     `xml:"recordPacking,omitempty"`
	Escaping   string     `xml:"recordXMLEscaping,omitempty"`
	Data       recordData `xml:"recordData"`
	Identifier string     `xml:"recordIdentifier,omitempty"`
	Position   int        `xml:"recordPosition,omitempty"`
}

type recordData struct {
	XML  []byte `xml:",innerxml"`
	Text []byte `xml:",chardata"`
}

type diagnostics struct {
	Diagnostic struct {
		XMLName xml.Name
		*diagnostic.Error
	}
}

func newResponse(r request) *response {
	answer := &response{XMLName: xml.Name{Space: version1Namespace, Local: r.operation + "Response"}, Version: r.version}
	if r.version == version20 {
		answer.XMLName.Space = oasisNamespaces + "sruResponse"
		if r.operation == scan {
			answer.XMLName.Space = oasisNamespaces + "scan"
		}
	}
	if r.operation == searchRetrieve {
		answer.Total = new(0)
	}
	return answer
}

func (a *response) setTotal(version string, total int) {
	a.Total = &total
	if version == version20 {
		a.Precision = "info:srw/vocabulary/resultCountPrecision/1/exact"
	}
}

func (a *response) addRecord(entry *record) {
	if a.Records == nil {
		a.Records = &records{}
	}
	a.Records.Records = append(a.Records.Records, entry)
}

func (a *response) addDiagnostic(version string, refusal *diagnostic.Error) {
	name := xml.Name{Space: version1Namespace + "diagnostic/", Local: "diagnostic"}
	if version == version20 {
		name.Space = oasisNamespaces + "diagnostic"
	}
	a.Diagnostics = &diagnostics{}
	a.Diagnostics.Diagnostic.XMLName, a.Diagnostics.Diagnostic.Error = name, refusal
}

// record wraps an XML element as the request asked.
func (r request) record(schema string, content []byte) *record {
	entry, escaping := &record{Schema: schema, Data: recordData{XML: content}}, "xml"
	if r.escaped {
		entry.Data, escaping = recordData{Text: content}, "string"
	}
	if r.version == version20 {
		entry.Escaping = escaping
	} else {
		entry.Packing = escaping
	}
	return entry
}
