package reading

import (
	"cmp"
	"slices"
	"strings"

	"laurel/ranking/query"
)

// reading is the strict search that finds the record.
func (a *alignment) reading() *Reading {
	r := &Reading{Search: Search{Text: a.rewrite(), Class: a.typed.class}, Near: a.count(leftOut) > 0 || a.doubtful()}
	for i, f := range a.outcomes {
		if f == leftOut {
			r.LeftOut = append(r.LeftOut, a.typed.terms[i].text)
		}
	}
	if a.volume != nil {
		r.Text, r.Volume = a.titleAndSurname(), *a.volume
	} else if a.prefers == query.Author && a.line.field == query.Authors && a.count(elsewhere) == 0 {
		r.Class = query.Author
	}
	return r
}

// rewrite keeps the patron's words where the record has them, and takes the record's where they were misspelt.
func (a *alignment) rewrite() string {
	// A title that merely lost its wrong word would be hard to see among the others that have the rest, so it gets the right one.
	complete := a.line.field == query.Titles && a.count(leftOut) > 0 && a.missing == 1
	var tokens []token
	next, position, afterGap := 0, 0, true
	for _, s := range a.steps {
		var words []token
		switch {
		case s.outcome == leftOut || s.outcome == skipped:
		case s.respells(), s.outcome == missing && complete && position < a.line.proper:
			words = slices.Clone(s.found)
		default:
			for _, t := range a.typed.terms[next : next+s.terms] {
				words = append(words, t.token)
			}
		}
		// A word keeps the hyphen or apostrophe before it only while it follows the word that it did.
		if len(words) > 0 && (afterGap || s.respells() && s.outcome != inLine) {
			words[0].gap = " "
		}
		tokens, afterGap = append(tokens, words...), len(words) == 0
		next, position = next+s.terms, position+s.line
	}
	return spell(tokens)
}

// doubtful reports whether the record may well not be the one asked for. A request for one book must
// match a whole title. A respelling may have turned one title into another if the typed word was a
// real one, or if little else bears the correction out.
func (a *alignment) doubtful() bool {
	if a.typed.namesOneBook() && (!a.whole || a.count(elsewhere) > 0 || a.line.field == query.Authors) {
		return true
	}
	if !a.respelt() {
		return false
	}
	unchanged, twoSlips := 0, false
	for _, s := range a.steps {
		twoSlips = twoSlips || s.slips > 1
		if s.exact {
			unchanged++
		}
	}
	return a.changesRealWord() || a.count(elsewhere) > 0 || unchanged < 2 && (twoSlips || !a.whole)
}

// titleAndSurname is a query for the record itself. If its title is only the series', the subtitle or else the number tells it apart.
func (a *alignment) titleAndSurname() string {
	title := a.record.withoutSeries(a.record.Titles[0])
	text := spell(tokenize(title.Proper))
	if n, _ := a.volume.number(); strings.Contains(spell(a.line.tokens), text) && n > 1 {
		text += " " + spell(tokenize(cmp.Or(title.Subtitle, a.volume.Volume)))
	}
	if len(a.record.Names) > 0 {
		surname, _, _ := strings.Cut(a.record.Names[0], ",")
		text += " " + spell(tokenize(surname))
	}
	return strings.TrimSpace(text)
}
