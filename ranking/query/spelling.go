package query

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Spellable reports whether a folded word is of the kind that is worth correcting, or correcting to.
func Spellable(word string) bool {
	return utf8.RuneCountInString(word) >= 3 && !strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLetter(r) })
}

// Tolerance is how many slips a word may have and still be recognised.
func Tolerance(word string) int {
	if utf8.RuneCountInString(word) < 6 {
		return 1
	}
	return 2
}

// Slips counts the letters that must be added, dropped, changed or swapped with a neighbour to turn one word into the other.
func Slips(typed, word string) int {
	a, b := []rune(typed), []rune(word)
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		before, last, row = last, row, before
		row[0] = i + 1
		for j := range b {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// Slipped lists the words that are one slip from this one, in the Latin alphabet.
func Slipped(word string) []string {
	var words []string
	letters := []rune(word)
	for i := range len(letters) + 1 {
		head, tail, after := string(letters[:i]), string(letters[i:]), string(letters[min(i+1, len(letters)):])
		words = append(words, head+after)
		if i+1 < len(letters) {
			words = append(words, head+string(letters[i+1])+string(letters[i])+string(letters[i+2:]))
		}
		for letter := 'a'; letter <= 'z'; letter++ {
			words = append(words, head+string(letter)+tail, head+string(letter)+after)
		}
	}
	return words
}

// Respell replaces words of a query's text, keeping its syntax. The keys of corrections are folded words.
func Respell(text string, corrections map[string]string) string {
	return written.ReplaceAllStringFunc(text, func(word string) string {
		if correction, ok := corrections[Fold(word)]; ok {
			return correction
		}
		return word
	})
}
