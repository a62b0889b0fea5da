package marc

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"

	"laurel/jobs/ingest/internal/bounded"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Form is a way of writing MARC records in a file.
type Form string

// The forms.
const (
	ISO2709  Form = "ISO 2709"
	XML      Form = "MARCXML"
	MarcEdit Form = "MarcEdit text"
	JSON     Form = "MARC-in-JSON"
)

// SniffLength is how much of a file's beginning is needed to detect its form.
const SniffLength = 64 << 10

// bufferSize holds the longest record that a leader can announce.
const bufferSize = 128 << 10

const byteOrderMark = "\xef\xbb\xbf"

// Sniff reports whether a file that begins with head is one that NewReader takes.
func Sniff(head []byte) bool {
	file, _ := open(bytes.NewReader(head))
	return file.form != ""
}

// opened is a file whose content is uncompressed and has ASCII where ASCII belongs.
type opened struct {
	form     Form
	content  *bufio.Reader
	declared Encoding // by an XML declaration
	bareCR   bool     // lines end as on the old Macintosh
}

func open(src io.Reader) (opened, error) {
	var file opened
	head, err := file.readFrom(src)
	if bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		unzipped, zipErr := bounded.Gunzip(file.content)
		if zipErr != nil {
			return file, gzipError(zipErr)
		}
		head, err = file.readFrom(gzipReader{unzipped})
	}
	if wide := wideEncoding(head); wide != nil {
		head, err = file.readFrom(wide.NewDecoder().Reader(file.content))
	}
	file.form = formOf(head)
	if err == nil && file.form == "" {
		err = ErrNotMARC
	}
	file.bareCR = bytes.IndexByte(head, '\n') < 0 && bytes.IndexByte(head, '\r') >= 0
	if match := xmlDeclaration.FindSubmatch(head); match != nil {
		// A declaration of UTF-8, or of nothing known, says no more than XML itself.
		if declared, _ := ParseEncoding(string(match[1])); declared.kind != utf8Encoding {
			file.declared = declared
		}
	}
	if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		_, _ = file.content.Discard(len(byteOrderMark)) // cannot fail: it is buffered
	}
	return file, err
}

// readFrom makes src the content and returns its beginning.
func (f *opened) readFrom(src io.Reader) ([]byte, error) {
	// Hiding src's type stops bufio from handing back the reader underneath.
	f.content = bufio.NewReaderSize(&stickyReader{src: src}, bufferSize)
	return newInput(f.content).peek(SniffLength)
}

// stickyReader repeats an error, which bufio reports once and then forgets.
type stickyReader struct {
	src io.Reader
	err error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.src.Read(p)
	}
	return n, s.err
}

// gzipReader puts the errors of decompression into plain words.
type gzipReader struct{ src io.Reader }

func (g gzipReader) Read(p []byte) (int, error) {
	n, err := g.src.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = gzipError(err)
	}
	return n, err
}

func gzipError(err error) error {
	if errors.Is(err, bounded.ErrExpansion) {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w: the compressed data stops before its end", ErrCutOff)
	}
	return fmt.Errorf("the compressed file cannot be read: %w", err)
}

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)`)

// wideEncoding recognises UTF-16 and UTF-32.
func wideEncoding(head []byte) encoding.Encoding {
	if len(head) < 4 {
		return nil
	}
	switch {
	case string(head[:4]) == "\xff\xfe\x00\x00", string(head[:4]) == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

var (
	xmlPattern      = regexp.MustCompile(`<(?:[\w.-]+:)?(?:leader|controlfield|datafield|OAI-PMH)[\s/>]|loc\.gov/MARC21/slim|<(?:[\w.-]+:)?collection\s*(?:/>|>\s*</)`)
	jsonPattern     = regexp.MustCompile(`"leader"\s*:\s*"[^"]{24}"|"fields"\s*:\s*\[\s*\{\s*"\w{3}"\s*:`)
	marcEditPattern = regexp.MustCompile(`^=(?:LDR|\d{3}) `)
)

func formOf(head []byte) Form {
	head = bytes.TrimLeft(head, padding)
	switch {
	case len(head) == 0:
		return ""
	case head[0] == '<' && xmlPattern.Match(head):
		return XML
	case (head[0] == '{' || head[0] == '[') && jsonPattern.Match(head):
		return JSON
	case marcEditPattern.Match(head):
		return MarcEdit
	case startsRecord(head) || holdsRecord(head):
		return ISO2709
	}
	return ""
}
