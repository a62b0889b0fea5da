package reading

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"laurel/ranking/query"
)

const (
	maxSuspects      = 3  // words of one query that are respelt
	maxNeighbours    = 8  // spellings tried for each
	maxSegmented     = 40 // letters in a word that is tried as several run together
	maxFarSuspects   = 2  // words that are looked up with two slips
	shortestInLookUp = 3  // the vocabulary has no shorter word
)

// vocabulary holds the uses of the words that have been looked up and found.
type vocabulary map[string]int

// lookUp learns which of the query's words the catalogue has, and which pairs of them it has as one word.
func (r *reader) lookUp(ctx context.Context) (vocabulary, error) {
	var words []string
	terms := r.typed.terms
	for i, t := range terms {
		words = append(append(words, t.word), t.equivalents...)
		if i > 0 {
			words = append(words, terms[i-1].word+t.word)
		}
	}
	uses, err := r.catalogue.Uses(ctx, words)
	for i := range terms {
		t := &terms[i]
		t.uses, t.stem, t.soundAlikes = uses[t.word], query.Stem(t.word), soundAlikes(t.word)
		for _, word := range t.equivalents {
			t.uses += uses[word]
		}
	}
	return uses, err
}

// unknown reports whether the word is of a kind that the vocabulary holds, and is not in it.
func (t *term) unknown() bool { return t.uses == 0 && query.Spellable(t.word) && !t.minor() }

// alternatives holds the other things that a word may be: another word, several words, or half of one.
type alternatives map[*term][]string

// respell lists alternatives for the words that the catalogue lacks, or if it has them all, for the rarest.
// It looks one slip away, or with far two. What it looks up is added to known.
func (r *reader) respell(ctx context.Context, known vocabulary, far bool) (alternatives, error) {
	required := r.typed.required()
	suspects := slices.DeleteFunc(slices.Clone(required), func(t *term) bool { return !t.unknown() })
	if len(suspects) == 0 {
		suspects = slices.DeleteFunc(slices.Clone(required), func(t *term) bool { return t.minor() || len(t.word) < 2 || hasDigit(t.word) })
		slices.SortStableFunc(suspects, func(a, b *term) int { return cmp.Compare(a.uses, b.uses) })
	}
	suspects = suspects[:min(len(suspects), maxSuspects)]
	if err := r.lookAround(ctx, known, suspects, far); err != nil {
		return nil, err
	}

	found := alternatives{}
	for _, t := range suspects {
		found[t] = append(known.neighbours(t), known.segmentations(t.word)...)
	}
	terms := r.typed.terms
	for i := 1; i < len(terms); i++ {
		if joined := terms[i-1].word + terms[i].word; known[joined] > 0 {
			found[&terms[i-1]], found[&terms[i]] = append(found[&terms[i-1]], joined), append(found[&terms[i]], joined)
		}
	}
	return found, nil
}

func (r *reader) lookAround(ctx context.Context, known vocabulary, suspects []*term, far bool) error {
	if !far {
		var words []string
		for _, t := range suspects {
			words = slices.Concat(words, query.Slipped(t.word), t.soundAlikes, substrings(t.word))
		}
		uses, err := r.catalogue.Uses(ctx, words)
		maps.Copy(known, uses)
		return err
	}
	for _, t := range suspects[:min(len(suspects), maxFarSuspects)] {
		// Slipped knows only the Latin alphabet.
		if t.unknown() && (query.Tolerance(t.word) > 1 || t.word[0] >= utf8.RuneSelf) {
			uses, err := r.catalogue.Similar(ctx, t.word)
			if err != nil {
				return err
			}
			maps.Copy(known, uses)
		}
	}
	return nil
}

