package marc

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"laurel/jobs/ingest/marc/internal/marc8"
)

// Encoding is a character encoding. The zero value leaves the choice to the Reader.
type Encoding struct {
	kind encodingKind
	page encoding.Encoding // for codePage
}

type encodingKind int

const (
	unknownEncoding encodingKind = iota
	utf8Encoding
	marc8Encoding
	iso5426Encoding
	codePage
)

// ParseEncoding finds an encoding by a usual name, such as "marc-8" or
// "windows-1251". The empty name gives the zero Encoding.
func ParseEncoding(name string) (Encoding, error) {
	name = strings.ToLower(strings.TrimSpace(name))
	switch strings.ReplaceAll(name, "-", "") {
	case "", "utf16", "utf16le", "utf16be", "utf32", "ascii", "usascii": // these are detected from a file's first bytes
		return Encoding{}, nil
	case "utf8":
		return Encoding{kind: utf8Encoding}, nil
	case "marc8", "ansel":
		return Encoding{kind: marc8Encoding}, nil
	case "iso5426", "iso 5426", "iso_5426":
		return Encoding{kind: iso5426Encoding}, nil
	}
	for _, find := range []func(string) (encoding.Encoding, error){htmlindex.Get, ianaindex.IANA.Encoding} {
		if page, err := find(name); err == nil && page != nil && page != encoding.Replacement {
			return Encoding{codePage, page}, nil
		}
	}
	return Encoding{}, fmt.Errorf("unknown encoding %q: try a name such as marc-8, iso-5426, utf-8, windows-1251, iso-8859-2, cp850 or gbk", name)
}

// charset detects the encoding of a file's records one by one, since files mix them.
type charset struct {
	given Encoding
	marc8 marc8.Decoder
	// marc8Bias is above 0 if the last records that were not UTF-8 were MARC-8,
	// and below if they were in a code page. It decides when a record has too little evidence of its own.
	marc8Bias int
}

// choose finds the decoder for a draft, trusting its bytes over its leader.
func (c *charset) choose(d *draft) decoder {
	saysUTF8 := len(d.leader) > 9 && d.leader[9] == 'a'
	found := c.detect(d, d.raw, saysUTF8)
	switch {
	case found.kind == unknownEncoding && !saysUTF8 && bytes.Contains(d.raw, []byte("&#x")):
		found.kind = marc8Encoding
	case found.kind == utf8Encoding && !saysUTF8:
		d.notice(noticeReallyUTF8)
	case found.kind == marc8Encoding && saysUTF8:
		d.notice(noticeReallyMARC8)
	}
	return c.decoder(d, found)
}

// repair converts text to UTF-8, for a form such as JSON that should be UTF-8 already.
func (c *charset) repair(d *draft, text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	found := c.detect(d, text, true)
	if found.kind == marc8Encoding {
		d.notice(noticeReallyMARC8)
	}
	if decode := c.decoder(d, found); decode != nil {
		return decode(nil, text, true)
	}
	return text
}

// detect finds the encoding of text, which is unknown if it is plain ASCII.
func (c *charset) detect(d *draft, text []byte, saysUTF8 bool) Encoding {
	valid, invalid := countUTF8(text)
	escapes := marc8.HasEscapes(text)
	switch {
	case valid == 0 && invalid == 0 && !escapes:
		return Encoding{}
	case valid > 0 && invalid == 0 && (saysUTF8 || !escapes):
		return Encoding{kind: utf8Encoding}
	case c.given.kind == iso5426Encoding:
		return c.given
	case c.given.kind == marc8Encoding, escapes && (valid <= invalid || !saysUTF8):
		return Encoding{kind: marc8Encoding}
	case c.given.kind == codePage:
		return c.given
	case c.given.kind == utf8Encoding, valid > invalid, valid == invalid && saysUTF8:
		d.notice(noticeBadUTF8)
		return Encoding{kind: utf8Encoding}
	case looksLikeISO5426(d, text):
		d.notice(noticeISO5426)
		return Encoding{kind: iso5426Encoding}
	}
	evidence := marc8.Evidence(text) + c.marc8Bias
	c.marc8Bias = min(max(evidence, -2), 1)
	switch {
	case d.isUNIMARC() && bytes.IndexByte(text, 0xe9) >= 0 && !hasLongNonASCIIRun(text): // 0xE9 is far likelier to be é than MARC-8's caron
	case evidence > 0, evidence == 0 && !saysUTF8:
		return Encoding{kind: marc8Encoding}
	case hasLongNonASCIIRun(text):
		d.notice(noticeCyrillic)
		return Encoding{codePage, charmap.Windows1251}
	}
	d.notice(noticeWestern)
	return Encoding{codePage, charmap.Windows1252}
}

func (c *charset) decoder(d *draft, found Encoding) decoder {
	switch found.kind {
	case marc8Encoding:
		return func(dst, src []byte, firstInField bool) []byte {
			c.marc8.Faults = 0
			dst = c.marc8.Append(dst, src, firstInField)
			if c.marc8.Faults > 0 {
				d.notice(noticeBadMARC8)
			}
			return dst
		}
	case iso5426Encoding:
		return func(dst, src []byte, _ bool) []byte {
			dst, valid := appendISO5426(dst, src)
			if !valid {
				d.notice(noticeBadPage)
			}
			return dst
		}
	case codePage:
		page := found.page.NewDecoder()
		return func(dst, src []byte, _ bool) []byte {
			text, err := page.Bytes(src)
			if err != nil || bytes.ContainsRune(text, utf8.RuneError) {
				d.notice(noticeBadPage)
			}
			return append(dst, text...)
		}
	default:
		return nil
	}
}

// countUTF8 counts the characters beyond ASCII, and the bytes that are no character.
func countUTF8(text []byte) (valid, invalid int) {
	for i := 0; i < len(text); i++ {
		if text[i] < utf8.RuneSelf {
			continue
		}
		if _, width := utf8.DecodeRune(text[i:]); width > 1 {
			valid, i = valid+1, i+width-1
		} else {
			invalid++
		}
	}
	return valid, invalid
}

// hasLongNonASCIIRun reports a run of letters beyond ASCII longer than any in a Latin alphabet.
func hasLongNonASCIIRun(text []byte) bool {
	run := 0
	for _, b := range text {
		run++
		if b < 0xc0 {
			run = 0
		} else if run == 4 {
			return true
		}
	}
	return false
}
