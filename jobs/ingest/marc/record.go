// Package marc reads and writes MARC 21 records. A Reader recognises ISO 2709,
// MARCXML, MarcEdit text and MARC-in-JSON by their content, repairs what it can
// and yields UTF-8 in normal form C. The package knows the syntax of records,
// not the meaning of their fields.
package marc

import (
	"iter"
	"strings"
)

// The separators of ISO 2709.
const (
	recordEnd = 0x1d
	fieldEnd  = 0x1e
	delimiter = 0x1f
)

const (
	leaderLength = 24
	tagLength    = 3
)

// Record is a MARC record.
type Record struct {
	// Leader has 24 characters. A Reader resets those that describe the file
	// rather than the record, so a record is equal in every form.
	Leader string
	Fields []Field
}

// Field is a control field or a data field.
type Field struct {
	Tag        string // three characters
	Ind1, Ind2 byte   // both zero in a control field
	// Data is a control field's value, or a data field's subfields, each after
	// the byte 0x1F and its code. Leaving them joined lets all the text of a
	// record share one allocation.
	Data string
}

// Control makes a control field.
func Control(tag, value string) Field {
	return Field{Tag: tag, Data: string(appendClean(nil, []byte(value)))}
}

// Data makes a data field with no subfields yet; see With.
func Data(tag string, ind1, ind2 byte) Field {
	return Field{Tag: tag, Ind1: indicator(ind1), Ind2: indicator(ind2)}
}

// With is the field with one more subfield, unless the value is empty.
func (f Field) With(code byte, value string) Field {
	if value != "" {
		f.Data += string(appendClean([]byte{delimiter, code}, []byte(value)))
	}
	return f
}

// IsControl reports whether the field has a value in place of subfields.
func (f Field) IsControl() bool { return f.Ind1 == 0 }

// Subfields yields each subfield's code and value.
func (f Field) Subfields() iter.Seq2[byte, string] {
	return func(yield func(byte, string) bool) {
		for rest := f.Data; len(rest) > 1 && rest[0] == delimiter; {
			code, value := rest[1], rest[2:]
			if end := strings.IndexByte(value, delimiter); end >= 0 {
				value = value[:end]
			}
			if !yield(code, value) {
				return
			}
			rest = rest[2+len(value):]
		}
	}
}

// Get is the value of the first subfield with the code, without surrounding space.
func (f Field) Get(code byte) string {
	for c, value := range f.Subfields() {
		if c == code {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// Filter is the field with only the subfields that keep accepts.
func (f Field) Filter(keep func(code byte, value string) bool) Field {
	var kept []byte
	at, changed := 0, false
	for code, value := range f.Subfields() {
		end := at + 2 + len(value)
		switch wanted := keep(code, value); {
		case !wanted && !changed:
			kept, changed = []byte(f.Data[:at]), true
		case wanted && changed:
			kept = append(kept, f.Data[at:end]...)
		}
		at = end
	}
	if changed {
		f.Data = string(kept)
	}
	return f
}

// All yields the fields with the tag.
func (r Record) All(tag string) iter.Seq[Field] {
	return func(yield func(Field) bool) {
		for _, field := range r.Fields {
			if field.Tag == tag && !yield(field) {
				return
			}
		}
	}
}

// First is the first field with the tag, or the zero Field.
func (r Record) First(tag string) Field {
	for field := range r.All(tag) {
		return field
	}
	return Field{}
}

// indicator is c if that can be an indicator, else blank.
func indicator(c byte) byte {
	if isGraphic(c) {
		return c
	}
	return ' '
}

func isGraphic(c byte) bool { return c > ' ' && c < 0x7f }

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isControlTag(tag []byte) bool { return tag[0] == '0' && tag[1] == '0' }

// appendFixed appends s cut or padded to the width.
func appendFixed(dst []byte, s string, width int) []byte {
	dst = append(dst, s[:min(len(s), width)]...)
	for range width - len(s) {
		dst = append(dst, ' ')
	}
	return dst
}
