package marc

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"
)

// draft gathers a record's fields as the file has them, in any encoding, and
// then makes the Record. A parser reuses one draft, so that a record costs two
// allocations: its text and its list of fields.
type draft struct {
	leader  []byte
	raw     []byte // the data of all the fields, in order
	fields  []draftField
	notices []string
	err     error // the first reason to reject the record

	text    []byte // the finished record's
	decoded []byte
}

type draftField struct {
	tag        [tagLength]byte
	ind1, ind2 byte
	start      int // in raw, and later in text
}

// decoder appends the UTF-8 for one subfield or control field.
type decoder func(dst, src []byte, firstInField bool) []byte

func (d *draft) reset() {
	d.leader, d.raw, d.fields, d.notices, d.err = d.leader[:0], d.raw[:0], d.fields[:0], nil, nil
}

func (d *draft) isEmpty() bool { return len(d.leader) == 0 && len(d.fields) == 0 && d.err == nil }

func (d *draft) notice(text string) {
	if !slices.Contains(d.notices, text) {
		d.notices = append(d.notices, text)
	}
}

func (d *draft) reject(format string, args ...any) {
	if d.err == nil {
		d.err = fmt.Errorf(format, args...)
	}
}

// openControl begins a control field, whose value is then appended to raw.
func (d *draft) openControl(tag []byte) {
	field := draftField{start: len(d.raw)}
	switch {
	case len(d.fields) == maxFields:
		d.reject("the record has more than the limit of %d fields", maxFields)
		return
	case len(tag) == tagLength && isPlain(tag):
		field.tag = [tagLength]byte(tag)
	case len(tag) > 0 && len(tag) < tagLength && number(tag) >= 0:
		field.tag = [tagLength]byte{'0', '0', '0'}
		copy(field.tag[tagLength-len(tag):], tag)
	default:
		d.reject("field %d has no valid tag", len(d.fields)+1)
	}
	d.fields = append(d.fields, field)
}

// openData begins a data field.
func (d *draft) openData(tag []byte, ind1, ind2 byte) {
	d.openControl(tag)
	field := &d.fields[len(d.fields)-1]
	field.ind1, field.ind2 = indicator(ind1), indicator(ind2)
}

// openSubfield begins a subfield, whose value is then appended to raw.
func (d *draft) openSubfield(code []byte) {
	if len(code) != 1 || !isGraphic(code[0]) {
		d.notice(noticeCode)
		code = []byte{unknownCode}
	}
	d.raw = append(d.raw, delimiter, code[0])
}

// unknownCode stands in for a subfield code that cannot be one.
const unknownCode = '?'

// add takes a whole field as ISO 2709 lays it out.
func (d *draft) add(tag, content []byte) {
	first := bytes.IndexByte(content, delimiter)
	switch {
	case isControlTag(tag) && first != 2, first < 0 && number(tag) < 0:
		d.openControl(tag)
	case first == 2, first < 0 && len(content) == 2:
		d.openData(tag, content[0], content[1])
		content = content[2:]
	default:
		d.notice(noticeIndicators)
		if first < 0 {
			first = len(content)
		}
		indicators := [2]byte{}
		content = content[copy(indicators[:], content[:indicatorCount(content[:first])]):]
		d.openData(tag, indicators[0], indicators[1])
		if len(content) > 0 && content[0] != delimiter {
			d.raw = append(d.raw, delimiter, 'a')
		}
	}
	d.raw = append(d.raw, content...)
}

// indicatorCount guesses how much of the text before a field's first subfield is indicators.
func indicatorCount(lead []byte) int {
	if len(lead) <= 2 || len(bytes.Trim(lead[:2], " 0123456789")) == 0 {
		return min(len(lead), 2)
	}
	return 0
}

