package reading

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"laurel/ranking/query"
)

const (
	// maxSearchedWords is how many words of a long query go into a loose search. The rarest are chosen.
	maxSearchedWords = 10
	// maxGroups is how many searches are made that each leave out some of the words.
	maxGroups = 4
	// maxLooseSearches bounds the work of one reading.
	maxLooseSearches = 7
	// distinctiveWords is how many words of a title are enough to know it by.
	distinctiveWords = 6
)

// findBest tries ever looser searches, and stops when the next could only find a worse reading.
func (r *reader) findBest(ctx context.Context) error {
	words, err := r.lookUp(ctx)
	if err != nil {
		return err
	}
	if r.matchesUnexplained() {
		return nil
	}
	r.consider(r.strict)
	if err := r.searchVolume(ctx); err != nil || r.bestIsUnder(slipCost) && r.best.volume != nil {
		return err
	}
	required := r.typed.required()
	if r.typed.cued && !slices.ContainsFunc(required, (*term).unknown) {
		if err := r.search(ctx, alternatives(nil).text(required)); err != nil {
			return err
		}
	}
	if r.needsNoRespelling() {
		return nil
	}

	spellings, err := r.respell(ctx, words, false)
	if err != nil {
		return err
	}
	if err := r.search(ctx, spellings.text(withoutMinorWords(required))); err != nil || r.bestIsUnder(leftOutCost) {
		return err
	}
	// A word with no likely neighbour may have two slips in it.
	further, err := r.respell(ctx, words, true)
	if err != nil {
		return err
	}
	if err := r.search(ctx, further.text(withoutMinorWords(required))); err != nil || r.bestIsUnder(leftOutCost) {
		return err
	}
	if err := r.searchWithoutSome(ctx, further); err != nil || r.best != nil {
		return err
	}
	// The closest to a title that the catalogue lacks is the rest of its author's work, or of the series that it begins with.
	closest := r.typed.author()
	if major := withoutMinorWords(required); len(closest) == 0 && len(major) > 3 {
		closest = major[:2]
	}
	return r.search(ctx, further.onlyUnknown().text(closest))
}

// matchesUnexplained reports whether the first result as typed seems to lack a word. The index
// then knows more than an alignment does, such as another form of a name, and is left to it.
func (r *reader) matchesUnexplained() bool {
	if len(r.strict.Records) == 0 || r.typed.cued {
		return false
	}
	a := align(r.typed, &r.strict.Records[0])
	return a == nil || !a.lostOnlyMinorWords()
}

func (r *reader) needsNoRespelling() bool {
	if r.typed.cued {
		return r.best != nil && r.best.faultless() // its cost includes the words that were skipped
	}
	return r.bestIsUnder(slipCost)
}

func (r *reader) bestIsUnder(cost float64) bool { return r.best != nil && r.best.cost < cost }

// searchVolume looks for a numbered book of a series. Volume numbers are searchable by keyword.
func (r *reader) searchVolume(ctx context.Context) error {
	required := r.typed.required()
	i := slices.IndexFunc(required, func(t *term) bool { return t.role == volume })
	if i < 0 || slices.ContainsFunc(required, (*term).unknown) {
		return nil
	}
	number := alternatives(nil).text(required[i : i+1])
	return r.search(ctx, "series:("+alternatives(nil).text(withoutMinorWords(slices.Delete(required, i, i+1)))+") "+number)
}

// searchWithoutSome finds the records that lack a word of the query. Dealing the words into a few groups,
// and leaving out each group in turn, is sure to leave out the wrong word once, however many words there are.
func (r *reader) searchWithoutSome(ctx context.Context, spellings alternatives) error {
	required := r.typed.required()
	if proper := slices.DeleteFunc(slices.Clone(required), func(t *term) bool { return t.subtitle }); len(proper) < len(required) {
		if err := r.search(ctx, spellings.onlyUnknown().text(proper)); err != nil {
			return err
		}
	}
	if len(required) > 1 && articles[required[0].word] {
		required = required[1:]
	}
	if major := withoutMinorWords(required); len(major) > 2 {
		required = major
	}
	if known := slices.DeleteFunc(slices.Clone(required), (*term).unknown); len(known) < len(required) {
		if err := r.search(ctx, spellings.text(known)); err != nil || r.bestIsUnder(2*leftOutCost) || len(known) == 0 {
			return err
		}
	}
	groups := min(len(required), maxGroups)
	for group := range groups {
		var kept []*term
		for i, t := range required {
			if i%groups != group {
				kept = append(kept, t)
			}
		}
		if slices.ContainsFunc(kept, func(t *term) bool { return !t.minor() }) || len(kept) > 1 {
			if err := r.search(ctx, spellings.onlyUnknown().text(kept)); err != nil {
				return err
			}
		}
		// No other title is likely to share so many words with the query.
		if r.bestIsUnder(2*leftOutCost) && r.best.missing <= 1 && r.best.count(inLine) >= distinctiveWords {
			break
		}
	}
	return nil
}

// withoutMinorWords keeps them only if too little would be left without them.
func withoutMinorWords(terms []*term) []*term {
	major := slices.DeleteFunc(slices.Clone(terms), (*term).minor)
	if len(major) < 2 {
		return terms
	}
	for len(major) > maxSearchedWords {
		commonest := slices.MaxFunc(major, func(a, b *term) int { return cmp.Compare(a.uses, b.uses) })
		major = slices.DeleteFunc(major, func(t *term) bool { return t == commonest })
	}
	return major
}

// search aligns the query with what a loose search finds.
func (r *reader) search(ctx context.Context, text string) error {
	text = strings.TrimSpace(text)
	if text == "" || len(r.searched) == maxLooseSearches || slices.Contains(r.searched, text) || utf8.RuneCountInString(text) > query.MaxLength {
		return nil
	}
	r.searched = append(r.searched, text)
	found, err := r.catalogue.Search(ctx, Search{Text: text, Class: r.typed.class})
	r.consider(found)
	return err
}

func (r *reader) consider(found Matches) {
	for i := range found.Records {
		record := &found.Records[i]
		if slices.Contains(r.seen, record.ID) {
			continue
		}
		r.seen = append(r.seen, record.ID)
		if a := align(r.typed, record); a != nil && (r.best == nil || a.rank() < r.best.rank()) {
			r.best = a
		}
	}
}
