package query

import "math"

// Impact is the largest share of one line that a term takes up in a field of a record, rounded up to a power of 2^(-1/16).
type Impact uint8

const impactSteps = 16 // in each halving of the share

// ImpactOf takes all of a term's tokens in one field, as Document.Tokens gave them.
func ImpactOf(tokens []Token) Impact {
	var best float64
	for len(tokens) > 0 {
		first := tokens[0]
		var inShort, inWhole int
		for ; len(tokens) > 0 && tokens[0].Line == first.Line; tokens = tokens[1:] {
			inWhole += tokens[0].End - tokens[0].Start
			if tokens[0].End <= first.Shape.Short {
				inShort = inWhole
			}
		}
		article := 0 // it counts in the line's length only where it is matched
		if first.afterArticle && first.Start > 0 {
			article = 1
		}
		best = max(best, float64(inWhole)/float64(max(first.Shape.Whole-article, 1)), float64(inShort)/float64(max(first.Shape.Short-article, 1)))
	}
	return Impact(min(max(-impactSteps*math.Log2(best), 0), math.MaxUint8))
}

// shares has the share that each Impact stands for.
var shares = func() (table [math.MaxUint8 + 1]share) {
	for impact := range table {
		table[impact] = share(math.Exp2(-float64(impact)/impactSteps)*float64(wholeLine)) + 1
	}
	return table
}()

// Impacts are the documents that have a term in a field, each with its impact.
type Impacts struct {
	Term  Term
	Field Field
	// Read fills in the postings, for which there is always room, and counts them.
	Read func(into []Posting) int
}

// Posting is one document's impact.
type Posting struct {
	Document uint16
	Impact   Impact
}
