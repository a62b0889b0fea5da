package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const sniffBytes = 4096

var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", encoding.Nop},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// Decode returns a text file's content unzipped, without its byte-order mark
// and converted to UTF-8. If certain is false, neither the file nor the caller
// named an encoding, and the bytes are passed on as they are.
func Decode(file io.Reader, encodingName string) (text io.Reader, certain bool, err error) {
	var named encoding.Encoding
	if encodingName != "" {
		if named, err = encodingNamed(encodingName); err != nil {
			return nil, false, err
		}
	}
	in := bufio.NewReaderSize(file, sniffBytes)
	if magic, _ := in.Peek(2); string(magic) == "\x1f\x8b" {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return nil, false, fmt.Errorf("the gzip file is damaged: %w", err)
		}
		in = bufio.NewReaderSize(gzipErrors{unzipped}, sniffBytes)
	}
	head, err := in.Peek(sniffBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, false, err
	}
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(bom.mark)) {
			_, err := in.Discard(len(bom.mark))
			return bom.encoding.NewDecoder().Reader(in), true, err
		}
	}
	if wide := unmarkedUTF16(head); wide != nil {
		named = wide
	}
	if named != nil {
		return named.NewDecoder().Reader(in), true, nil
	}
	return in, false, nil
}

// gzipErrors says whose error an "unexpected EOF" is.
type gzipErrors struct{ io.Reader }

func (g gzipErrors) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the gzip file is damaged or cut short: %w", err)
	}
	return n, err
}

func encodingNamed(name string) (encoding.Encoding, error) {
	found, err := htmlindex.Get(name)
	if err != nil {
		found, err = ianaindex.IANA.Encoding(name)
	}
	if err != nil || found == nil || found == encoding.Replacement {
		return nil, fmt.Errorf("unknown encoding %q: try a name such as utf-8, windows-1251, iso-8859-2, macintosh or shift_jis", name)
	}
	if found == unicode.UTF8 {
		// Its decoder would hide bad bytes, which are better reported.
		return encoding.Nop, nil
	}
	return found, nil
}

// unmarkedUTF16 recognises UTF-16 by the zero half of its ASCII characters.
func unmarkedUTF16(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := len(head) / 8; {
	case zeros[1] > enough && zeros[0] <= zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > enough && zeros[1] <= zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// FromWindows1252 converts text that is not UTF-8. It reports false where the
// bytes are plainly in another code page: Western languages do not run five
// accented letters together, as Cyrillic, Greek and Chinese appear to.
func FromWindows1252(s string) (string, bool) {
	var out strings.Builder
	run := 0
	for i := range len(s) {
		if s[i] < 0xc0 {
			run = 0
		} else if run++; run == 5 {
			return "", false
		}
		r := charmap.Windows1252.DecodeByte(s[i])
		if r == '\ufffd' || (r >= 0x80 && r < 0xa0) {
			return "", false
		}
		out.WriteRune(r)
	}
	return out.String(), true
}

// looksBinary reports whether the start of a file has more control characters
// than text picks up by accident.
func looksBinary(head []byte) bool {
	head = bytes.TrimRight(head[:min(len(head), sniffBytes)], "\x00\x1a")
	controls := 0
	for _, b := range head {
		if b < ' ' && !strings.ContainsRune("\t\n\v\f\r", rune(b)) {
			controls++
		}
	}
	return controls > 2+len(head)/50
}
