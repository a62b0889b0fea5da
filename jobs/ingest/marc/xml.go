package marc

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// element is one of MARCXML's, in any namespace.
type element int

const (
	foreign element = iota
	recordElement
	leaderElement
	controlElement
	dataElement
	subfieldElement
)

func elementOf(name []byte) element {
	switch string(name) {
	case "subfield":
		return subfieldElement
	case "datafield":
		return dataElement
	case "controlfield":
		return controlElement
	case "leader":
		return leaderElement
	case "record":
		return recordElement
	}
	return foreign
}

// parent is the element that e belongs in.
func (e element) parent() element {
	if e == subfieldElement {
		return dataElement
	}
	return recordElement
}

// xmlParser finds MARCXML records at any depth, so that the envelope, be it a
// collection, OAI-PMH or SRU, does not matter.
type xmlParser struct {
	lexer   xmlLexer
	charset *charset
	draft   draft

	root      string  // the document's outermost element while that is open
	inside    element // foreign between records
	start     Place   // of the open record
	childless bool    // the open record has shown no child yet

	header harvestHeader
}

// ParseXML reads the one record in a MARCXML document.
func ParseXML(document []byte) (Entry, error) {
	in := newInput(bufio.NewReaderSize(bytes.NewReader(document), len(document)+1))
	entry, err := (&xmlParser{lexer: xmlLexer{in: in}, charset: &charset{}}).next()
	if broken, ok := errors.AsType[*RecordError](err); ok {
		return entry, broken.Err
	}
	if errors.Is(err, io.EOF) {
		return entry, errNoFields
	}
	return entry, err
}

func (p *xmlParser) next() (Entry, error) {
	p.draft.reset()
	for {
		token, err := p.lexer.next()
		if err != nil {
			if errors.Is(err, io.EOF) && (p.root != "" || p.inside != foreign) {
				err = errOpenXML
			}
			return Entry{}, err
		}
		if p.inside != foreign && token.place.Offset-p.start.Offset > maxRecordSize {
			return Entry{}, errTooLarge
		}
		if err := p.envelope(&token); err != nil {
			return Entry{}, err
		}
		if start := p.start; p.take(&token) {
			return p.header.label(p.draft.finish(start, nil))
		}
	}
}

// envelope follows what surrounds the records.
func (p *xmlParser) envelope(token *xmlToken) error {
	switch name := token.name; {
	case token.kind == startTag && p.root == "":
		p.root = string(name)
	case token.kind == endTag && p.root == string(name):
		p.root = ""
	case p.root == "OAI-PMH" && p.draft.isEmpty():
		err := p.header.take(token)
		if err != nil {
			p.inside, p.childless = foreign, false
		}
		return err
	}
	return nil
}

// take applies a token and reports whether that ends a record.
func (p *xmlParser) take(token *xmlToken) bool {
	e := elementOf(token.name)
	switch {
	case e == recordElement:
		return p.takeRecordTag(token)
	case p.inside == foreign && (e == foreign || token.kind == endTag):
		return false
	case p.inside == foreign:
		p.inside, p.start = recordElement, token.place
		p.draft.reject("the record's opening tag is missing or broken")
	case p.childless && e == foreign && token.kind != otherMark && token.kind != brokenTag:
		p.childless = false // perhaps an envelope's own kind of record
	case token.kind == brokenTag:
		p.malformed(token)
	case token.kind == endTag && p.root == "" && !p.draft.isEmpty():
		p.draft.reject("the record's closing tag is missing")
		p.inside = foreign
		return true
	case e != foreign:
		p.takeFieldTag(e, token)
	case token.kind != otherMark && p.inside != recordElement && p.inside != dataElement:
		p.malformed(token) // most likely text in angle brackets, which must not vanish
	}
	p.takeText(token)
	return false
}

func (p *xmlParser) takeRecordTag(token *xmlToken) (ended bool) {
	ended = !p.draft.isEmpty() || token.kind == emptyTag || (token.kind == endTag && p.childless)
	if !p.draft.isEmpty() && (token.kind != endTag || p.inside != recordElement) {
		p.malformed(token)
	}
	p.inside, p.childless = foreign, false
	if token.kind == startTag {
		p.inside, p.start, p.childless = recordElement, token.place, true
	}
	return ended
}

func (p *xmlParser) takeFieldTag(e element, token *xmlToken) {
	p.childless = false
	if token.kind == endTag {
		if p.inside != e {
			p.malformed(token)
		}
		p.inside = e.parent()
		return
	}
	if p.inside != e.parent() {
		p.malformed(token)
	}
	switch e {
	case leaderElement:
		p.draft.leader = p.draft.leader[:0]
	case controlElement:
		p.draft.openControl(token.attribute("tag"))
	case dataElement:
		p.draft.openData(token.attribute("tag"), firstByte(token.attribute("ind1")), firstByte(token.attribute("ind2")))
	default:
		p.draft.openSubfield(token.attribute("code"))
	}
	if token.kind == startTag {
		p.inside = e
	}
}

func (p *xmlParser) takeText(token *xmlToken) {
	into := &p.draft.raw
	switch p.inside {
	case leaderElement:
		into = &p.draft.leader
	case controlElement, subfieldElement:
	default:
		return
	}
	start := len(*into)
	text, wellFormed := appendUnescaped(append(*into, p.charset.repair(&p.draft, token.literal)...), p.charset.repair(&p.draft, token.text))
	if !wellFormed {
		p.draft.notice(noticeAmpersand)
	}
	blankDelimiters(text[start:])
	*into = text
}

func (p *xmlParser) malformed(token *xmlToken) {
	p.draft.reject("the XML is not well formed at line %d", token.place.Line)
}

// blankDelimiters stops a delimiter in a value from beginning a subfield.
func blankDelimiters(value []byte) {
	for at := bytes.IndexByte(value, delimiter); at >= 0; at = bytes.IndexByte(value, delimiter) {
		value[at], value = ' ', value[at+1:]
	}
}

func firstByte(s []byte) byte {
	if len(s) == 0 {
		return ' '
	}
	return s[0]
}
