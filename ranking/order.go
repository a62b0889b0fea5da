package ranking

import (
	"cmp"
	"strings"
)

// Candidate is a search result, with everything that a sort may order it by.
type Candidate struct {
	Record    RecordID
	Code      string // the library's own id
	Year      int    // 0 if unknown
	Filing    string // the title, author, volume or call number in filing form, for those sorts; empty if it has none
	Relevance float64
	Standing  Standing
}

// Order is a sort together with the multiplier in force.
type Order struct {
	Sort Sort
	MPIM float64
}

// Score is the number that the order goes by. Title and author go by no number, and give the relevance.
func (o Order) Score(c *Candidate) float64 {
	switch o.Sort {
	case ByPopularity:
		return c.Standing.Popularity()
	case ByAdjusted:
		return c.Relevance * Multiplier(c.Standing.Popularity(), o.MPIM)
	case ByNewest, ByOldest:
		return float64(c.Year)
	default:
		return c.Relevance
	}
}

// Compare is negative if a comes before b. Ties go to the newer publication and
// then the id, so no two records are equal and paging never repeats or skips.
func (o Order) Compare(a, b *Candidate) int {
	var order int
	switch o.Sort {
	case ByRelevance, ByAdjusted:
		order = cmp.Compare(o.Score(b), o.Score(a))
	case ByPopularity:
		order = cmp.Or(cmp.Compare(o.Score(b), o.Score(a)), cmp.Compare(b.Relevance, a.Relevance),
			cmp.Compare(b.Standing.Weight, a.Standing.Weight))
	case ByTitle, ByAuthor, ByVolume, ByCallNumber:
		order = unknownLast(a.Filing, b.Filing)
	case ByOldest:
		order = unknownLast(a.Year, b.Year)
	case ByNewest:
	}
	order = cmp.Or(order, cmp.Compare(b.Year, a.Year))
	if order != 0 {
		return order
	}
	return strings.Compare(a.Code, b.Code)
}

func unknownLast[T cmp.Ordered](a, b T) int {
	var unknown T
	if a == unknown || b == unknown {
		return cmp.Compare(b, a)
	}
	return cmp.Compare(a, b)
}

// Group makes one candidate of the matching records of a work, given in order: the
// first of them, with their mean relevance and the standing of the most popular.
func Group(members []*Candidate) Candidate {
	group, sum := *members[0], 0.0
	for _, member := range members {
		sum += member.Relevance
		if member.Standing.Compare(group.Standing) < 0 {
			group.Standing = member.Standing
		}
	}
	// Members that tie must give exactly their own relevance, whatever their number.
	if mean := sum / float64(len(members)); !nearlyEqual(mean, group.Relevance) {
		group.Relevance = mean
	}
	return group
}

func nearlyEqual(a, b float64) bool { return max(a, b)-min(a, b) < 1e-12*a }