// neighbours lists the likeliest words that a typed one is a slip for.
func (v vocabulary) neighbours(t *term) []string {
	costs := map[string]float64{}
	for word, uses := range v {
		if cost, slips := t.misspells(word); slips > 0 {
			costs[word] = cost - commonness(uses)
		}
	}
	words := slices.SortedFunc(maps.Keys(costs), func(a, b string) int { return cmp.Or(cmp.Compare(costs[a], costs[b]), cmp.Compare(a, b)) })
	return words[:min(len(words), maxNeighbours)]
}

// sounds are pairs of spellings that are one mistake to a patron who has only heard the word, but two slips of the finger.
var sounds = strings.Fields("ph f  ph v  gh f  ff v  ks x  cks x  qu k  ee i  ee y  ie y  oo u  oo ew  ight ite  tion shun  eau o")

// soundAlikes lists the words that differ from this one in the spelling of one sound.
func soundAlikes(word string) []string {
	var words []string
	for pair := range slices.Chunk(sounds, 2) {
		for i := range word {
			for side, spelling := range pair {
				if rest, ok := strings.CutPrefix(word[i:], spelling); ok {
					words = append(words, word[:i]+pair[1-side]+rest)
				}
			}
		}
	}
	return words
}

func substrings(word string) []string {
	var parts []string
	letters := []rune(word)
	for from := 0; from < len(letters) && len(letters) <= maxSegmented; from++ {
		for to := from + shortestInLookUp; to <= min(len(letters), from+16); to++ {
			parts = append(parts, string(letters[from:to]))
		}
	}
	return parts
}

// shortWords are the words of one or two letters that may have been run together with another.
var shortWords = setOf("a i am an as at be by do dr go he if in is it me mr my no of on or so st to up us we au de du el en et je l d la le ma un y")

// segmentations lists the likeliest few ways of reading a word as several: the fewest, and then the commonest.
func (v vocabulary) segmentations(word string) []string {
	const kept = 3
	type split struct {
		text string
		cost float64
	}
	if utf8.RuneCountInString(word) > maxSegmented {
		return nil
	}
	splits := make([][]split, len(word)+1) // by where they end
	splits[0] = []split{{}}
	for to := 1; to <= len(word); to++ {
		for from := range to {
			part := word[from:to]
			// Two letters at the start may be a name's initials.
			if part == word || v[part] == 0 && !shortWords[part] && (from > 0 || to > 2 || part[0] >= utf8.RuneSelf) {
				continue
			}
			for _, head := range splits[from] {
				splits[to] = append(splits[to], split{head.text + " " + part, head.cost + 2 - commonness(v[part])})
			}
		}
		slices.SortStableFunc(splits[to], func(a, b split) int { return cmp.Compare(a.cost, b.cost) })
		splits[to] = splits[to][:min(len(splits[to]), kept)]
	}
	var texts []string
	for _, s := range splits[len(word)] {
		if words := strings.Fields(s.text); len(words) <= max(2, len(word)/3+1) {
			texts = append(texts, "("+strings.Join(words, " ")+")")
		}
	}
	return texts
}

// onlyUnknown drops the alternatives of words that may well be right.
func (a alternatives) onlyUnknown() alternatives {
	kept := maps.Clone(a)
	maps.DeleteFunc(kept, func(t *term, _ []string) bool { return !t.unknown() })
	return kept
}

// text writes a query that requires each of the terms, or one of its alternatives.
func (a alternatives) text(terms []*term) string {
	var text strings.Builder
	for i, t := range terms {
		switch n, _ := query.Number(t.word); {
		case t.role == volume:
			text.WriteString(" (" + strconv.Itoa(n) + " OR 0" + strconv.Itoa(n) + " OR " + t.text + ") ")
		case len(a[t]) > 0:
			text.WriteString(" (" + t.text + " OR " + strings.Join(a[t], " OR ") + ") ")
		case i > 0 && t.gap != "'" && len(a[terms[i-1]]) == 0 && t.follows(terms[i-1].token):
			text.WriteString(t.gap + t.text)
		default:
			text.WriteString(" " + t.text)
		}
	}
	return strings.Join(strings.Fields(text.String()), " ")
}
