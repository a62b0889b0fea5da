package counter

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"laurel/jobs/ingest/table"
)

const (
	// MaxItemBytes is the most JSON in one item or in the header. The report may be of any length.
	MaxItemBytes = 16 << 20
	maxDepth     = 64
)

var errLongItem = fmt.Errorf("an item is longer than the limit of %d MiB", MaxItemBytes>>20)

// stream walks a JSON document without holding more than one value of it.
type stream struct {
	*json.Decoder
	text *bufio.Reader
	read int64
	// guessed says that some byte was taken as Windows-1252.
	guessed bool
}

func (in input) openJSON() (*stream, error) {
	text, _, err := table.Decode(io.NewSectionReader(in.data, 0, in.size), in.options.Encoding)
	if err != nil {
		return nil, err
	}
	s := &stream{text: bufio.NewReaderSize(text, 64<<10)}
	s.Decoder = json.NewDecoder(s)
	s.UseNumber()
	return s, nil
}

// isJSON looks for an object, or an array of them, at the start of the file.
func (in input) isJSON() bool {
	s, err := in.openJSON()
	if err != nil {
		return false
	}
	start := ""
	for n := 0; n < 4096 && len(start) < 2; n++ {
		r, _, err := s.text.ReadRune()
		if err != nil {
			break
		}
		if !unicode.IsSpace(r) {
			start += string(r)
		}
	}
	return start == `{"` || start == `[{`
}

// Read feeds the decoder. It enforces MaxItemBytes, and takes a byte that is
// not UTF-8 as Windows-1252, where the decoder would silently replace it.
func (s *stream) Read(p []byte) (int, error) {
	if s.read-s.InputOffset() > MaxItemBytes {
		return 0, errLongItem
	}
	n := 0
	for n+utf8.UTFMax <= min(len(p), s.text.Size()) {
		r, size, err := s.text.ReadRune()
		if err != nil && n == 0 {
			return 0, err
		}
		if err != nil {
			break
		}
		if r == utf8.RuneError && size == 1 {
			_ = s.text.UnreadRune()
			b, _ := s.text.ReadByte()
			r, s.guessed = charmap.Windows1252.DecodeByte(b), true
		}
		n += utf8.EncodeRune(p[n:], r)
	}
	s.read += int64(n)
	return n, nil
}

// walk reads one value. It calls member after each normalised key of an object,
// or element before each value of an array; both must consume that value. If
// the function is nil, the value is skipped.
func (s *stream) walk(member func(key string) error, element func() error) error {
	token, err := s.Token()
	if err != nil {
		return s.explain(err)
	}
	switch {
	case token == json.Delim('{') && member != nil:
		for s.More() {
			key, err := s.Token()
			if err != nil {
				return s.explain(err)
			}
			name, _ := key.(string)
			if err := member(table.Normalise(name)); err != nil {
				return err
			}
		}
	case token == json.Delim('[') && element != nil:
		for s.More() {
			if err := element(); err != nil {
				return err
			}
		}
	case token != json.Delim('{') && token != json.Delim('['):
		return nil
	}
	return s.leave()
}

func (s *stream) skip() error { return s.walk(nil, nil) }

// leave reads to the end of the current object or array.
func (s *stream) leave() error {
	for depth := 1; depth > 0; {
		token, err := s.Token()
		switch {
		case err != nil:
			return s.explain(err)
		case token == json.Delim('{') || token == json.Delim('['):
			depth++
			if depth > maxDepth {
				return fmt.Errorf("the JSON is nested deeper than the limit of %d", maxDepth)
			}
		case token == json.Delim('}') || token == json.Delim(']'):
			depth--
		}
	}
	return nil
}

// value reads the next value whole.
func (s *stream) value() (json.RawMessage, error) {
	var raw json.RawMessage
	err := s.Decode(&raw)
	return raw, s.explain(err)
}

func (s *stream) explain(err error) error {
	if _, syntax := errors.AsType[*json.SyntaxError](err); syntax {
		return fmt.Errorf("the JSON is broken after byte %d: %w", s.InputOffset(), err)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the JSON stops part-way: the download was cut short")
	}
	return err
}
