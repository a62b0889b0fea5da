package marc

import (
	"errors"
	"fmt"
	"io"
)

// ErrTooLongForISO says that a record cannot be written as ISO 2709.
var ErrTooLongForISO = errors.New("ISO 2709 holds at most 9,999 bytes a field and 99,999 a record; use MARCXML")

// ISOWriter writes records as ISO 2709 in UTF-8.
type ISOWriter struct {
	w          io.Writer
	head, data []byte
}

// NewISOWriter makes a writer that needs no closing.
func NewISOWriter(w io.Writer) *ISOWriter { return &ISOWriter{w: w} }

// Write adds a record. After ErrTooLongForISO nothing of it has been written.
func (x *ISOWriter) Write(r Record) error {
	head, data := appendFixed(x.head[:0], r.Leader, leaderLength), x.data[:0]
	for _, f := range r.Fields {
		start := len(data)
		if !f.IsControl() {
			data = append(data, f.Ind1, f.Ind2)
		}
		data = append(append(data, f.Data...), fieldEnd)
		if len(data)-start > 9999 {
			return ErrTooLongForISO
		}
		head = fmt.Appendf(appendFixed(head, f.Tag, tagLength), "%04d%05d", len(data)-start, start)
	}
	base := len(head) + 1
	record := append(append(append(head, fieldEnd), data...), recordEnd)
	x.head, x.data = record, data
	if len(record) > 99999 {
		return ErrTooLongForISO
	}
	copy(record, fmt.Sprintf("%05d", len(record)))
	copy(record[9:], fmt.Sprintf("a22%05d", base))
	copy(record[20:], "4500")
	_, err := x.w.Write(record)
	return err
}
