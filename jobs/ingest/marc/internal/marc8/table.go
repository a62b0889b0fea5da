package marc8

import (
	_ "embed" // for the table
	"sort"
)

//go:generate go run ./gen

// table has six bytes for each character, sorted. The first three are an East
// Asian code, or else zero, the character set and the code. The last three are
// the code point, with the top bit set if the character combines.
//
//go:embed table.bin
var table string

const entryLength = 6

// character is what a code stands for. The zero value is no character.
type character struct {
	r         rune
	combining bool
}

func lookup(a, b, c byte) character {
	key := string([]byte{a, b, c})
	at := entryLength * sort.Search(len(table)/entryLength, func(i int) bool { return table[i*entryLength:][:3] >= key })
	if at == len(table) || table[at:][:3] != key {
		return character{}
	}
	value := table[at+3:]
	return character{rune(value[0]&0x7f)<<16 | rune(value[1])<<8 | rune(value[2]), value[0]&0x80 != 0}
}

// The character sets that need naming, by the final bytes of their escape sequences.
const (
	ascii        = 'B'
	ansel        = 'E' // extended Latin
	eastAsian    = '1'
	greek        = 'S'
	greekSymbols = 'g'

	allSets = "1234BENQSbgp"
)

// The second halves of the two marks that span two letters. Unicode has one
// character for each whole mark, which the table gives for its first half.
const (
	ligatureEnd    = 0xec
	doubleTildeEnd = 0xfb
)

// controls are the characters that stand outside every set.
var controls = map[byte]rune{0x88: 0x98, 0x89: 0x9c, 0x8d: 0x200d, 0x8e: 0x200c}

// vendorPunctuation is what Innovative's systems write among East Asian codes.
var vendorPunctuation = map[[3]byte]rune{
	{0x21, 0x20, 0x3d}: '…', {0x21, 0x20, 0x40}: '“', {0x7f, 0x20, 0x14}: '—',
	{0x7f, 0x20, 0x19}: '’', {0x7f, 0x20, 0x20}: '”', {0x7f, 0x21, 0x22}: '™',
}
