package ranking

import "slices"

// Sort names an order of search results.
type Sort string

// The sorts.
const (
	ByRelevance  Sort = "relevance"
	ByPopularity Sort = "popularity"
	ByAdjusted   Sort = "poprel"
	ByTitle      Sort = "title"
	ByAuthor     Sort = "author"
	ByNewest     Sort = "newest"
	ByOldest     Sort = "oldest"

	ByVolume     Sort = "volume"
	ByCallNumber Sort = "call_number"
)

// Sorts lists the sorts that suit any search, in the order that menus offer them.
func Sorts() []Sort {
	return []Sort{ByRelevance, ByPopularity, ByAdjusted, ByTitle, ByAuthor, ByNewest, ByOldest}
}

// Valid reports whether s is a sort.
func (s Sort) Valid() bool { return slices.Contains(Sorts(), s) || s.Natural() }

// Natural reports whether s is the order of one kind of search: volumes for a series, or the shelf for call numbers.
func (s Sort) Natural() bool { return s == ByVolume || s == ByCallNumber }

// Label is the sort's English name.
func (s Sort) Label() string {
	switch s {
	case ByRelevance:
		return "Relevance"
	case ByPopularity:
		return "Most Popular"
	case ByAdjusted:
		return "Popularity Adjusted Relevance"
	case ByTitle:
		return "Title"
	case ByAuthor:
		return "Author"
	case ByNewest:
		return "Newest first"
	case ByOldest:
		return "Oldest first"
	case ByVolume:
		return "Series order"
	case ByCallNumber:
		return "Shelf order"
	}
	return string(s)
}

// The range of the Maximum Popularity Importance Multiplier.
const (
	MinMPIM = 1.0
	MaxMPIM = 2.0
)

// Multiplier is what Popularity Adjusted Relevance multiplies relevance by: 1 with
// no popularity, rising evenly to mpim at a popularity of 5.
func Multiplier(popularity, mpim float64) float64 {
	return 1 + popularity/MaxRating*(mpim-1)
}
