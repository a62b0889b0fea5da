package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"laurel/jobs/ingest/internal/bounded"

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
		unzipped, err := bounded.Gunzip(in)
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

// gzipErrors names gzip in its errors, which would otherwise say only "unexpected EOF".
type gzipErrors struct{ io.Reader }

func (g gzipErrors) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, bounded.ErrExpansion) {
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

// FromWindows1252 converts text that is not UTF-8, or only the stray bytes of
// text that mostly is. It reports false where the bytes are plainly in another
// code page: Western languages do not run five accented letters and signs
// together, as Cyrillic, Greek and Chinese appear to.
func FromWindows1252(s string) (string, bool) {
	const foreignRun, noBreakSpace = 5, 0xa0
	keepUTF8 := mostlyUTF8(s)
	var out strings.Builder
	for run := 0; s != ""; {
		r, size := utf8.DecodeRuneInString(s)
		if r < utf8.RuneSelf || (size > 1 && keepUTF8) {
			run = 0
		} else {
			r, size = charmap.Windows1252.DecodeByte(s[0]), 1
			// Padding and rules drawn with one sign say nothing of the language.
			if r != noBreakSpace && (len(s) == 1 || s[1] != s[0]) {
				run++
			}
			if run == foreignRun || r == utf8.RuneError || r < noBreakSpace {
				return "", false
			}
		}
		out.WriteRune(r)
		s = s[size:]
	}
	return out.String(), true
}

// mostlyUTF8 needs a clear majority, since other code pages form a valid
// sequence now and then by chance.
func mostlyUTF8(s string) bool {
	balance := 0
	for _, r := range s {
		if r == utf8.RuneError {
			balance -= 2
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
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