// finish makes the entry. A nil decode stands for UTF-8.
func (d *draft) finish(place Place, decode decoder) (Entry, error) {
	if d.err == nil && len(d.fields) == 0 {
		d.err = errNoFields
	}
	if d.err != nil {
		return Entry{}, &RecordError{place, d.err}
	}
	d.writeLeader()
	for i := range d.fields {
		field := &d.fields[i]
		data := d.raw[field.start:d.end(i, len(d.raw))]
		field.start = len(d.text)
		d.text = append(d.text, field.tag[:]...)
		switch {
		case field.ind1 != 0:
			d.writeSubfields(data, decode)
		case isControlTag(field.tag[:]) && field.tag[2] >= '6' && field.tag[2] <= '8' && !isPlain(data):
			d.writeCodes(data)
		default:
			d.writeValue(data, decode, true)
		}
	}
	text := string(d.text)
	record := Record{text[:leaderLength], make([]Field, len(d.fields))}
	for i, field := range d.fields {
		data := field.start + tagLength
		record.Fields[i] = Field{text[field.start:data], field.ind1, field.ind2, text[data:d.end(i, len(text))]}
	}
	return Entry{Record: record, Place: place, Notices: d.notices}, nil
}

// field is the raw data of the first field with a tag, or nil.
func (d *draft) field(tag string) []byte {
	for i, field := range d.fields {
		if string(field.tag[:]) == tag {
			return d.raw[field.start:d.end(i, len(d.raw))]
		}
	}
	return nil
}

func (d *draft) isUNIMARC() bool { return d.field("200") != nil && d.field("245") == nil }

// writeCodes writes a fixed-length field with a blank for each character that is
// not printable ASCII. Decoding or dropping one would shift every code after it.
func (d *draft) writeCodes(data []byte) {
	const length008 = 40
	d.notice(noticeFixedField)
	countsBytes := len(data) == length008
	for len(data) > 0 {
		width := 1
		if !countsBytes {
			_, width = utf8.DecodeRune(data)
		}
		d.text, data = append(d.text, indicator(data[0])), data[width:]
	}
}

// end is where field i stops, given where the last one does.
func (d *draft) end(i, last int) int {
	if i+1 < len(d.fields) {
		return d.fields[i+1].start
	}
	return last
}

// blankLeader is the leader of a book. Every leader takes its digits and position 9 from this one.
const blankLeader = "00000nam a2200000   4500"

var leaderCodes = regexp.MustCompile(`[acdnp][a-z]{2}|[acdnp][u-z]`)

func (d *draft) writeLeader() {
	d.text = append(d.text[:0], blankLeader...)
	if len(d.leader) != leaderLength {
		// The positions cannot be trusted, so take the first three letters as the status, type and level.
		d.notice(noticeLeader)
		copy(d.text[5:], leaderCodes.Find(d.leader))
		return
	}
	for _, i := range [...]int{5, 6, 7, 8, 17, 18, 19} {
		d.text[i] = indicator(d.leader[i])
	}
}

func (d *draft) writeSubfields(data []byte, decode decoder) {
	for first := true; len(data) > 0; {
		value := data[1:]
		if end := bytes.IndexByte(value, delimiter); end >= 0 {
			value = value[:end]
		}
		data = data[1+len(value):]
		switch {
		case len(value) == 0:
			continue
		case isGraphic(value[0]):
			d.text = append(d.text, delimiter, value[0])
			d.writeValue(value[1:], decode, first)
		case first:
			d.notice(noticeCode)
			d.text = append(d.text, delimiter, unknownCode)
			d.writeValue(value, decode, first)
		default:
			// Most often a dollar sign in the text was taken for a delimiter.
			d.notice(noticeCode)
			d.text = append(d.text, ' ')
			d.writeValue(bytes.TrimLeft(value, " "), decode, first)
		}
		first = false
	}
}

func (d *draft) writeValue(value []byte, decode decoder, firstInField bool) {
	if decode != nil {
		d.decoded = decode(d.decoded[:0], value, firstInField)
		value = d.decoded
	}
	d.text = appendClean(d.text, withoutBracedRunes(value))
}
