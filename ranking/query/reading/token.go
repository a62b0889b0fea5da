package reading

import (
	"regexp"
	"strings"

	"laurel/ranking/query"
)

// token is a word of a query or of a record.
type token struct {
	text        string // as it is written, in lower case
	word        string // folded
	transcribed string // folded with ü as ue, if that differs
	gap         string // what joins it to the word before: a space, a hyphen, an apostrophe, or nothing
	start       int    // its offset in the text
}

const ideographs = `\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}ー`

var (
	writtenWord = regexp.MustCompile(`[` + ideographs + `]\p{M}*|&|(?:[^\P{L}` + ideographs + `]|[\p{N}\p{M}])+` +
		`(?:['’](?:[^\P{L}` + ideographs + `]|\p{M})+)*(?:\+\+|[#♯]\B)?`)
	apostrophe = regexp.MustCompile(`['’]`)
)

// tokenize splits text into words. An elision such as "l'" is a word of its own, as it is in the index.
func tokenize(text string) []token {
	var tokens []token
	end := 0
	for _, place := range writtenWord.FindAllStringIndex(text, -1) {
		gap := text[end:place[0]]
		end = place[1]
		inNumber := (gap == "," || gap == ".") && hasDigit(text[place[0]:end])
		if tokens == nil || gap != "" && gap != "-" && !inNumber {
			gap = " "
		}
		written := []string{strings.ToLower(text[place[0]:end])}
		if apostrophe.MatchString(written[0]) && len(query.Words(written[0])) > 1 {
			written = apostrophe.Split(written[0], 2)
		}
		for _, part := range written {
			if word := strings.Join(query.Words(part), ""); word != "" {
				t := token{text: part, word: word, gap: gap, start: place[0]}
				if transcribed, differs := query.Transcribe(part); differs {
					t.transcribed = query.Fold(transcribed)
				}
				tokens = append(tokens, t)
			}
			gap = "'"
		}
	}
	return tokens
}

// spell writes tokens as the text of a query, in which nothing is syntax.
func spell(tokens []token) string {
	var text strings.Builder
	for i, t := range tokens {
		if i > 0 {
			text.WriteString(t.gap)
		}
		text.WriteString(t.text)
	}
	return text.String()
}

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

// functionWords say little about which title is meant, and are the words that patrons most often get wrong.
var functionWords = setOf(`a an and are as at be but by for from in into is it its my of on or our s that the their this to was who with your
	au aux d de des du en et l la le les un une con del el las los para por una y das dem den der die ein eine und von di il`)

var articles = setOf("a an the l la le les un une el las los una das der die ein eine il")

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// minor is true of function words and initials.
func (t token) minor() bool { return functionWords[t.word] || len(t.word) == 1 && !hasDigit(t.word) }

// follows reports whether nothing but its gap stands between the token and an earlier one of the same text.
func (t token) follows(earlier token) bool {
	return t.start >= earlier.start && t.start <= earlier.start+len(earlier.text)+len(t.gap)
}
