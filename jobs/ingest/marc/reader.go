package marc

import (
	"cmp"
	"errors"
	"fmt"
	"io"
)

// Options adjust how a file is read. The zero value suits nearly all files.
type Options struct {
	// Encoding is that of any text that is not valid UTF-8.
	Encoding Encoding
}

// Entry is a record as it was found in a file.
type Entry struct {
	Record  Record
	Place   Place
	Notices []string // what was repaired or guessed; the texts name no particular record
	// Identifier is what an OAI-PMH response calls it.
	Identifier string
}

// parser reads one form. It leaves Place.Number to the Reader.
type parser interface {
	next() (Entry, error)
}

// Reader streams the records of one file, holding one at a time.
type Reader struct {
	form   Form
	parser parser
	count  int
	err    error // why there are no more records
}

// NewReader recognises the file's form, through any gzip compression and byte
// order mark. It returns ErrNotMARC if there is none.
func NewReader(src io.Reader, options Options) (*Reader, error) {
	file, err := open(src)
	if err != nil {
		return nil, err
	}
	r := &Reader{form: file.form}
	in, text := newInput(file.content), &charset{given: cmp.Or(options.Encoding, file.declared)}
	if file.bareCR {
		in.newline = '\r'
	}
	switch file.form {
	case ISO2709:
		r.parser = &isoParser{in: in, charset: text}
	case XML:
		r.parser = &xmlParser{lexer: xmlLexer{in: in}, charset: text}
	case MarcEdit:
		r.parser = &marcEditParser{in: in, charset: text}
	case JSON:
		r.parser = &jsonParser{in: in, charset: text}
	}
	return r, nil
}

// Form is the form that the file was found to have.
func (r *Reader) Form() Form { return r.form }

// Next reads the next record, or returns io.EOF after the last. After a
// *RecordError the caller may go on. Any other error means that the rest of the
// file is lost, and is returned from then on.
func (r *Reader) Next() (Entry, error) {
	if r.err != nil {
		return Entry{}, r.err
	}
	entry, err := r.parser.next()
	r.count++
	if err == nil {
		entry.Place.Number = r.count
		return entry, nil
	}
	if broken, ok := errors.AsType[*RecordError](err); ok {
		broken.Place.Number = r.count
		return Entry{}, broken
	}
	r.err = err
	if !errors.Is(err, io.EOF) {
		r.err = fmt.Errorf("at record %d: %w", r.count, err)
	}
	return Entry{}, r.err
}
