package query

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"laurel/ranking/query/internal/hanzi"
)

// foldLetter gives one form for the letters that writers of a script use for each other.
func foldLetter(r rune) rune {
	switch {
	case r < 'ة':
		return r
	case r == 'ة':
		return 'ه'
	case r == 'ى' || r == 'ی':
		return 'ي'
	case r == 'ک':
		return 'ك'
	case r == 'ٱ':
		return 'ا'
	case '٠' <= r && r <= '٩':
		return '0' + r - '٠'
	case '۰' <= r && r <= '۹':
		return '0' + r - '۰'
	case r >= firstIdeograph:
		return hanzi.Simplify(r)
	}
	return r
}

// hebrewQuote matches a quotation mark typed for the gershayim that marks an abbreviation.
var hebrewQuote = regexp.MustCompile(`(\p{Hebrew})(?:["”]|'')(\p{Hebrew})`)

func withoutHebrewQuotes(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return 'א' <= r && r <= 'ת' }) {
		return text
	}
	return hebrewQuote.ReplaceAllString(text, "$1$2")
}

// arabicArticles are "the", and then "the" after "and", "with" and "for". Each is written as part of the next word.
var arabicArticles = []string{"ال", "وال", "بال", "لل"}

// arabicForms lists an Arabic word with and without its article.
func arabicForms(word string) []string {
	if first, _ := utf8.DecodeRuneInString(word); !unicode.Is(unicode.Arabic, first) {
		return nil
	}
	for _, article := range arabicArticles {
		if bare, ok := strings.CutPrefix(word, article); ok && utf8.RuneCountInString(bare) >= 2 {
			word = bare
			break
		}
	}
	forms := []string{word}
	for _, article := range arabicArticles {
		forms = append(forms, article+word)
	}
	return forms
}

// koreanParticles are written as part of the word that they follow. The longer ones come first.
var koreanParticles = strings.Fields("에서 에게 으로 부터 까지 은 는 이 가 을 를 의 에 와 과 로")

// particleLength counts the syllables of the particle that a Korean word may end in. At least two others must remain.
func particleLength(syllables []string) int {
	word := strings.Join(syllables, "")
	for _, particle := range koreanParticles {
		if n := utf8.RuneCountInString(particle); strings.HasSuffix(word, particle) && len(syllables)-n >= 2 {
			return n
		}
	}
	return 0
}

var transcriptions = strings.NewReplacer(
	"a\u0308", "ae", "o\u0308", "oe", "u\u0308", "ue", "A\u0308", "Ae", "O\u0308", "Oe", "U\u0308", "Ue",
	"ä", "ae", "ö", "oe", "ü", "ue", "å", "aa", "ø", "oe", "Ä", "Ae", "Ö", "Oe", "Ü", "Ue", "Å", "Aa", "Ø", "Oe",
)

// Transcribe writes text as it is typed where ü and its like cannot be: "Günter" as "Guenter".
// It reports false if that changes nothing. Folding cannot do this, since "ü" is also typed as "u".
func Transcribe(text string) (string, bool) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text, false
	}
	transcribed := transcriptions.Replace(text)
	return transcribed, transcribed != text
}
