package catalog

import "laurel/ranking"

// MaxExamined is how many records a Retrieval may read in full, to check or to sort them.
const MaxExamined = 10_000

// The errors for a Retrieval that would read more than MaxExamined records.
var (
	ErrTooManyToCheck = Errorf(Invalid, "More than %d records would have to be checked one by one. Add a word.", MaxExamined)
	ErrTooManyToSort  = Errorf(Invalid, "More than %d records would have to be sorted by these keys. Add a word, or use one key.", MaxExamined)
)

// Retrieval asks for a range of the records that meet a condition, each of them whole.
type Retrieval struct {
	Condition Condition
	Library   LibraryID // the search location; 0 for the top
	RankBy    string    // the keyword query that decides relevance
	Sort      []SortKey // empty for the default_sort flag
	Offset    int       // of the first record wanted, from 0
	Limit     int       // Offset + Limit is at most MaxDepth
}

// SortKey is one of the keys that a Retrieval is sorted by.
type SortKey struct {
	Sort    ranking.Sort // one of ranking.Sorts()
	Reverse bool
}

// Condition is a test of a record. Every part that is set must hold, so the zero value accepts all records.
type Condition struct {
	Text    string // a keyword query
	Filters []Filter
	HeldAt  LibraryID // that library's search shows the record
	Codes   []string  // if not nil, the record's code is one of these

	All  []Condition
	Any  []Condition // if not nil, one of these holds
	None []Condition

	// Check is for what the index does not know. It sees only the records that meet the rest.
	Check func(*Description) bool
}

// Retrieved answers a Retrieval.
type Retrieved struct {
	Total   int
	Records []Detail // without popularity or badges
}
