package marc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// padding is what systems and editors leave between records: white space, NUL,
// the end-of-file mark of DOS, spare terminators and byte order marks.
const padding = " \t\r\n\x00\x1a\x1d\x1e" + byteOrderMark

var lastTerminators = []byte{fieldEnd, recordEnd}

// isoParser reads ISO 2709. It believes a leader's length only if a record
// really ends there, and otherwise goes by the terminators.
type isoParser struct {
	in      *input
	charset *charset
	draft   draft
	pending []byte // consumed with the record before, which lacked its terminator
	entries []dirEntry
}

func (p *isoParser) next() (Entry, error) {
	p.draft.reset()
	record, offset, err := p.cut()
	if err != nil {
		return Entry{}, err
	}
	if p.draft.err == nil {
		p.readFields(record)
	}
	return p.draft.finish(Place{Offset: offset}, p.charset.choose(&p.draft))
}

// cut finds the next record. It comes without its terminator.
func (p *isoParser) cut() (record []byte, offset int64, err error) {
	record, p.pending = p.pending, nil
	if record == nil {
		if record, err = p.read(); err != nil {
			return nil, 0, err
		}
	}
	offset = p.in.offset - int64(len(record))
	stated := number(record[:min(5, len(record))])
	if stated == len(record) && record[stated-1] == recordEnd {
		return record[:stated-1], offset, nil
	}
	if next := nextRecord(record); next > 0 {
		record, p.pending = record[:next], record[next:]
	}
	record, terminated := bytes.CutSuffix(record, []byte{recordEnd})
	if terminated {
		p.draft.notice(noticeLength)
		return record, offset, nil
	}
	record = bytes.TrimRight(record, " \t\r\n\x00\x1a")
	switch {
	case len(record) >= stated-1 && bytes.HasSuffix(record, []byte{fieldEnd}):
		p.draft.notice(noticeTerminator)
	case stated < 0:
		p.draft.reject("%d bytes that are not a MARC record", len(record))
	case p.pending == nil:
		p.draft.err = fmt.Errorf("%w: the last record has %d of its %d bytes", ErrCutOff, len(record), stated)
	default:
		p.draft.reject("the record stops after %d of its %d bytes", len(record), stated)
	}
	return record, offset, nil
}

// read consumes the bytes through the next record terminator.
func (p *isoParser) read() ([]byte, error) {
	if err := p.in.skip(padding); err != nil {
		return nil, err
	}
	head, err := p.in.peek(5)
	if err != nil {
		return nil, err
	}
	if stated := number(head); stated > leaderLength {
		record, err := p.in.peek(stated)
		if err != nil {
			return nil, err
		}
		// This way a stray terminator inside a field does not split the record.
		if bytes.Index(record, lastTerminators) == stated-len(lastTerminators) {
			p.in.consume(record)
			return record, nil
		}
	}
	record, err := p.in.readThrough(recordEnd)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return record, err
}

// nextRecord finds where a second record begins in data, or returns -1.
func nextRecord(data []byte) int {
	for at := 1; at+leaderLength < len(data); at++ {
		if isLeader(data[at:]) {
			return at
		}
	}
	return -1
}

// isLeader is the strict test, for a leader found where none is expected.
func isLeader(data []byte) bool {
	if len(data) < leaderLength || data[10] != '2' || data[11] != '2' || data[20] != '4' || data[21] != '5' {
		return false
	}
	base := number(data[12:17])
	return data[6] >= 'a' && data[6] <= 'z' && number(data[:5]) >= 0 &&
		base > leaderLength && base <= len(data) && data[base-1] == fieldEnd
}

// startsRecord is the lenient test, for the start of a file: a leader, then a directory.
func startsRecord(head []byte) bool {
	end := bytes.IndexByte(head, fieldEnd)
	if end < 0 {
		return len(head) >= leaderLength && isPlain(head) && number(head[:5]) >= 0 && string(head[20:23]) == "450"
	}
	return end >= leaderLength+entryLength-2 && isPlain(head[leaderLength:end]) && number(head[end-9:end]) >= 0
}

// holdsRecord reports whether a valid leader follows whatever head begins
// with. Archives hold whole files after a header with NULs, and are not MARC.
func holdsRecord(head []byte) bool {
	at := nextRecord(head)
	return at > 0 && (bytes.IndexByte(head[:at], 0) < 0 || number(head[:5]) >= 0 && head[at-1] == recordEnd)
}
