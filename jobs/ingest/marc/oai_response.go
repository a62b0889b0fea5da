package marc

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strconv"
	"strings"
)

// ErrNotOAI says that a document is not an OAI-PMH response.
var ErrNotOAI = errors.New("the reply is not an OAI-PMH response")

// OAIResponse is a response to any OAI-PMH request.
type OAIResponse struct {
	Date                    string
	ErrorCode, ErrorMessage string // of its first error

	Granularity, DeletedRecord string      // from Identify
	Formats                    []OAIFormat // from ListMetadataFormats
	Sets                       []OAISet    // from ListSets

	IsList   bool // it has a ListRecords element, even an empty one
	Records  []OAIRecord
	Token    string // empty at the end of a list
	ListSize int    // 0 if it is not given
}

// OAIFormat is a metadata format.
type OAIFormat struct{ Prefix, Namespace string }

// OAISet is a set of records.
type OAISet struct{ Spec, Name string }

// OAIRecord is a record in an OAIResponse.
type OAIRecord struct {
	Identifier, Datestamp string
	Deleted               bool
	Metadata              []byte // its metadata element, as it stands in the document
}

// ParseOAI reads the envelope of a response, and leaves each record's metadata unread. It goes on
// after a fault, so that a record that is not well formed costs only itself.
func ParseOAI(document []byte) (OAIResponse, error) {
	lexer := xmlLexer{in: newInput(bufio.NewReaderSize(bytes.NewReader(document), len(document)+1))}
	p := oaiParser{document: document}
	for {
		token, err := lexer.next()
		switch {
		case errors.Is(err, io.EOF) && !p.begun:
			return OAIResponse{}, ErrNotOAI
		case errors.Is(err, io.EOF):
			return OAIResponse{}, errOpenXML
		case err != nil:
			return OAIResponse{}, err
		case string(token.name) != "OAI-PMH":
			p.take(&token)
		case token.kind == endTag && p.begun:
			p.endMetadata(token.place.Offset)
			return p.OAIResponse, nil
		default:
			p.begun = true
		}
	}
}

type oaiParser struct {
	OAIResponse
	document []byte

	begun       bool
	recordStart int64   // where the last tag begins, if that opened a record; otherwise 0
	inHeader    bool    // of the last record
	metadata    int64   // where the open metadata element begins; 0 outside one
	text        *string // the value that a CDATA section would continue
}

func (p *oaiParser) take(token *xmlToken) {
	if token.kind == otherMark {
		if p.text != nil {
			*p.text = strings.TrimSpace(*p.text + string(token.literal) + unescaped(token.text))
		}
		return
	}
	name, recordStart := string(token.name), p.recordStart
	p.text, p.recordStart = nil, 0
	switch opens := token.kind == startTag || token.kind == emptyTag; {
	case !p.begun:
	case name == "ListRecords":
		p.IsList = true
	case name == "record" && token.kind == startTag:
		p.recordStart = token.place.Offset
	case name == "header" && token.kind == startTag && recordStart > 0:
		p.endMetadata(recordStart) // if its closing tag was damaged
		p.Records = append(p.Records, OAIRecord{Deleted: string(token.attribute("status")) == "deleted"})
		p.inHeader = true
	case name == "header" && token.kind == endTag:
		p.inHeader = false
	case name == "metadata" && token.kind == startTag && p.metadata == 0 && len(p.Records) > 0:
		p.metadata, p.inHeader = token.place.Offset, false
	case name == "metadata" && token.kind == endTag:
		p.endMetadata(token.place.Offset + int64(bytes.IndexByte(p.document[token.place.Offset:], '>')+1))
	case name == "resumptionToken" && opens:
		p.endMetadata(token.place.Offset)
		p.ListSize, _ = strconv.Atoi(string(token.attribute("completeListSize")))
		p.text = &p.Token
	case opens && p.metadata == 0:
		p.text = p.valueOf(name, token)
	}
	if p.text != nil && token.kind == startTag {
		*p.text = strings.TrimSpace(unescaped(token.text))
	} else {
		p.text = nil
	}
}

// valueOf is where the text of an element of the envelope belongs, or nil if it is not wanted.
func (p *oaiParser) valueOf(name string, token *xmlToken) *string {
	switch {
	case name == "identifier" && p.inHeader:
		return &p.Records[len(p.Records)-1].Identifier
	case name == "datestamp" && p.inHeader:
		return &p.Records[len(p.Records)-1].Datestamp
	case len(p.Records) > 0: // the rest of a record, such as its provenance, may use any name
	case name == "responseDate":
		return &p.Date
	case name == "error" && p.ErrorCode == "":
		p.ErrorCode = string(token.attribute("code"))
		return &p.ErrorMessage
	case name == "granularity":
		return &p.Granularity
	case name == "deletedRecord":
		return &p.DeletedRecord
	case name == "metadataFormat":
		p.Formats = append(p.Formats, OAIFormat{})
	case name == "metadataPrefix" && len(p.Formats) > 0:
		return &p.Formats[len(p.Formats)-1].Prefix
	case name == "metadataNamespace" && len(p.Formats) > 0:
		return &p.Formats[len(p.Formats)-1].Namespace
	case name == "set":
		p.Sets = append(p.Sets, OAISet{})
	case name == "setSpec" && len(p.Sets) > 0:
		return &p.Sets[len(p.Sets)-1].Spec
	case name == "setName" && len(p.Sets) > 0:
		return &p.Sets[len(p.Sets)-1].Name
	}
	return nil
}

func (p *oaiParser) endMetadata(end int64) {
	if p.metadata > 0 {
		p.Records[len(p.Records)-1].Metadata, p.metadata = p.document[p.metadata:end], 0
	}
}

func unescaped(text []byte) string {
	plain, _ := appendUnescaped(nil, text)
	return strings.ToValidUTF8(string(plain), "\uFFFD")
}
