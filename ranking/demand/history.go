// Package demand is the model behind Expected Demand: how often each title is
// likely to be borrowed in the coming year.
//
// A title's recent loans give it a rate. Where they are few, the rate leans on
// what the same work, series and author are borrowed at. A log-linear model then
// corrects it for age, momentum, holds and copies. The model's weights are fixed
// defaults unless others have done better on the library's own latest year.
package demand

import "math"

const (
	// Years is how many years of loans are looked at.
	Years = 8
	// Origins is how many times a forecast can be made from: now, and whole years before.
	Origins = 3
)

// Relation is a way in which titles are related, the closest first.
type Relation int

// The relations.
const (
	SameWork Relation = iota
	SameSeries
	SameAuthor
	relations
)

// History is a library's titles and their use. Its time is counted in years back
// from the latest loan, so that a forecast does not fade while no data arrives.
type History struct {
	Titles []Title
	Span   float64 // from the first loan
	// Undated means that most loans come from lifetime counts, in which one year cannot be told from another.
	Undated bool
}

// Title is what is known of one title.
type Title struct {
	Loans   [Years]float32 // by year, the latest first
	Signals [Origins]Signals
	Online  float32 // uses in the last year

	Added     float32 // years since it entered the catalogue; negative if that was after the latest loan
	Published float32 // years since its year of publication began; +Inf if unknown
	// Groups number its work, series and author from 1, with few gaps. 0 is none.
	Groups [relations]int32
	// Lendable means that it is held, or has been lent.
	Lendable bool
}

// Signals are what was known of a title at an origin, besides its yearly loans.
type Signals struct {
	Quarter float32 // loans in the three months before
	Holds   float32 // placed in the year before
	Queue   float32 // holds that were open
	Copies  float32 // of those with a date of acquisition
}

// lendableAt reports whether the title could be lent at an origin.
func (t *Title) lendableAt(origin int) bool {
	const slack = 0.01 // a calendar year may be shorter than the mean year that Added counts in
	return t.Lendable && (origin == 0 || t.Added >= float32(origin)-slack || t.lentBefore(origin))
}

// lentBefore reports whether it has a loan more than so many years old.
func (t *Title) lentBefore(years int) bool {
	for _, loans := range t.Loans[years:] {
		if loans > 0 {
			return true
		}
	}
	return false
}

// exposure is the part of a year in which the title's loans could have been recorded.
func (h *History) exposure(t *Title, year int) float64 {
	const least = 0.25                                           // of a year with loans, lest a first week's loans be multiplied by 52
	if h.Span >= float64(year+1) && t.Added >= float32(year+1) { // as for most titles in most years
		return 1
	}
	part := min(1, h.Span-float64(year))
	if age := float64(t.Added) - float64(year); age < part && !t.lentBefore(year+1) {
		part = age
	}
	if t.Loans[year] > 0 {
		return max(part, least)
	}
	return max(part, 0)
}

// round keeps four significant figures, which is finer than a smooth rating.
func round(value float64) float64 {
	scale := math.Pow10(min(3-int(math.Floor(math.Log10(value))), 6))
	return math.Round(value*scale) / scale
}
