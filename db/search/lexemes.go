package search

import (
	"hash/fnv"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

// A record's terms are lexemes of these kinds. Everything that a search can ask
// for is one of them, so that a single GIN scan applies it all. Changing any
// takes a migration that lists every record in stale_records.
//
//	garden      a stem, in any field of a keyword search; not the numbers in identifiers
//	T2/garden   a word of one field, here the titles, with its grade
//	T^1x3       the first word of a title or series, as a hint
//	T=1x3       a whole title or series, as a hint
//	S=1x3       the words of a subject heading in any order, as a hint
//	#3          the grade of the length of the notes
//	@12, @0     visible at library 12; visible everywhere
//	~1x3k…      a facet's value, hashed

// fieldTags begin the lexemes of each field, as no folded word can. Notes have no lexemes of their own.
var fieldTags = map[query.Field]string{
	query.Titles: "T", query.Authors: "A", query.Subjects: "S", query.SeriesTitles: "E", query.Identifiers: "I", query.CallNumbers: "C",
}

// grades holds, for each field, the lowest spread of each grade. A word's grade
// says how small a part of its line it is; the lower, the better it can match.
var grades = map[query.Field][]float64{
	query.Titles:       {1, 2, 3, 4, 5, 7, 10, 16},
	query.Authors:      {1, 2, 3, 4, 6},
	query.Subjects:     {1, 2, 3, 5, 8},
	query.SeriesTitles: {1, 2, 3, 5},
	query.Identifiers:  {1},
	query.CallNumbers:  {1},
	query.Notes:        {1, 6, 10, 16, 24, 40, 80},
}

func gradeOf(field query.Field, spread float64) int {
	grade := 0
	for grade+1 < len(grades[field]) && spread >= grades[field][grade+1] {
		grade++
	}
	return grade
}

func gradedLexeme(field query.Field, grade int, term string) string {
	return fieldTags[field] + strconv.Itoa(grade) + "/" + term
}

func firstWordLexeme(field query.Field, word string) string {
	return fieldTags[field] + "^" + hint(word)
}

func fullLexeme(field query.Field, form string) string {
	return fieldTags[field] + "=" + hint(form)
}

func headingLexeme(words []string) string {
	return fullLexeme(query.Subjects, strings.Join(slices.Sorted(slices.Values(words)), " "))
}

func notesLexeme(grade int) string { return "#" + strconv.Itoa(grade) }

func visibleLexeme(library catalog.LibraryID) string { return "@" + strconv.Itoa(int(library)) }

func facetLexeme(filter catalog.Filter) string {
	return "~" + strconv.FormatInt(hash(facetKey(filter))>>12, 36)
}

// facetKey is the same for values that differ only in case, accents and punctuation.
func facetKey(filter catalog.Filter) string {
	return string(filter.Facet) + "\t" + strings.ReplaceAll(query.Fold(filter.Value), "-", " ")
}

func hash(text string) int64 {
	h := fnv.New64a()
	_, _ = h.Write([]byte(text)) // a hash cannot fail
	// FNV alone mixes its last bytes poorly, and ids differ mostly in those.
	sum := h.Sum64()
	sum = (sum ^ sum>>32) * 0x9e3779b97f4a7c15
	return int64((sum ^ sum>>29) >> 1)
}

// hint is a hash so short that many texts share it, which keeps the index small.
// It serves to read some matches before others, never to decide what matches.
func hint(text string) string { return strconv.FormatInt(hash(text)%(36*36*36), 36) }
