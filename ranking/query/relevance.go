package query

// What each bonus multiplies the base by.
const (
	wordOrderBonus = 1.2
	firstWordBonus = 1.5
	fullMatchBonus = 200
)

// Bonuses are the multipliers that a record earned; 0 stands for not earned.
type Bonuses struct {
	WordOrder float64 `json:"word_order,omitempty"`
	FirstWord float64 `json:"first_word,omitempty"`
	FullMatch float64 `json:"full_match,omitempty"`
}

// Relevance is how well a record answers a query.
type Relevance struct {
	Base    float64 // above 0 and at most 1
	Bonuses Bonuses
}

// Value is the base times the bonuses.
func (r Relevance) Value() float64 {
	return r.Base * max(r.Bonuses.WordOrder, 1) * max(r.Bonuses.FirstWord, 1) * max(r.Bonuses.FullMatch, 1)
}
