package password

import (
	"slices"
	"strings"
	"unicode"

	"github.com/trustelem/zxcvbn/frequency" // only its lists: its matcher builds 10 MB of maps in every process
	"golang.org/x/text/unicode/norm"
)

const (
	// maxAffix is how many digits and marks around a word make it no safer, as in "Summer2026!".
	maxAffix = 6
	// minLetterless is the shortest password without letters that is unlikely to be a date or a telephone number.
	minLetterless = 14
)

var (
	// localWords are the first that anyone would try at a library, in the catalogue's languages.
	localWords = strings.Fields(`laurel library libraries librarian catalog catalogue books opac staff admin administrator evergreen koha
		password pass changeme welcome bibliotheque motdepasse bienvenue biblioteca contrasena bienvenido`)

	sequences = []string{
		"abcdefghijklmnopqrstuvwxyz", "01234567890123456789", "qwertyuiopasdfghjklzxcvbnm", "azertyuiopqsdfghjklmwxcvbn",
		"qwertzuiopasdfghjklyxcvbnm", "1qaz2wsx3edc4rfv5tgb6yhn", "1q2w3e4r5t6y7u8i9o0p", "q1w2e3r4t5y6u7i8o9p0",
	}

	// A 1 may stand for either of two letters.
	lookalikes = []*strings.Replacer{
		strings.NewReplacer("0", "o", "1", "i", "3", "e", "4", "a", "5", "s", "7", "t", "@", "a", "$", "s", "!", "i"),
		strings.NewReplacer("0", "o", "1", "l", "3", "e", "4", "a", "5", "s", "7", "t", "@", "a", "$", "s", "!", "i"),
	}
)

// Guessable reports whether a password is among the first that would be tried: a common one, a single word or
// name, a run of keys, or one or two words that go with the account. Capitals, accents, repetition, digits for
// letters, and a few digits or marks at either end do not disguise it.
func Guessable(password string, accountWords ...string) bool {
	text := fold(password)
	if !strings.ContainsFunc(text, unicode.IsLetter) && len(text) < minLetterless {
		return true
	}
	local := slices.Concat(localWords, strings.Fields(fold(strings.Join(accountWords, " "))))
	for _, stem := range append(stems(text), stems(repeatingUnit(text))...) {
		stem = repeatingUnit(stem)
		if isCommon(stem, local) || isCommon(lookalikes[0].Replace(stem), local) || isCommon(lookalikes[1].Replace(stem), local) {
			return true
		}
	}
	return false
}

// fold drops capitals and accents.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
}

// stems lists the text with each number of digits and marks, up to maxAffix in all, taken off its ends.
func stems(text string) (all []string) {
	runes := []rune(text)
	for start := 0; start <= maxAffix && start < len(runes); start++ {
		for end := len(runes); end > start && start+len(runes)-end <= maxAffix; end-- {
			all = append(all, string(runes[start:end]))
			if unicode.IsLetter(runes[end-1]) {
				break
			}
		}
		if unicode.IsLetter(runes[start]) {
			break
		}
	}
	return all
}

// repeatingUnit is the shortest text of which this one is a repetition.
func repeatingUnit(text string) string {
	if text == "" {
		return ""
	}
	return text[:strings.Index((text + text)[1:], text)+1]
}

func isCommon(text string, local []string) bool {
	backwards := []rune(text)
	slices.Reverse(backwards)
	inSequence := func(sequence string) bool {
		return strings.Contains(sequence, text) || strings.Contains(sequence, string(backwards))
	}
	localPair := func(first string) bool {
		second, found := strings.CutPrefix(text, first)
		return found && (second == "" || slices.Contains(local, strings.TrimLeft(second, " .-_@")))
	}
	if len(backwards) <= 3 || slices.ContainsFunc(sequences, inSequence) || slices.ContainsFunc(local, localPair) {
		return true
	}
	for _, list := range frequency.FrequencyLists {
		if slices.Contains(list, text) {
			return true
		}
	}
	return false
}
