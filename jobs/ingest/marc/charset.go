package marc

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
)

// Encoding is a character encoding. The zero value leaves the choice to the Reader.
type Encoding struct {
	name string
	page encoding.Encoding // nil for UTF-8 and MARC-8
}

// ParseEncoding finds an encoding by a usual name, such as "windows-1251".
func ParseEncoding(name string) (Encoding, error) {
	if name = strings.ToLower(strings.TrimSpace(name)); name == "" {
		return Encoding{}, nil
	}
	page, err := htmlindex.Get(name)
	if err != nil {
		return Encoding{}, fmt.Errorf("unknown encoding %q", name)
	}
	return Encoding{name, page}, nil
}

type charset struct{ given Encoding }

func (c *charset) choose(d *draft) decoder {
	if !utf8.Valid(d.raw) {
		d.notice(noticeBadUTF8)
	}
	return nil
}

func (c *charset) repair(_ *draft, text []byte) []byte { return text }
