package query

import "math"

// Impact is the largest share of one line that a term takes up in a field of a record. Each
// byte is a share rounded up to a power of 2^(-1/16). They differ only in titles and names.
type Impact struct {
	// Density is lessened as the score is, in a line other than the main one and in a title without its subtitle.
	Density uint8
	// Coverage is not, and so tells whether the query may have the whole of a title.
	Coverage uint8
}

const impactSteps = 16 // in each halving of the share

// The scorer's discounts, as they would be before density is raised to flatness.
var secondaryShare, withoutSubtitleShare = math.Pow(secondary, 1/flatness), math.Pow(withoutSubtitle, 1/flatness)

// ImpactOf takes all of a term's tokens in one field, as Document.Tokens gave them.
func ImpactOf(tokens []Token) Impact {
	var density, coverage float64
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
		ofWhole := float64(inWhole) / float64(max(first.Shape.Whole-article, 1))
		ofShort := float64(inShort) / float64(max(first.Shape.Short-article, 1))
		own := max(ofWhole, withoutSubtitleShare*ofShort)
		if !first.inMainLine() {
			own *= secondaryShare
		}
		density, coverage = max(density, own), max(coverage, ofWhole, ofShort)
	}
	impact := Impact{Density: encodeShare(density)}
	impact.Coverage = impact.Density
	if coverage != density {
		impact.Coverage = encodeShare(coverage)
	}
	return impact
}

func encodeShare(share float64) uint8 {
	return uint8(min(max(-impactSteps*math.Log2(share), 0), math.MaxUint8))
}

// shares has the share that each byte of an Impact stands for.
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
	Most  int // at least the number of documents
	// Read fills in the postings and counts them. It is given room for one more than Most.
	Read func(into []Posting) int
}

// Posting is one document's impact.
type Posting struct {
	Document uint16
	Impact   Impact
}
