package marc

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"unicode/utf8"
)

// jsonParser reads MARC-in-JSON: one record, an array of them, or one a line.
// It finds each record's end itself, so that it can go on after a broken one.
type jsonParser struct {
	in      *input
	charset *charset
	draft   draft
	object  []byte

	inArray   bool
	resyncing bool // after a broken record: braces are not counted until the next one begins
}

type jsonRecord struct {
	Leader string                 `json:"leader"`
	Fields []map[string]jsonField `json:"fields"`
}

// jsonField is a control field's string or a data field's object.
type jsonField struct {
	control *string
	data    struct {
		Ind1      string              `json:"ind1"`
		Ind2      string              `json:"ind2"`
		Subfields []map[string]string `json:"subfields"`
	}
}

func (f *jsonField) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		return json.Unmarshal(text, &f.control)
	}
	return json.Unmarshal(text, &f.data)
}

var (
	errOpenJSON     = fmt.Errorf("%w: the JSON stops before its closing bracket", ErrCutOff)
	jsonRecordStart = regexp.MustCompile(`^\{\s*"(?:leader|fields)"`)
)

func (p *jsonParser) next() (Entry, error) {
	p.draft.reset()
	if err := p.seek(); err != nil {
		return Entry{}, err
	}
	start := p.in.place()
	if err := p.readObject(); err != nil {
		return Entry{}, err
	}
	var record jsonRecord
	err := json.Unmarshal(p.charset.repair(&p.draft, p.object), &record)
	_, p.resyncing = errors.AsType[*json.SyntaxError](err)
	if p.resyncing && !utf8.Valid(p.object) {
		p.draft.reject("the JSON is neither UTF-8 nor well formed; name its encoding with --encoding")
	} else if p.resyncing {
		p.draft.reject("the JSON is not well formed: %w", err)
	} else if err != nil {
		p.draft.reject(`the JSON is not a MARC record: expected a "leader" and a list of "fields"`)
	}
	p.draft.leader = append(p.draft.leader, record.Leader...)
	for _, field := range record.Fields {
		for _, tag := range slices.Sorted(maps.Keys(field)) {
			p.addField(tag, field[tag])
		}
	}
	return p.draft.finish(start, nil)
}

func (p *jsonParser) addField(tag string, field jsonField) {
	d := &p.draft
	if field.control != nil {
		d.openControl([]byte(tag))
		d.raw = append(d.raw, *field.control...)
		return
	}
	d.openData([]byte(tag), firstByte([]byte(field.data.Ind1)), firstByte([]byte(field.data.Ind2)))
	for _, subfield := range field.data.Subfields {
		for _, code := range slices.Sorted(maps.Keys(subfield)) {
			d.openSubfield([]byte(code))
			d.raw = appendReplacing(d.raw, []byte(subfield[code]), delimiter, ' ')
		}
	}
}

// seek moves to the brace that opens the next record.
func (p *jsonParser) seek() error {
	for start := p.in.offset; p.in.offset-start <= maxRecordSize; {
		ahead, err := p.in.peek(1)
		switch {
		case err != nil:
			return err
		case len(ahead) == 0 && p.inArray:
			return errOpenJSON
		case len(ahead) == 0:
			return io.EOF
		}
		switch c := ahead[0]; {
		case c == '{' && (!p.resyncing || p.atRecord()):
			return nil
		case c == '[' && !p.resyncing:
			p.inArray = true
		case c == ']' && (!p.resyncing || p.atEnd()):
			p.inArray = false
		}
		p.in.advance()
	}
	return errTooLarge
}

// lookahead spans the indentation between a brace and its first key.
const lookahead = 64

func (p *jsonParser) atRecord() bool {
	ahead, _ := p.in.peek(lookahead) // an error comes again on the next read
	return jsonRecordStart.Match(ahead)
}

// atEnd reports whether only space follows the next byte.
func (p *jsonParser) atEnd() bool {
	ahead, _ := p.in.peek(lookahead) // an error comes again on the next read
	return len(bytes.TrimRight(ahead, padding)) == 1
}

// readObject consumes an object, or as much of one as comes before the next record.
func (p *jsonParser) readObject() error {
	p.object = p.object[:0]
	depth, inString, escaped := 0, false, false
	for len(p.object) <= maxRecordSize {
		ahead, err := p.in.peek(1)
		if err != nil {
			return err
		} else if len(ahead) == 0 {
			return errOpenJSON
		}
		c := ahead[0]
		if c == '{' && depth > 0 && p.atRecord() {
			return nil
		}
		p.in.advance()
		p.object = append(p.object, c)
		switch {
		case escaped:
			escaped = false
		case inString:
			escaped, inString = c == '\\', c != '"'
		case c == '"':
			inString = true
		case c == '{':
			depth++
		case c == '}':
			depth--
			if depth == 0 {
				return nil
			}
		}
	}
	return errTooLarge
}
