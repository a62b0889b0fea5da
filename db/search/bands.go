package search

import (
	"cmp"
	"math"
	"slices"

	"laurel/ranking/query"
)

// band is a part of a query's matches that the index can pick out by itself, with
// the highest relevance that a record can have if it is in no earlier band.
type band struct {
	terms   tsquery // empty for the last band, which is everything
	implied bool    // records with these terms have the query's words, or are too few for it to matter
	ceiling float64
}

// bandsOf divides a query's matches into bands, the most promising first.
func bandsOf(q query.Query) []band {
	var bands []band
	for _, field := range q.Fields() {
		if field == query.Subjects && q.Length() > 1 {
			bands = append(bands, headingBand(q))
		}
		if field == query.Notes {
			bands = append(bands, notesBands(q)...)
		} else {
			bands = append(bands, fieldBands(q, field)...)
		}
	}
	if q.Class == query.Keyword && q.Length() > 1 {
		bands = append(bands, band{terms: titleWithAuthor(q), ceiling: query.TitleAndAuthorCeiling()})
	}
	slices.SortStableFunc(bands, func(a, b band) int { return cmp.Compare(b.ceiling, a.ceiling) })

	if field := q.Fields()[0]; field == query.Titles || field == query.SeriesTitles {
		var forms []tsquery
		for _, form := range q.FullForms() {
			forms = append(forms, has(fullLexeme(field, form)))
		}
		bands = slices.Insert(bands, 0, band{terms: anyOf(forms...), implied: true, ceiling: math.Inf(1)})
	}
	return append(bands, band{})
}

func fieldBands(q query.Query, field query.Field) []band {
	wanted := q.Wanted()
	implied := !slices.ContainsFunc(wanted, func(n query.Node) bool { return !slices.Contains(n.Class.Fields(), field) })
	var leading []tsquery
	if q.RewardsFirstWord() && wanted[0].Op == query.Word {
		for _, word := range q.FirstWords() {
			leading = append(leading, has(firstWordLexeme(field, word)))
		}
	}

	var bands []band
	for grade, spread := range grades[field] {
		at := place{field, grade, grade + 1}
		// Every word is in the field at this grade or a better one; with one word, the better ones have been read.
		together := allOf(place{field, 0, grade + 1}.leaves(wanted)...)
		if q.Length() == 1 {
			together = at.leaf(wanted[0])
		}
		if leading != nil {
			bands = append(bands, band{terms: allOf(together, anyOf(leading...)), implied: implied, ceiling: q.Ceiling(field, spread, true)})
		}
		this := band{terms: together, implied: implied, ceiling: q.Ceiling(field, spread, leading == nil)}
		// Lines no longer than the query can all score the same, so one band serves them.
		if last := len(bands) - 1; leading == nil && last >= 0 && bands[last].ceiling == this.ceiling && q.Length() > 1 {
			bands = bands[:last]
		}
		bands = append(bands, this)
	}
	for grade, spread := range grades[field] {
		if q.Length() > 1 {
			some := anyOf(place{field, grade, grade + 1}.leaves(slices.Concat(wanted, singly(wanted)))...)
			bands = append(bands, band{terms: some, ceiling: q.ScatteredCeiling(field, spread)})
		}
	}
	return bands
}

// headingBand finds a subject heading that is just the query, which may be rare among the records that have its words in several short ones.
func headingBand(q query.Query) band {
	var words []string
	for _, node := range q.Wanted() {
		words = append(words, node.Words...)
	}
	return band{terms: has(headingLexeme(words)), implied: true, ceiling: q.Ceiling(query.Subjects, 1, true)}
}

// notesBands go by the length of the notes, supposing that each word is there once.
func notesBands(q query.Query) []band {
	var bands []band
	for grade, length := range grades[query.Notes] {
		bands = append(bands, band{terms: has(notesLexeme(grade)), ceiling: q.Ceiling(query.Notes, length, false)})
	}
	return bands
}

// titleWithAuthor finds records whose title is short enough to be some of the query's words, with the rest in a name.
func titleWithAuthor(q query.Query) tsquery {
	title := place{query.Titles, 0, gradeOf(query.Titles, float64(q.Length()-1)) + 1}
	author := wholeField(query.Authors)
	parts := []tsquery{anyOf(title.leaves(slices.Concat(q.Wanted(), singly(q.Wanted())))...)}
	for _, node := range q.Wanted() {
		var words []tsquery
		for _, word := range singly([]query.Node{node}) {
			words = append(words, anyOf(title.leaf(word), author.leaf(word)))
		}
		parts = append(parts, anyOf(allOf(words...), title.leaf(node), author.leaf(node)))
	}
	return allOf(parts...)
}

// singly takes compounds apart, since their words may match in different places.
func singly(nodes []query.Node) (words []query.Node) {
	for _, node := range nodes {
		for _, word := range node.Words {
			words = append(words, query.Node{Op: node.Op, Class: node.Class, Words: []string{word}})
		}
	}
	return words
}
