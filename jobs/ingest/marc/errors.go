package marc

import (
	"errors"
	"fmt"
)

// maxRecordSize is the most bytes that one record may take up in a file, its
// markup included. ISO 2709 allows 99,999.
const maxRecordSize = 16 << 20

// maxFields is the most fields that one record may have.
const maxFields = 100_000

var (
	// ErrNotMARC says that a file is in none of the forms that a Reader knows.
	ErrNotMARC = errors.New("not MARC: expected ISO 2709, MARCXML, MarcEdit text or MARC-in-JSON")
	// ErrCutOff says that a file stops part-way. It is fatal, except in an
	// uncompressed ISO 2709 file, where it is a RecordError for the last record.
	ErrCutOff = errors.New("the file is cut off")
	// ErrSkipped marks a valid record that is of no use to a catalogue.
	ErrSkipped = errors.New("skipped")

	errTooLarge = fmt.Errorf("a record is larger than the limit of %d MiB", maxRecordSize>>20)
	errNoFields = errors.New("the record has no fields")
)

// Place is where a record begins, counted after any decompression.
type Place struct {
	Number int   // from 1, broken records included
	Line   int   // from 1; 0 in ISO 2709, which has no lines
	Offset int64 // bytes before it
}

func (p Place) String() string {
	if p.Line > 0 {
		return fmt.Sprintf("record %d (line %d)", p.Number, p.Line)
	}
	return fmt.Sprintf("record %d (byte %d)", p.Number, p.Offset)
}

// RecordError reports one record that could not be read. The next one can be.
type RecordError struct {
	Place Place
	Err   error
}

func (e *RecordError) Error() string { return e.Place.String() + ": " + e.Err.Error() }

func (e *RecordError) Unwrap() error { return e.Err }

// Notices have fixed texts, so that a summary can count them.
const (
	noticeLength      = "the record length in the leader is wrong; the record was read to its end"
	noticeDirectory   = "the directory is wrong; the fields were found by their terminators"
	noticeTerminator  = "the record terminator is missing"
	noticeLeader      = "the leader is missing or not 24 characters long"
	noticeIndicators  = "a field's indicators or first subfield code are missing"
	noticeCode        = "a subfield code is missing or not an ASCII character; the text was kept"
	noticeReallyUTF8  = "the leader says MARC-8 but the text is UTF-8; read as UTF-8"
	noticeReallyMARC8 = "the leader says UTF-8 but the text is MARC-8; read as MARC-8"
	noticeBadUTF8     = "some bytes are not valid UTF-8 and were replaced"
	noticeBadMARC8    = "some bytes are not valid MARC-8 and were replaced or left out; if the file has another encoding, name it with --encoding"
	noticeBadPage     = "some bytes have no meaning in the encoding and were replaced"
	noticeISO5426     = "the text was read as ISO 5426; if it looks wrong, name its encoding with --encoding"
	noticeFixedField  = "a character that cannot be a code was blanked in a 006, 007 or 008"
	noticeWestern     = "the text is neither UTF-8 nor MARC-8, and was read as Windows-1252; if it looks wrong, name its encoding with --encoding"
	noticeCyrillic    = "the text is neither UTF-8 nor MARC-8, and was read as Windows-1251 (Cyrillic); if it looks wrong, name its encoding with --encoding"
	noticeAmpersand   = "an & that is not escaped was read as text"
)
