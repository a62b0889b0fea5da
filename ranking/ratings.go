package ranking

import (
	"math"
	"slices"
)

// RatingUnit is how many steps a smooth rating takes from one whole number to the next.
const RatingUnit = 1000

// Ratings are one badge's ratings: parallel lists in order of record id.
type Ratings struct {
	Records []RecordID
	Ratings []uint8 // whole numbers; 0 where the badge demotes

	Exact   []int16  // in thousandths; nil unless the badge is smooth or demotes
	Reasons []Reason // nil unless the parameter gives them
}

// Ratings drops the outcome's values.
func (o Outcome) Ratings() Ratings {
	r := Ratings{Records: make([]RecordID, len(o.Scores)), Ratings: make([]uint8, len(o.Scores))}
	for i, score := range o.Scores {
		r.Records[i], r.Ratings[i] = score.Record, uint8(max(score.Rating, 0))
	}
	if slices.ContainsFunc(o.Scores, func(s Score) bool { return s.Exact != 0 || s.Rating < 0 }) {
		r.Exact = make([]int16, len(o.Scores))
		for i, score := range o.Scores {
			r.Exact[i] = int16(math.Round(score.ExactRating() * RatingUnit))
		}
	}
	if slices.ContainsFunc(o.Scores, func(s Score) bool { return s.Reason != 0 }) {
		r.Reasons = make([]Reason, len(o.Scores))
		for i, score := range o.Scores {
			r.Reasons[i] = score.Reason
		}
	}
	return r
}

// Of is the record's rating as a whole number, or 0 if it did not earn the badge.
func (r Ratings) Of(record RecordID) int { return r.Score(record).Rating }

// Score is the record's score without its value. Its Rating is 0 if it did not earn the badge.
func (r Ratings) Score(record RecordID) Score {
	if i, ok := slices.BinarySearch(r.Records, record); ok {
		return r.at(i)
	}
	return Score{}
}

// AtLeast lists the records whose whole rating is the given one or better. For 0 it gives Records itself.
func (r Ratings) AtLeast(rating int) []RecordID {
	if rating <= 0 {
		return r.Records
	}
	var records []RecordID
	for i, record := range r.Records {
		if int(r.Ratings[i]) >= rating {
			records = append(records, record)
		}
	}
	return records
}

func (r Ratings) at(i int) Score {
	score := Score{Record: r.Records[i], Rating: int(r.Ratings[i])}
	if r.Exact != nil {
		score.Exact = float64(r.Exact[i]) / RatingUnit
		score.Rating = int(math.Round(score.Exact))
	}
	if r.Reasons != nil {
		score.Reason = r.Reasons[i]
	}
	return score
}

func (r Ratings) thousandths(i int) int {
	if r.Exact != nil {
		return int(r.Exact[i])
	}
	return int(r.Ratings[i]) * RatingUnit
}
