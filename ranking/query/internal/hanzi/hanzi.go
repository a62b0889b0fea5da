// Package hanzi maps traditional Chinese characters to simplified ones. Its table is
// the kSimplifiedVariant field of the Unicode Han Database 15.0, under the licence in this folder.
package hanzi

import (
	_ "embed" // for the table
	"strings"
	"sync"
)

//go:generate go run gen.go

// pairs has each traditional character followed by its simplified form.
//
//go:embed simplified.txt
var pairs string

// variants are older or Japanese forms that catalogues often have, and that the table leaves alone.
const variants = "裏里 衆众 説说 峯峰 羣群 歴历 啓启 綫线 敎教 硏研 靑青 淸清 眞真 內内 戸户"

var table = sync.OnceValue(func() map[rune]rune {
	table := map[rune]rune{}
	for pair := range strings.FieldsSeq(pairs + variants) {
		characters := []rune(pair)
		table[characters[0]] = characters[1]
	}
	return table
})

// Simplify gives a character's simplified form, or else the character itself.
func Simplify(r rune) rune {
	if simple, ok := table()[r]; ok {
		return simple
	}
	return r
}
