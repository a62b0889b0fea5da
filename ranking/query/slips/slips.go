// Package slips makes the queries that patrons type when they want one book and get something
// slightly wrong. The tests and the benchmark measure forgiving searches with them.
package slips

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"
)

// Book is what a patron knows of the book that they want.
type Book struct {
	Title          string // without its subtitle
	Author         string // surname first; may be empty
	Series, Volume string // may be empty
	FormatWords    []string
}

// Kind is a kind of slip.
type Kind struct {
	Name string
	make func(*maker) string // empty if the book does not lend itself to it
}

// Kinds lists every kind.
func Kinds() []Kind {
	return []Kind{
		{"misspelt title", (*maker).misspeltTitle},
		{"misspelt name", (*maker).misspeltName},
		{"two misspellings", (*maker).twoMisspellings},
		{"run together", (*maker).runTogether},
		{"split", (*maker).split},
		{"extra word", (*maker).extraWord},
		{"missing word", (*maker).missingWord},
		{"wrong word", (*maker).wrongWord},
		{"title by author", (*maker).titleByAuthor},
		{"format word", (*maker).formatWord},
		{"series and number", (*maker).seriesAndNumber},
		{"citation", (*maker).citation},
	}
}

// Query makes a query for the book with a slip of this kind. It reports false if the book
// does not lend itself to one, as a title of one word cannot be run together.
func (k Kind) Query(book Book, random *rand.Rand) (string, bool) {
	m := &maker{Book: book, random: random, words: plainWords(book.Title)}
	m.surname, m.forenames, _ = strings.Cut(book.Author, ", ")
	if len(m.words) == 0 {
		return "", false
	}
	text := k.make(m)
	return text, text != ""
}

type maker struct {
	Book
	random             *rand.Rand
	words              []string // of the title
	surname, forenames string
}

// plainWords is text as patrons type it: in lower case, and with no punctuation but apostrophes and hyphens.
func plainWords(text string) []string {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) && !strings.ContainsRune("'’-", r)
	})
	return slices.DeleteFunc(words, func(word string) bool { return strings.Trim(word, "'’-") == "" || word[0] == '-' })
}

func (m *maker) oneOf(choices ...string) string { return choices[m.random.IntN(len(choices))] }

// pick chooses a word of at least so many letters and nothing else. It is -1 if there is none.
func (m *maker) pick(words []string, letters int) int {
	for _, i := range m.random.Perm(len(words)) {
		if len([]rune(words[i])) >= letters && !strings.ContainsFunc(words[i], func(r rune) bool { return !unicode.IsLetter(r) }) {
			return i
		}
	}
	return -1
}

// misspell drops, adds, changes or swaps a letter in one of the words. It is empty if all are too short.
func (m *maker) misspell(words []string) string {
	i := m.pick(words, 4)
	if i < 0 {
		return ""
	}
	words = slices.Clone(words)
	for right := words[i]; words[i] == right; {
		letters := []rune(right)
		at, letter := m.random.IntN(len(letters)), 'a'+m.random.Int32N(26)
		switch m.random.IntN(4) {
		case 0:
			letters = slices.Delete(letters, at, at+1)
		case 1:
			letters = slices.Insert(letters, at, letter)
		case 2:
			letters[at] = letter
		default:
			next := min(at+1, len(letters)-1)
			letters[at], letters[next] = letters[next], letters[at]
		}
		words[i] = string(letters)
	}
	return strings.Join(words, " ")
}

func (m *maker) title() string { return strings.Join(m.words, " ") }

// all joins parts with spaces. It is empty if any of them is.
func all(parts ...string) string {
	if slices.Contains(parts, "") {
		return ""
	}
	return strings.Join(parts, " ")
}

func (m *maker) name() []string {
	if m.forenames == "" {
		return nil // a body's name, or none
	}
	return plainWords(m.oneOf(m.surname, m.forenames+" "+m.surname))
}

func (m *maker) misspeltTitle() string   { return m.misspell(m.words) }
func (m *maker) misspeltName() string    { return all(m.title(), m.misspell(m.name())) }
func (m *maker) twoMisspellings() string { return all(m.misspell(m.words), m.misspell(m.name())) }
func (m *maker) titleByAuthor() string   { return all(m.title(), "by", strings.Join(m.name(), " ")) }

// replace is the title with the words from one position up to another replaced.
func (m *maker) replace(from, to int, with ...string) string {
	return strings.Join(slices.Replace(slices.Clone(m.words), from, to, with...), " ")
}

func (m *maker) runTogether() string {
	if len(m.words) < 2 {
		return ""
	}
	if len(m.words) <= 4 && m.random.IntN(4) == 0 {
		return strings.Join(m.words, "")
	}
	i := m.random.IntN(len(m.words) - 1)
	return m.replace(i, i+2, m.words[i]+m.words[i+1])
}

func (m *maker) split() string {
	i := m.pick(m.words, 6)
	if i < 0 {
		return ""
	}
	letters := []rune(m.words[i])
	at := 2 + m.random.IntN(len(letters)-3)
	return m.replace(i, i+1, string(letters[:at]), string(letters[at:]))
}

// strayWords are what a patron may add to a title, or put in place of a word of it.
var strayWords = strings.Fields(`the a of and that in my little great new old last first secret story life world house man girl night dark
	good lost big true complete original classic online free summary review copy english famous red time day`)

func (m *maker) extraWord() string {
	i := m.random.IntN(len(m.words) + 1)
	return m.replace(i, i, m.oneOf(strayWords...))
}

// missingWord and wrongWord need a title long enough to be known by the rest of it.
func (m *maker) missingWord() string {
	if len(m.words) < 4 {
		return ""
	}
	i := m.random.IntN(len(m.words))
	return m.replace(i, i+1)
}

func (m *maker) wrongWord() string {
	i, stray := m.random.IntN(len(m.words)), m.oneOf(strayWords...)
	if len(m.words) < 4 || m.words[i] == stray {
		return ""
	}
	return m.replace(i, i+1, stray)
}

func (m *maker) formatWord() string {
	if len(m.FormatWords) == 0 {
		return ""
	}
	return all(m.title(), m.oneOf(m.FormatWords...))
}

func (m *maker) seriesAndNumber() string {
	if m.Volume == "" {
		return ""
	}
	return all(strings.Join(plainWords(m.Series), " "), m.oneOf("", "book ", "#", "vol ")+m.Volume)
}

// citation names a publisher and a year that are not the catalogue's.
func (m *maker) citation() string {
	if m.forenames == "" {
		return ""
	}
	var initials []string
	for _, name := range plainWords(m.forenames) {
		initials = append(initials, strings.ToUpper(string([]rune(name)[:1]))+".")
	}
	city, publisher, year := m.oneOf("London", "New York", "Paris"), m.oneOf("Penguin Books", "Vintage", "W. W. Norton & Co"), 1950+m.random.IntN(75)
	title, author := strings.TrimSuffix(m.Title, "."), strings.TrimSuffix(m.Author, ".")
	return m.oneOf(
		fmt.Sprintf("%s, %s (%d). %s%s. %s.", m.surname, strings.Join(initials, " "), year, title, m.oneOf("", " (2nd ed.)"), publisher),
		fmt.Sprintf("%s. %s. %s, %d.", author, title, publisher, year),
		fmt.Sprintf("%s. %s. %s: %s, %d.", author, title, city, publisher, year),
		fmt.Sprintf("%s. %d. %s. %s: %s.", author, year, title, city, publisher),
		fmt.Sprintf("%s %s, %s (%s: %s, %d), 23.", m.forenames, m.surname, title, city, publisher, year),
	)
}
