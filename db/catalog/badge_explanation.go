package catalog

import "laurel/ranking"

// Eligibility says whether a record takes part in a badge.
type Eligibility struct {
	Record       Record // its ID, Code and Description only
	Exists       bool   // its date of creation has come
	FromSource   bool
	InPopulation bool            // held or online, as the parameter requires
	Unmet        *ranking.Filter // the part of the attribute filter that it fails, if any
}

// Eligible reports whether nothing keeps the record out.
func (e Eligibility) Eligible() bool {
	return e.Exists && e.FromSource && e.InPopulation && e.Unmet == nil
}

// Explanation is what a badge makes of one record.
type Explanation struct {
	Eligibility
	Value      *float64 // nil if there is nothing to measure
	Statistics ranking.Statistics
	Score      ranking.Score // as of now; its Rating is 0 if it does not earn the badge
	Stored     ranking.Score // from the last calculation
}
