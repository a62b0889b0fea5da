package sortkey

import (
	"slices"
	"strconv"
	"strings"
)

// captions are the words that stand beside a volume's number.
var captions = setOf(`BOOK BOOKS BK VOLUME VOLUMES VOL VOLS V NUMBER NO NOS NR NUM NÚM N Nº PART PT EPISODE ISSUE
	TOME TOMO T LIVRE LIBRO BAND BD HEFT TEIL FASC DEEL`)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// spelt lists the words for 1 to 20, as cardinals and as ordinals.
var spelt = [][]string{
	strings.Fields(`ONE TWO THREE FOUR FIVE SIX SEVEN EIGHT NINE TEN
		ELEVEN TWELVE THIRTEEN FOURTEEN FIFTEEN SIXTEEN SEVENTEEN EIGHTEEN NINETEEN TWENTY`),
	strings.Fields(`FIRST SECOND THIRD FOURTH FIFTH SIXTH SEVENTH EIGHTH NINTH TENTH
		ELEVENTH TWELFTH THIRTEENTH FOURTEENTH FIFTEENTH SIXTEENTH SEVENTEENTH EIGHTEENTH NINETEENTH TWENTIETH`),
}

var (
	romanTens  = []string{"", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC"}
	romanUnits = []string{"", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"}
)

// wordValue is the value of a number word, or of a roman numeral below 100. It is 0 for any other word.
func wordValue(word string) int {
	for _, words := range spelt {
		if i := slices.Index(words, word); i >= 0 {
			return i + 1
		}
	}
	for tens, prefix := range romanTens {
		if rest, ok := strings.CutPrefix(word, prefix); ok && slices.Contains(romanUnits, rest) {
			return 10*tens + slices.Index(romanUnits, rest)
		}
	}
	return 0
}

// numbering is a volume's tokens without captions or ordinal endings. If it has no digits, its number words become digits.
func numbering(volume string) []token {
	tokens := tokenise(volume)
	hasDigits := slices.ContainsFunc(tokens, token.isNumber)
	var kept []token
	for i, t := range tokens {
		ending := i > 0 && t.before == "" && slices.Contains([]string{"ST", "ND", "RD", "TH"}, t.text)
		value := 0
		if !hasDigits && (t.text != "V" || i == len(tokens)-1) {
			value = wordValue(t.text)
		}
		switch {
		case value > 0:
			kept = append(kept, token{strconv.Itoa(value), t.before})
		case !captions[t.text] && t.text != "THE" && !ending:
			kept = append(kept, t)
		}
	}
	return kept
}

// Volume is the key of a volume's numbering. "Book 3", "#03", "v. III" and "third" have the same one,
// and 2.5 lies between 2 and 3. It is empty if there is no numbering.
func Volume(volume string) string {
	var parts []string
	for _, t := range numbering(volume) {
		if t.isNumber() {
			t.text = integer(t.text)
		}
		parts = append(parts, t.text)
	}
	return strings.Join(parts, " ")
}

// VolumeNumber is a volume's number in digits: "3" for "bk. III", "2.5" for "#2.5".
// It is empty for any other numbering, such as "GAO-21-108" or "1-3".
func VolumeNumber(volume string) string {
	tokens := numbering(volume)
	if len(tokens) == 0 || !tokens[0].isNumber() {
		return ""
	}
	whole := strings.TrimLeft(tokens[0].text, "0")
	if whole == "" {
		whole = "0"
	}
	switch {
	case len(tokens) == 1:
		return whole
	case len(tokens) == 2 && tokens[1].isNumber() && tokens[1].before == ".":
		return whole + "." + tokens[1].text
	}
	return ""
}
