package translate

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/handlers/internal/sru/internal/diagnostic"
	"laurel/ranking/query"
)

// shortestPrefix is how many letters the search index needs before a mask.
const shortestPrefix = 2

// wordsOf searches a field that is a search class.
func wordsOf(class query.Class, values field) func(search) (catalog.Condition, error) {
	return func(s search) (catalog.Condition, error) { return s.words(class, values, false) }
}

// onlyWordsOf searches a field that is only a part of a search class.
func onlyWordsOf(class query.Class, values field) func(search) (catalog.Condition, error) {
	return func(s search) (catalog.Condition, error) { return s.words(class, values, true) }
}

// words finds candidates in the index. Where that cannot decide the search, as for an anchor
// or a mask inside a word, each candidate's values are then checked against patterns.
func (s search) words(class query.Class, values field, alwaysCheck bool) (c catalog.Condition, err error) {
	chunks := slices.DeleteFunc(slices.Clone(s.term.chunks), func(c chunk) bool { return c.plain() && query.Fold(c.literals[0]) == "" })
	if len(chunks) == 0 {
		return nothing(), nil
	}
	if s.term.text == "*" && len(chunks[0].masks) > 0 && !alwaysCheck && (class == query.Keyword || class == query.Title) {
		return c, nil // every record has a title
	}
	adjacent, check := s.relation == "adj" || s.relation == "==", alwaysCheck || s.relation == "=="
	var sought []string
	narrows := true
	for _, chunk := range chunks {
		if len(chunk.masks) == 0 && query.Fold(chunk.literals[0]) == "" {
			return c, diagnostic.AnchorPosition.With(s.term.text)
		}
		text, complete := chunk.sought()
		sought, narrows = append(sought, text), narrows && (text != "" || s.relation != "any")
		check = check || !complete || chunk.atStart || chunk.atEnd || adjacent && len(chunk.masks) > 0
	}
	if s.stem && (adjacent || check || class == query.Author) {
		return c, diagnostic.UnsupportedModifier.With("stem")
	}
	mode := query.AllWords
	if s.relation == "any" {
		mode = query.AnyWord
	} else if adjacent && !check {
		mode = query.ExactPhrase
	}
	if text := strings.TrimSpace(strings.Join(sought, " ")); narrows && text != "" {
		if c, err = compose(class, mode, text); err != nil {
			return c, err
		}
	}
	if check {
		c.Check, err = s.checker(chunks, values)
	} else if s.relation == "all" && len(sought) > 1 {
		// The search box does not require a leading article, so the first word is also asked for alone.
		c.All = make([]catalog.Condition, 1)
		c.All[0], err = compose(class, mode, sought[0])
	}
	return c, err
}

// compose is the condition that a record has some words. Nothing in them is taken for the search engine's syntax.
func compose(class query.Class, mode query.Mode, text string) (catalog.Condition, error) {
	switch composed := query.Compose([]query.Clause{{Class: class, Mode: mode, Text: text}}); {
	case composed == "":
		return nothing(), nil
	case utf8.RuneCountInString(composed) > query.MaxLength:
		return nothing(), diagnostic.TermTooLong.With(strconv.Itoa(query.MaxLength))
	default:
		return catalog.Condition{Text: composed}, nil
	}
}

func nothing() catalog.Condition { return catalog.Condition{Any: []catalog.Condition{}} }

// truncated reports whether the chunk's only mask is a final star, which the index can look up.
func (c chunk) truncated() bool { return slices.Equal(c.masks, []rune{'*'}) && c.literals[1] == "" }

// sought is what to look up in the index: the chunk as far as its first mask, or nothing if that is too
// short for a prefix. It is complete if every record found by it has the chunk.
func (c chunk) sought() (text string, complete bool) {
	text = strings.ReplaceAll(c.literals[0], "*", " ")
	words := query.Words(text)
	switch {
	case len(c.masks) == 0:
		return text, true
	case len(words) == 0 || utf8.RuneCountInString(words[len(words)-1]) < shortestPrefix:
		return "", false
	}
	return text + "*", c.truncated()
}

// checker tests a record's values, each written as its folded words with a space before and after each.
func (s search) checker(chunks []chunk, values field) (func(*catalog.Description) bool, error) {
	if s.relation == "==" {
		chunks[0].atStart, chunks[len(chunks)-1].atEnd = true, true
	}
	adjacent := s.relation == "adj" || s.relation == "=="
	var expressions []string
	for i, c := range chunks {
		if adjacent && (c.atStart && i > 0 || c.atEnd && i < len(chunks)-1) {
			return nil, diagnostic.AnchorPosition.With(s.term.text)
		}
		if expression := c.expression(s.relation == "=="); adjacent && i > 0 {
			expressions[0] += strings.TrimPrefix(expression, " ")
		} else {
			expressions = append(expressions, expression)
		}
	}
	patterns := make([]*regexp.Regexp, len(expressions))
	for i, expression := range expressions {
		patterns[i] = regexp.MustCompile("(?m)" + expression)
	}
	return func(d *catalog.Description) bool {
		var lines strings.Builder
		for _, value := range values(d) {
			if words := spaced(value); words != "" {
				lines.WriteString(" " + words + " \n")
			}
		}
		found := func(p *regexp.Regexp) bool { return p.MatchString(lines.String()) }
		if s.relation == "any" {
			return slices.ContainsFunc(patterns, found)
		}
		return !slices.ContainsFunc(patterns, func(p *regexp.Regexp) bool { return !found(p) })
	}, nil
}

// expression is the chunk as a regular expression. In a whole value a mask may stand for spaces too.
func (c chunk) expression(wholeValue bool) string {
	character := `\S`
	if wholeValue {
		character = "."
	}
	expression := " " + regexp.QuoteMeta(spaced(c.literals[0]))
	for i, mask := range c.masks {
		expression += character + strings.Trim(string(mask), "?") + regexp.QuoteMeta(spaced(c.literals[i+1]))
	}
	expression += " "
	if c.atStart {
		expression = "^" + expression
	}
	if c.atEnd {
		expression += "$"
	}
	return expression
}

func spaced(text string) string { return strings.Join(query.Words(text), " ") }

// callNumber finds the call numbers that have the term's parts, the last of which may be cut short.
func callNumber(s search) (c catalog.Condition, err error) {
	parts, err := s.term.literals()
	if err != nil {
		return c, err
	}
	mode := query.AllWords
	if s.relation == "adj" {
		mode = query.ExactPhrase
	}
	return compose(query.CallNumber, mode, strings.ReplaceAll(strings.Join(parts, " "), "*", " "))
}
