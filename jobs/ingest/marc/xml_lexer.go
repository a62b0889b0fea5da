package marc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// xmlLexer splits XML into tags, each with the text that follows it. Unlike
// encoding/xml it can go on after a fault, and it expands no entity that a
// document declares.
type xmlLexer struct {
	in      *input
	started bool
	done    bool
	joined  []byte
}

type tokenKind int

const (
	startTag tokenKind = iota
	endTag
	emptyTag  // <name/>
	otherMark // a comment, declaration, instruction or CDATA section
	brokenTag
)

// xmlToken is valid until the lexer's next call.
type xmlToken struct {
	kind       tokenKind
	place      Place
	name       []byte // without any prefix
	attributes []byte
	literal    []byte // the content of a CDATA section
	text       []byte // what follows, still escaped
}

var errOpenXML = fmt.Errorf("%w: the XML stops before its closing tag", ErrCutOff)

func (l *xmlLexer) next() (xmlToken, error) {
	if !l.started {
		l.started = true
		if _, err := l.piece(); err != nil {
			return xmlToken{}, err
		}
	}
	if l.done {
		return xmlToken{}, io.EOF
	}
	token := xmlToken{kind: otherMark, place: l.in.place()}
	token.place.Offset--
	piece, err := l.piece()
	switch {
	case err != nil:
	case bytes.HasPrefix(piece, []byte("!--")):
		_, token.text, err = l.section(piece[len("!--"):], "-->")
	case bytes.HasPrefix(piece, []byte("![CDATA[")):
		token.literal, token.text, err = l.section(piece[len("![CDATA["):], "]]>")
	case len(piece) > 0 && (piece[0] == '?' || piece[0] == '!'):
		_, token.text, _ = bytes.Cut(piece, []byte(">"))
	default:
		token.readTag(piece)
		if token.kind == brokenTag && l.done {
			err = errOpenXML
		}
	}
	return token, err
}

// piece consumes the bytes up to the next "<", and that too.
func (l *xmlLexer) piece() ([]byte, error) {
	piece, err := l.in.readThrough('<')
	switch {
	case err == nil:
		return piece[:len(piece)-1], nil
	case errors.Is(err, io.EOF):
		l.done = true
		return piece, nil
	}
	return nil, err
}

// section reads on to the end of a construct that may have "<" inside it.
func (l *xmlLexer) section(piece []byte, end string) (inside, after []byte, err error) {
	l.joined = l.joined[:0]
	for {
		inside, after, found := bytes.Cut(piece, []byte(end))
		l.joined = append(l.joined, inside...)
		switch {
		case found:
			return l.joined, after, nil
		case l.done:
			return nil, nil, errOpenXML
		case len(l.joined) > maxRecordSize:
			return nil, nil, errTooLarge
		}
		l.joined = append(l.joined, '<')
		if piece, err = l.piece(); err != nil {
			return nil, nil, err
		}
	}
}

func (t *xmlToken) readTag(piece []byte) {
	t.kind = startTag
	if len(piece) > 0 && piece[0] == '/' {
		t.kind, piece = endTag, piece[1:]
	}
	local, at := 0, 0
	for ; at < len(piece) && piece[at] > ' ' && piece[at] != '>' && piece[at] != '/'; at++ {
		if piece[at] == ':' {
			local = at + 1
		}
	}
	end := tagEnd(piece, at)
	if at == local || end < 0 {
		t.kind = brokenTag
		return
	}
	t.name, t.attributes, t.text = piece[local:at], piece[at:end], piece[end+1:]
	if piece[end-1] == '/' {
		t.kind = emptyTag
	}
}

// tagEnd finds the first ">" outside quotes, or returns -1.
func tagEnd(piece []byte, at int) int {
	for quote := byte(0); at < len(piece); at++ {
		switch c := piece[at]; {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"', c == '\'':
			quote = c
		case c == '>':
			return at
		}
	}
	return -1
}

// attribute is the named attribute's value, or nil.
func (t *xmlToken) attribute(name string) []byte {
	for rest := t.attributes; ; {
		key, after, _ := bytes.Cut(rest, []byte("="))
		after = bytes.TrimSpace(after)
		if len(after) == 0 {
			return nil
		}
		var value []byte
		value, rest, _ = bytes.Cut(after[1:], after[:1])
		if string(bytes.TrimSpace(key)) != name {
			continue
		}
		if bytes.IndexByte(value, '&') >= 0 {
			value, _ = appendUnescaped(nil, value)
		}
		return value
	}
}
