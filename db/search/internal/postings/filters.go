package postings

import (
	"hash/fnv"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

// A filter is indexed as a word that no folded text can have:
//
//	@12, @0       visible at library 12; visible everywhere
//	@-1           visible only below the top
//	~format:1x3k  a facet's value, hashed

// IsFilter reports whether a word of the index is a filter's.
func IsFilter(word string) bool { return strings.HasPrefix(word, "@") || strings.HasPrefix(word, "~") }

// Everywhere stands for all libraries, where a record is visible or available.
const Everywhere catalog.LibraryID = 0

// BelowTop marks a record that some libraries show, but not the top one, which shows all others.
const BelowTop catalog.LibraryID = -1

// VisibleAt is the word of the records that a search location shows.
func VisibleAt(library catalog.LibraryID) string { return "@" + strconv.Itoa(int(library)) }

// FacetPrefix begins the words of all a facet's values.
func FacetPrefix(facet catalog.Facet) string { return "~" + string(facet) + ":" }

// FacetWord is the same for values that differ only in case, accents and punctuation.
func FacetWord(filter catalog.Filter) string {
	return FacetPrefix(filter.Facet) + strconv.FormatInt(Hash(strings.ReplaceAll(query.Fold(filter.Value), "-", " "))>>12, 36)
}

// Coded reports whether a facet's values are codes. Those are few, so their lists keep them as labels.
func Coded(facet catalog.Facet) bool {
	return facet == catalog.FacetFormat || facet == catalog.FacetLanguage || facet == catalog.FacetAudience
}

// Hash is a digest of 63 bits.
func Hash(text string) int64 {
	h := fnv.New64a()
	_, _ = h.Write([]byte(text)) // a hash cannot fail
	// FNV alone mixes its last bytes poorly, and ids differ mostly in those.
	sum := h.Sum64()
	sum = (sum ^ sum>>32) * 0x9e3779b97f4a7c15
	return int64((sum ^ sum>>29) >> 1)
}
