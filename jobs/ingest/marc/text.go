package marc

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"laurel/jobs/ingest/marc/internal/marc8"
)

// appendClean appends text as valid UTF-8 in normal form C that both XML and
// PostgreSQL can hold. Line ends and tabs become spaces, other control
// characters go, and a byte that is not UTF-8 becomes U+FFFD.
func appendClean(dst, text []byte) []byte {
	if isPlain(text) {
		return append(dst, text...)
	}
	start := len(dst)
	for len(text) > 0 {
		r, width := utf8.DecodeRune(text)
		text = text[width:]
		switch {
		case r == '\r' && len(text) > 0 && text[0] == '\n':
		case r == '\t', r == '\n', r == '\r':
			dst = append(dst, ' ')
		case r < ' ', r == 0x7f, r == 0xfeff, r == 0xfffe, r == 0xffff:
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	if added := dst[start:]; norm.NFC.QuickSpan(added) < len(added) {
		dst = append(dst[:start], norm.NFC.Bytes(added)...)
	}
	return dst
}

// withoutBracedRunes resolves the characters that are spelt like {u12E8}.
func withoutBracedRunes(text []byte) []byte {
	var resolved []byte
	for at := bytes.IndexByte(text, '{'); at >= 0; at = bytes.IndexByte(text, '{') {
		r, width := marc8.BracedRune(text[at:])
		if width == 0 {
			r, width = '{', 1
		}
		resolved, text = utf8.AppendRune(append(resolved, text[:at]...), r), text[at+width:]
	}
	if resolved == nil {
		return text
	}
	return append(resolved, text...)
}

// isPlain reports whether text is all printable ASCII.
func isPlain(text []byte) bool {
	for _, c := range text {
		if c-' ' > '~'-' ' {
			return false
		}
	}
	return true
}

// number reads a run of decimal digits. It is -1 for anything else.
func number(digits []byte) int {
	n := 0
	for _, c := range digits {
		if !isDigit(c) {
			return -1
		}
		n = n*10 + int(c-'0')
	}
	return n
}
