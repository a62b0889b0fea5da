package marc

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// ISO 5426 is the extended Latin character set of UNIMARC. As in MARC-8, a
// diacritic comes before its letter, but the bytes differ.

// iso5426 has the characters from 0xA0 up, and 0 where a byte has none.
var iso5426 = [0x60]rune{
	0, '¡', '„', '£', '$', '¥', '†', '§', '′', '‘', '“', '«', '♭', '©', '℗', '®',
	'ʻ', 'ʼ', '‚', 0, 0, 0, '‡', '·', '″', '’', '”', '»', '♯', 'ʹ', 'ʺ', '¿',
	0x309, 0x300, 0x301, 0x302, 0x303, 0x304, 0x306, 0x307, 0x308, 0x308, 0x30a, 0x315, 0x313, 0x30b, 0x31b, 0x30c,
	0x327, 0x31c, 0x326, 0x328, 0x325, 0x32e, 0x323, 0x324, 0x332, 0x333, 0x329, 0x32d, 0, 0x360, 0, 0,
	0, 'Æ', 'Đ', 0, 0, 0, 'Ĳ', 0, 'Ł', 'Ø', 'Œ', 0, 'Þ', 0, 0, 0,
	0, 'æ', 'đ', 'ð', 0, 'ı', 'ĳ', 0, 'ł', 'ø', 'œ', 'ß', 'þ', 0, 0, 0,
}

func isISO5426Diacritic(b byte) bool { return b >= 0xc0 && b < 0xe0 && iso5426[b-0xa0] != 0 }

// iso5426Rune is a byte's character. The marks around a non-filing article become Unicode's.
func iso5426Rune(b byte) rune {
	switch {
	case b < utf8.RuneSelf:
		return rune(b)
	case b == 0x88, b == 0x98:
		return '\u0098'
	case b == 0x89, b == 0x9c:
		return '\u009c'
	case b < 0xa0 || iso5426[b-0xa0] == 0:
		return utf8.RuneError
	}
	return iso5426[b-0xa0]
}

// appendISO5426 appends src as UTF-8, and reports whether every byte had a meaning.
func appendISO5426(dst, src []byte) ([]byte, bool) {
	valid, letterEnd := true, 0
	for i, b := range src {
		if isISO5426Diacritic(b) {
			continue
		}
		r := iso5426Rune(b)
		valid = valid && r != utf8.RuneError
		dst = utf8.AppendRune(dst, r)
		for _, diacritic := range src[letterEnd:i] {
			dst = utf8.AppendRune(dst, iso5426Rune(diacritic))
		}
		letterEnd = i + 1
	}
	return dst, valid
}

// looksLikeISO5426 weighs the bytes of a record that is not UTF-8. What UNIMARC
// declares in its field 100 only breaks a tie, since exports often convert the
// text and leave the declaration. Other records need evidence, and none against.
func looksLikeISO5426(d *draft, text []byte) bool {
	unimarc := d.isUNIMARC()
	likely, unlikely := 0, 0
	for i, b := range text {
		if b < utf8.RuneSelf {
			continue
		}
		afterLower := i > 0 && isLower(text[i-1])
		switch next := text[min(i+1, len(text)-1)]; {
		case iso5426Rune(b) == utf8.RuneError, b >= 0xe0 && b < 0xf0 && afterLower: // the second is a capital inside a word
			unlikely++
		case !isISO5426Diacritic(b), isISO5426Diacritic(next):
		case next >= utf8.RuneSelf || utf8.RuneCountInString(norm.NFC.String(string([]rune{rune(next), iso5426Rune(b)}))) > 1:
			unlikely++
		case unimarc || afterLower && isLower(next):
			likely++
		}
	}
	if !unimarc {
		return likely > 0 && unlikely == 0
	}
	return likely > unlikely || likely == unlikely && declaresISO5426(d)
}

// declaresISO5426 reads the character sets in UNIMARC's 100 $a/26-29.
func declaresISO5426(d *draft) bool {
	_, general, _ := bytes.Cut(d.field("100"), []byte{delimiter, 'a'})
	return len(general) >= 30 && (string(general[26:28]) == "03" || string(general[28:30]) == "03")
}

func isLower(c byte) bool { return c >= 'a' && c <= 'z' }
