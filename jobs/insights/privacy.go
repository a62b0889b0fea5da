package insights

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

// Normalise gives the form in which a query is counted. It reports false for one that must not be: one that
// is empty or long, or could hold a card number, a phone number or an e-mail address. When in doubt it refuses.
func Normalise(text string) (normal string, countable bool) {
	if len(text) > utf8.UTFMax*catalog.MaxRuleQuery {
		return "", false
	}
	text = strings.Map(plainRune, norm.NFKC.String(text))
	words, mixedCase := strings.Fields(text), strings.ContainsFunc(text, unicode.IsLower)
	for i, word := range words {
		if isOperator := mixedCase && (word == "OR" || word == "AND" || word == "NOT"); !isOperator {
			words[i] = strings.ToLower(word)
		}
	}
	normal = strings.Join(words, " ")
	if isbn, ok := onlyISBN(normal); ok {
		return isbn, true
	}
	hasWord := strings.ContainsFunc(normal, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
	if !hasWord || utf8.RuneCountInString(normal) > catalog.MaxRuleQuery || hasEmail(normal) || hasPersonalNumber(normal) {
		return "", false
	}
	return normal, true
}

// plainRune drops invisible marks, and writes every dash and every script's digits in ASCII.
func plainRune(r rune) rune {
	switch {
	case unicode.IsControl(r):
		return ' '
	case r < utf8.RuneSelf:
		return r
	case unicode.Is(unicode.Cf, r):
		return -1
	case unicode.Is(unicode.Pd, r):
		return '-'
	case unicode.IsDigit(r):
		zero := r
		for unicode.IsDigit(zero - 1) { // Unicode keeps digits in runs of ten, from zero
			zero--
		}
		return '0' + (r-zero)%10
	}
	return r
}

var isbnQuery = regexp.MustCompile(`^(isbn(?:-?1[03]\b)?:? ?)?(\d[-\d ]+[\dx])$`)

// onlyISBN recognises a query that is one ISBN with the right check digit. A short one must be
// labelled, since one phone number in eleven passes for one; no phone number begins with 978 or 979 and has 13 digits.
func onlyISBN(text string) (long string, ok bool) {
	m := isbnQuery.FindStringSubmatch(text)
	if m == nil {
		return "", false
	}
	digits := strings.NewReplacer("-", "", " ", "").Replace(m[2])
	if !catalog.ValidISBN(digits) || len(digits) == 10 && m[1] == "" {
		return "", false
	}
	return query.ISBN13(digits)
}

const (
	atWord    = `(?:at|arroba|arobase|arrobase|chez)`
	dotWord   = `(?:dot|punto|point)`
	domain    = `(?:com|org|net|edu|gov|info|co|ac|uk|ie|ca|us|au|nz|fr|es|mx|de|io|me)\b`
	providers = `(?:gmail|googlemail|hotmail|outlook|yahoo|ymail|icloud|aol|protonmail|gmx|comcast|btinternet|wanadoo|laposte)`
)

var emailForms = regexp.MustCompile(strings.Join([]string{
	`@|%40|&#64`,
	`[(\[{<_-] ?` + atWord + ` ?[)\]}>_].*\w`,                                            // jo(at)example.org
	`\S[ _-]` + atWord + `[ _-][\w-]+\.[a-z]{2,}`,                                        // jo at example.org
	`\S ` + atWord + ` .+(?:\. ?|[ (\[]` + dotWord + `[)\]]? ?)` + domain,                // jo at example dot org
	`\S ` + atWord + ` [\w-]+ (?:com|org|edu)$`,                                          // jo at example org
	`\S ` + atWord + ` ` + providers + `\b`,                                              // jo at gmail
	`\S ?` + providers + `(?: ?[.,] ?| ` + dotWord + ` | )?(?:com|co|net|fr|es|ca|de)\b`, // jo2gmail.com
}, "|"))

func hasEmail(text string) bool { return emailForms.MatchString(text) }

var (
	digitWords = wordsForDigits(
		"zero one two three four five six seven eight nine",
		"cero uno dos tres cuatro cinco seis siete ocho nueve",
		"zéro un deux trois quatre cinq six sept huit neuf",
		"oh",
	)
	letters = regexp.MustCompile(`\pL+`)
	// digitGroups matches numbers that have nothing but spaces and punctuation between them.
	digitGroups = regexp.MustCompile(`\d+(?:[^\pL\d]+\d+)*`)
	digits      = regexp.MustCompile(`\d+`)
	year        = regexp.MustCompile(`^(?:1\d|20)\d\d$`)
	roundNumber = regexp.MustCompile(`^[1-9]\d{0,2}(?:[,. ]?000){1,2}$`)
	// code matches a word of letters and digits with five or more digits, or an id that a label introduces.
	code = regexp.MustCompile(`[a-z]-?(?:\d[a-z]*){5}|(?:\d[a-z]*){5}[a-z]|\b(?:pin|password|passcode)\b\W*(?:is\W*)?\w*\d|` +
		`\b(?:card|barcode|patron|borrower|account|tel|phone|mobile|cell|carte|tarjeta|carné|teléfono|téléphone|tél)(?: (?:number|no|num|id|is))*\W+(?:\d\W?){5}`)
)

func wordsForDigits(languages ...string) map[string]string {
	digits := map[string]string{}
	for _, language := range languages {
		for value, word := range strings.Fields(language) {
			digits[word] = string(rune('0' + value))
		}
	}
	return digits
}

// hasPersonalNumber looks for anything long enough to be a card or phone number, in figures or spelt digit by digit.
func hasPersonalNumber(text string) bool {
	const (
		shortestCard  = 6 // digits in a row
		shortestPhone = 7 // digits, however they are grouped
	)
	text = letters.ReplaceAllStringFunc(text, func(word string) string {
		if digit, isDigit := digitWords[word]; isDigit {
			return digit
		}
		return word
	})
	if code.MatchString(text) {
		return true
	}
	scattered := 0
	for _, run := range digitGroups.FindAllString(text, -1) {
		groups := digits.FindAllString(run, -1)
		onlyYears := len(groups) <= 2 && !slices.ContainsFunc(groups, func(group string) bool { return !year.MatchString(group) })
		if onlyYears || roundNumber.MatchString(run) {
			continue
		}
		scattered += len(strings.Join(groups, ""))
		if scattered >= shortestPhone || slices.ContainsFunc(groups, func(group string) bool { return len(group) >= shortestCard }) {
			return true
		}
	}
	return false
}
