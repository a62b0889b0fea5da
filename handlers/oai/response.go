package oai

import (
	"encoding/xml"
	"fmt"

	"laurel/handlers/internal/metadata"
)

var (
	protocolSchema = metadata.Schema{
		Namespace: "http://www.openarchives.org/OAI/2.0/", Location: "http://www.openarchives.org/OAI/2.0/OAI-PMH.xsd",
	}
	identifierSchema = metadata.Schema{
		Namespace: "http://www.openarchives.org/OAI/2.0/oai-identifier", Location: "http://www.openarchives.org/OAI/2.0/oai-identifier.xsd",
	}
)

// response has an error, or the element of its verb.
type response struct {
	XMLName xml.Name   `xml:"http://www.openarchives.org/OAI/2.0/ OAI-PMH"`
	Schema  []xml.Attr `xml:",any,attr"`
	Date    string     `xml:"responseDate"`
	Request struct {
		Arguments []xml.Attr `xml:",any,attr"`
		URL       string     `xml:",chardata"`
	} `xml:"request"`

	Error       *protocolError `xml:"error"`
	Identify    *identity      `xml:"Identify"`
	Formats     *formatList    `xml:"ListMetadataFormats"`
	Sets        *setList       `xml:"ListSets"`
	Record      *list          `xml:"GetRecord"`
	Identifiers *list          `xml:"ListIdentifiers"`
	Records     *list          `xml:"ListRecords"`
}

type errorCode string

// The protocol's other two errors cannot arise: every record has every format, and the top library is always a set.
const (
	badVerb                 errorCode = "badVerb"
	badArgument             errorCode = "badArgument"
	badResumptionToken      errorCode = "badResumptionToken"
	cannotDisseminateFormat errorCode = "cannotDisseminateFormat"
	idDoesNotExist          errorCode = "idDoesNotExist"
	noRecordsMatch          errorCode = "noRecordsMatch"
)

type protocolError struct {
	Code    errorCode `xml:"code,attr"`
	Message string    `xml:",chardata"`
}

func (e *protocolError) Error() string { return e.Message }

func refuse(code errorCode, format string, args ...any) error {
	return &protocolError{code, fmt.Sprintf(format, args...)}
}

type identity struct {
	Name        string           `xml:"repositoryName"`
	URL         string           `xml:"baseURL"`
	Version     string           `xml:"protocolVersion"`
	Email       string           `xml:"adminEmail"`
	Earliest    string           `xml:"earliestDatestamp"`
	Deleted     string           `xml:"deletedRecord"`
	Granularity string           `xml:"granularity"`
	Compression string           `xml:"compression"`
	Identifiers identifierScheme `xml:"description>oai-identifier"`
}

type identifierScheme struct {
	XMLName   xml.Name   `xml:"http://www.openarchives.org/OAI/2.0/oai-identifier oai-identifier"`
	Schema    []xml.Attr `xml:",any,attr"`
	Scheme    string     `xml:"scheme"`
	Domain    string     `xml:"repositoryIdentifier"`
	Delimiter string     `xml:"delimiter"`
	Sample    string     `xml:"sampleIdentifier"`
}

type formatList struct {
	Formats []format `xml:"metadataFormat"`
}

type setList struct {
	Sets []set `xml:"set"`
}

type set struct {
	Spec string `xml:"setSpec"`
	Name string `xml:"setName"`
}

type list struct {
	Headers []header         `xml:"header"`
	Records []record         `xml:"record"`
	Token   *resumptionToken `xml:"resumptionToken"`
}

type record struct {
	Header   header    `xml:"header"`
	Metadata *innerXML `xml:"metadata"`
}

type innerXML struct {
	Content []byte `xml:",innerxml"`
}

type header struct {
	Status     string   `xml:"status,attr,omitempty"`
	Identifier string   `xml:"identifier"`
	Datestamp  string   `xml:"datestamp"`
	Sets       []string `xml:"setSpec"`
}

type resumptionToken struct {
	Total  int    `xml:"completeListSize,attr"`
	Cursor int    `xml:"cursor,attr"`
	Value  string `xml:",chardata"`
}
