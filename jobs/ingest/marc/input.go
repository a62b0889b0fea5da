package marc

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// input is a buffered file that knows its position and bounds what it holds.
type input struct {
	r       *bufio.Reader
	offset  int64 // bytes consumed
	line    int   // of the next byte
	long    []byte
	newline byte // what ends a line
}

func newInput(r *bufio.Reader) *input { return &input{r: r, line: 1, newline: '\n'} }

func (in *input) place() Place { return Place{Line: in.line, Offset: in.offset} }

// readThrough consumes the bytes up to and including the next end, or else the
// rest of the file, which comes with io.EOF. They are valid until the next call.
func (in *input) readThrough(end byte) ([]byte, error) {
	piece, err := in.r.ReadSlice(end)
	if err != nil && errors.Is(err, bufio.ErrBufferFull) {
		in.long = append(in.long[:0], piece...)
		for errors.Is(err, bufio.ErrBufferFull) {
			piece, err = in.r.ReadSlice(end)
			in.long = append(in.long, piece...)
			if len(in.long) > maxRecordSize {
				return nil, errTooLarge
			}
		}
		piece = in.long
	}
	in.count(piece)
	return piece, err
}

// peek is the next n bytes, or as many as the file has left.
func (in *input) peek(n int) ([]byte, error) {
	ahead, err := in.r.Peek(n)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return ahead, err
}

// consume moves past bytes that peek has returned.
func (in *input) consume(peeked []byte) {
	in.count(peeked)
	_, _ = in.r.Discard(len(peeked)) // cannot fail: they are buffered
}

// skip moves past any bytes in set. It returns io.EOF if nothing else is left.
func (in *input) skip(set string) error {
	for skipped := 0; skipped <= maxRecordSize; {
		if _, err := in.r.Peek(1); err != nil {
			return err
		}
		ahead, _ := in.r.Peek(in.r.Buffered())
		n := len(ahead) - len(bytes.TrimLeft(ahead, set))
		in.consume(ahead[:n])
		if n < len(ahead) {
			return nil
		}
		skipped += n
	}
	return errTooLarge
}

func (in *input) count(consumed []byte) {
	in.offset += int64(len(consumed))
	in.line += bytes.Count(consumed, []byte{in.newline})
}

// advance moves past one byte that peek has returned.
func (in *input) advance() {
	c, _ := in.r.ReadByte() // cannot fail: it is buffered
	in.offset++
	if c == in.newline {
		in.line++
	}
}
