package query

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// longestWord is where a word is cut, in bytes.
const longestWord = 64

// Fold reduces text to its words, in lower case and without diacritics. Words
// are separated by a space, or by a hyphen where they may also be written as
// one: "spider-man", "j-r-r", "l-etranger". Each Chinese or Japanese character, and each Korean syllable, is a word.
func Fold(text string) string {
	runes := plainRunes(make([]rune, 0, 128), text)
	out, scratch := make([]byte, 0, len(text)), make([]byte, 0, longestWord+utf8.UTFMax)
	var previous word
	for at := 0; at < len(runes); {
		if !isWordRune(runes[at]) && runes[at] != '&' {
			at++
			continue
		}
		next, spelt := readWord(runes, at, scratch)
		if len(out) > 0 {
			out = append(out, separator(previous, next, runes[previous.end:at]))
		}
		out = append(out, spelt...)
		previous, at = next, next.end
	}
	return joinCompounds(string(out))
}

// FoldName lets a surname of several words also be written as one, as "Le Guin" often is.
func FoldName(heading string) string {
	if surname, rest, inverted := strings.Cut(heading, ","); inverted && len(strings.Fields(surname)) <= 3 {
		heading = strings.Join(strings.Fields(surname), "-") + "," + rest
	}
	return Fold(heading)
}

// Words lists the words of text, folded.
func Words(text string) []string { return strings.FieldsFunc(Fold(text), isSeparator) }

// FoldCallNumber also parts letters from digits, so that "ML2533.B34" equals "ML 2533 B34".
func FoldCallNumber(text string) string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range text {
		if unicode.IsDigit(r) != unicode.IsDigit(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(r)
		previous = r
	}
	return strings.Join(Words(spaced.String()), " ")
}

type word struct {
	end         int
	first, last rune
	runes       int
}

// readWord appends the word's spelling to text, which must be empty.
func readWord(runes []rune, at int, text []byte) (word, []byte) {
	first := runes[at]
	switch {
	case first == '&':
		return word{at + 1, 'a', first, 3}, append(text, "and"...)
	case isIdeograph(first):
		return word{at + 1, first, first, 1}, utf8.AppendRune(text, first)
	}
	w := word{end: at, first: first}
	for ; w.end < len(runes); w.end++ {
		r := runes[w.end]
		if r == '\'' && joinsAcrossApostrophe(string(text), runes[w.end+1:]) {
			continue
		}
		if !isWordRune(r) || isIdeograph(r) {
			break
		}
		if len(text) < longestWord {
			text = utf8.AppendRune(text, r)
		}
		w.last = r
		w.runes++
	}
	// C++ and C# are not C.
	if rest := runes[w.end:]; unicode.IsLetter(w.last) && len(rest) > 1 && rest[0] == '+' && rest[1] == '+' {
		text, w.end, w.runes = append(text, "++"...), w.end+2, w.runes+2
	} else if w.isInitial() && len(rest) > 0 && rest[0] == '#' {
		text, w.end, w.runes = append(text, '#'), w.end+1, w.runes+1
	}
	return w, text
}

func (w word) isInitial() bool {
	return w.runes == 1 && unicode.IsLetter(w.last) && !isIdeograph(w.last)
}

// joinsAcrossApostrophe is true of "handmaid's" and "I'll", and false of "l'étranger" and "O'Brien".
func joinsAcrossApostrophe(head string, rest []rune) bool {
	n := 0
	for n < len(rest) && isWordRune(rest[n]) {
		n++
	}
	switch string(rest[:n]) {
	case "":
		return false
	case "s", "t", "d", "m", "ll", "re", "ve":
		return true
	}
	switch head {
	case "l", "d", "j", "m", "n", "s", "t", "c", "o", "qu", "un", "all", "dall", "dell", "nell", "sull", "jusqu", "lorsqu":
		return false
	}
	return true
}

// separator says whether two words, with gap between them, form a compound.
func separator(left, right word, gap []rune) byte {
	var joined bool
	switch between := string(gap); {
	case isIdeograph(left.last) || isIdeograph(right.first):
		joined = between == "" && isIdeograph(left.last) && isIdeograph(right.first)
	case left.isInitial() && right.isInitial():
		joined = strings.Trim(between, ". -*") == ""
	case unicode.IsDigit(left.last) && unicode.IsDigit(right.first):
		joined = between == "-" || between == "," || between == "."
	case between == "'":
		// Joined to a short word, an elision spells some other word: "d'une", "l'air", "d'art".
		joined = right.runes > 3 || left.isInitial() && left.first == 'o'
	default:
		joined = between == "-"
	}
	if joined {
		return '-'
	}
	return ' '
}

func isWordRune(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r && r <= 'z' || '0' <= r && r <= '9' || 'A' <= r && r <= 'Z'
	}
	return unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark)
}

// firstIdeograph is below every character of which isIdeograph is true.
const firstIdeograph = 0x2E80

// isIdeograph is true of the scripts that are written without spaces between words, and of
// Korean, whose spacing varies and whose particles are joined to the word before.
func isIdeograph(r rune) bool {
	return r >= firstIdeograph && (r == 'ー' || unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul))
}

// spellings replaces what Unicode's decomposition leaves alone, or would spoil.
var spellings = strings.NewReplacer(
	"ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ð", "d", "þ", "th", "ı", "i", "ħ", "h", "ŧ", "t", "ς", "σ",
	"’", "'", "‘", "'", "ʼ", "'", "´", "'", "‐", "-", "‑", "-", "♯", "#", "♭", "-flat ", "™", " ",
	"׳", "'", "״", "", "־", "-",
	"ʻ", "", "ʹ", "", "ʺ", "", "ʾ", "", "ʿ", "", "ـ", "",
)

// plainRunes appends text in lower case, without diacritics or variant forms.
func plainRunes(runes []rune, text string) []rune {
	if strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		text = strings.Map(dropDiacritic, norm.NFKD.String(spellings.Replace(strings.ToLower(partNumbers(text)))))
		text = withoutHebrewQuotes(strings.Map(foldLetter, norm.NFC.String(spellings.Replace(strings.ToLower(text)))))
	}
	for _, r := range text {
		if 'A' <= r && r <= 'Z' {
			r += 'a' - 'A'
		}
		runes = append(runes, r)
	}
	return runes
}

// partNumbers keeps a fraction or a raised digit from joining the number before it, as decomposing would: "8½" is not "81/2".
// A raised zero there is dropped, because MARC-8 records often have it for a degree sign.
func partNumbers(text string) string {
	if !strings.ContainsFunc(text, isOtherNumber) {
		return text
	}
	var parted strings.Builder
	afterDigit := false
	for _, r := range text {
		if afterDigit && isOtherNumber(r) {
			parted.WriteByte(' ')
		}
		if !afterDigit || r != '⁰' {
			parted.WriteRune(r)
		}
		afterDigit = unicode.IsDigit(r)
	}
	return parted.String()
}

func isOtherNumber(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.No, r) }

// dropDiacritic keeps the marks of scripts, such as Devanagari and kana, in which they make another letter.
func dropDiacritic(r rune) rune {
	if unicode.Is(unicode.Cf, r) || unicode.Is(unicode.Mn, r) && (r < 0x0700 || 0x1AB0 <= r && r < 0x2100 || 0xFE00 <= r && r < 0xFE30) {
		return -1
	}
	return r
}
