package ranking

// Reason is what a title's Expected Demand mainly rests on. Scores store its number.
type Reason uint8

// The reasons.
const (
	FromLoans Reason = iota + 1
	FromHolds
	FromOnlineUse
	FromNewness
	FromAuthor
	FromSeries
	FromEditions
	FromOtherBranches
)

// ForecastModel names a set of weights for Expected Demand.
type ForecastModel string

// The models.
const (
	DefaultModel ForecastModel = "default"
	PlainModel   ForecastModel = "plain"
	SteadyModel  ForecastModel = "steady"
	FittedModel  ForecastModel = "fitted"
)

// ModelChoice says which model a calculation of Expected Demand used.
type ModelChoice struct {
	Model ForecastModel `json:"model"`
	// How well that model and the default foretold the latest year, from 0 to 1. Both are 0 if history was too short to tell.
	Score        float64 `json:"score,omitempty"`
	DefaultScore float64 `json:"default_score,omitempty"`
}
