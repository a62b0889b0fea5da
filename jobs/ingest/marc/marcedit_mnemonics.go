package marc

import (
	"bytes"
	"fmt"
	"strconv"
	"unicode/utf8"
)

// mnemonics are MARCMaker's names for MARC-8 codes.
var mnemonics = map[string]byte{
	"esc": 0x1b, "dollar": '$', "bsol": '\\', "lcub": '{', "rcub": '}', "joiner": 0x8d, "nonjoin": 0x8e,

	"Lstrok": 0xa1, "Ostrok": 0xa2, "Dstrok": 0xa3, "THORN": 0xa4, "AElig": 0xa5, "OElig": 0xa6, "softsign": 0xa7,
	"middot": 0xa8, "flat": 0xa9, "reg": 0xaa, "plusmn": 0xab, "Ohorn": 0xac, "Uhorn": 0xad, "mlrhring": 0xae, "alif": 0xae,
	"mllhring": 0xb0, "ayn": 0xb0, "lstrok": 0xb1, "ostrok": 0xb2, "dstrok": 0xb3, "thorn": 0xb4, "aelig": 0xb5, "oelig": 0xb6,
	"hardsign": 0xb7, "inodot": 0xb8, "pound": 0xb9, "eth": 0xba, "ohorn": 0xbc, "uhorn": 0xbd,
	"deg": 0xc0, "scriptl": 0xc1, "phono": 0xc2, "copy": 0xc3, "sharp": 0xc4, "iquest": 0xc5, "iexcl": 0xc6,

	"hooka": 0xe0, "grave": 0xe1, "acute": 0xe2, "circ": 0xe3, "tilde": 0xe4, "macr": 0xe5, "breve": 0xe6, "dot": 0xe7,
	"uml": 0xe8, "diaer": 0xe8, "caron": 0xe9, "ring": 0xea, "llig": 0xeb, "rlig": 0xec, "rcommaa": 0xed, "dblac": 0xee,
	"candra": 0xef, "cedil": 0xf0, "ogon": 0xf1, "dotb": 0xf2, "dbldotb": 0xf3, "ringb": 0xf4, "dblunder": 0xf5,
	"under": 0xf6, "commab": 0xf7, "rcedil": 0xf8, "breveb": 0xf9, "ldbltil": 0xfa, "rdbltil": 0xfb, "commaa": 0xfe,
}

const maxMnemonicLength = len("{mllhring}")

// appendExpanded turns UTF-8 with mnemonics into MARC-8, since a mnemonic's
// meaning depends on the escapes before it. Braces around anything else are text.
func appendExpanded(dst, src []byte) []byte {
	for len(src) > 0 {
		r, width := utf8.DecodeRune(src)
		if r == '{' {
			if name, _, closed := bytes.Cut(src[1:min(len(src), maxMnemonicLength)], []byte("}")); closed {
				if expanded, ok := appendMnemonic(dst, string(name)); ok {
					dst, src = expanded, src[len(name)+2:]
					continue
				}
			}
		}
		dst, src = appendAsMARC8(dst, r), src[width:]
	}
	return dst
}

func appendMnemonic(dst []byte, name string) ([]byte, bool) {
	if code, ok := mnemonics[name]; ok {
		return append(dst, code), true
	}
	// {E2} is a byte. Below 0x80 only {1B} is, since {12} is more likely a number in braces.
	if code, err := strconv.ParseUint(name, 16, 8); err == nil && len(name) == 2 && (code >= 0x80 && name[0] > '9' || code == 0x1b) {
		return append(dst, byte(code)), true
	}
	entity := "&" + name + ";"
	if len(name) > 2 && name[:2] == "U+" {
		entity = "&#x" + name[2:] + ";"
	}
	// The names of accented letters, such as {eacute}, are those of HTML.
	if r, width := reference([]byte(entity)); width == len(entity) {
		return appendAsMARC8(dst, r), true
	}
	return dst, false
}

func appendAsMARC8(dst []byte, r rune) []byte {
	if r < utf8.RuneSelf {
		return append(dst, byte(r))
	}
	return fmt.Appendf(dst, "&#x%X;", r)
}
