package query

import "strings"

// Mode says how the words of one row of the advanced form are to match.
type Mode string

// The modes.
const (
	AllWords    Mode = "all"
	AnyWord     Mode = "any"
	ExactPhrase Mode = "phrase"
	NoneOfWords Mode = "none"
)

// Clause is one row of the advanced form.
type Clause struct {
	Class Class
	Mode  Mode
	Text  string
}

var syntaxMarks = strings.NewReplacer(`"`, " ", "(", " ", ")", " ", ":", " ", "||", " ", "&&", " ")

// Compose writes a keyword query that requires every clause. Their text stays text, apart from a final star on a word.
func Compose(clauses []Clause) string {
	var parts []string
	for _, clause := range clauses {
		var words []string
		for word := range strings.FieldsSeq(syntaxMarks.Replace(quotes.Replace(clause.Text))) {
			word = strings.TrimLeft(word, "-")
			if Fold(word) != "" {
				words = append(words, strings.ToLower(word))
			}
		}
		if len(words) == 0 {
			continue
		}
		sign, prefix, text := "", "", strings.Join(words, " ")
		if clause.Class.Valid() && clause.Class != Keyword {
			prefix = string(clause.Class) + ":"
		}
		if clause.Mode == NoneOfWords {
			sign = "-"
		}
		switch {
		case clause.Mode == ExactPhrase:
			text = `"` + text + `"`
		case len(words) > 1 && (clause.Mode == AnyWord || clause.Mode == NoneOfWords):
			text = "(" + strings.Join(words, " OR ") + ")"
		case len(words) > 1 && prefix != "":
			text = "(" + text + ")"
		}
		parts = append(parts, sign+prefix+text)
	}
	return strings.Join(parts, " ")
}
