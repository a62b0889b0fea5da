package catalog

import (
	"strconv"
	"time"

	"laurel/ranking"
	"laurel/ranking/trial"
)

// FewTitles is the number of borrowed titles below which a test proves nothing.
const FewTitles = 30

// LabReport is what a test of the ranking found. Its JSON form is what `evaluate --json` prints.
type LabReport struct {
	Library string    `json:"library"` // a code
	AsOf    time.Time `json:"as_of"`
	Until   time.Time `json:"until"`
	Seed    int64     `json:"seed"`
	// Current is the ranking that settings are judged by: Most Popular if searches
	// start with that, and otherwise Popularity Adjusted Relevance.
	Current Ranking `json:"current"`
	MPIM    float64 `json:"mpim"`

	Loans          LabLoans        `json:"loans"`
	Queries        []QueryResults  `json:"queries"` // each kind that some title has, then AllQueries
	Cost           LabCost         `json:"cost"`
	Badges         []BadgeEffect   `json:"badges"`
	Recommendation *Recommendation `json:"recommendation,omitempty"`
	Starters       *StarterTrial   `json:"starters,omitempty"` // with a recommendation, if the starter badges are on offer
}

// LabLoans accounts for the loans of a period. Renewals are not loans.
type LabLoans struct {
	Total  int `json:"total" db:"total"`
	TooNew int `json:"too_new" db:"too_new"` // the title did not yet exist
	Gone   int `json:"gone" db:"gone"`       // the title is no longer in the catalogue
	Tested int `json:"tested"`
}

// Eligible counts the loans that could have been tested.
func (l LabLoans) Eligible() int { return l.Total - l.TooNew - l.Gone }

// QueryKind is something that a borrower might have typed.
type QueryKind string

// The kinds of query.
const (
	ByPatrons   QueryKind = "patrons" // a real one, from the search insights
	BySurname   QueryKind = "surname"
	BySubject   QueryKind = "subject"
	BySeries    QueryKind = "series"
	ByTitleWord QueryKind = "title_word"
	ByFullTitle QueryKind = "full_title"
	AllQueries  QueryKind = "all"
)

// Label is the kind's English name.
func (k QueryKind) Label() string {
	return map[QueryKind]string{
		ByPatrons: "Patrons' own searches", BySurname: "Author's surname", BySubject: "Subject", BySeries: "Series",
		ByTitleWord: "One title word", ByFullTitle: "Full title", AllQueries: "All kinds of search",
	}[k]
}

// Ranking is a way of ordering results: a sort, or a baseline.
type Ranking struct {
	Sort ranking.Sort `json:"sort"`
	MPIM float64      `json:"mpim,omitempty"` // of Popularity Adjusted Relevance
}

// The baselines, which the catalogue does not offer.
const (
	LifetimeLoans ranking.Sort = "lifetime_loans"
	WeightedLoans ranking.Sort = "weighted_loans"
	RandomOrder   ranking.Sort = "random"
	LastYearLoans ranking.Sort = "last_year_loans"
	Hindsight     ranking.Sort = "hindsight" // by the loans of the period itself, which no ranking can know
)

// Baseline reports whether the ranking is there only for comparison.
func (r Ranking) Baseline() bool { return !r.Sort.Valid() }

// Label is the ranking's English name.
func (r Ranking) Label() string {
	switch r.Sort {
	case LifetimeLoans:
		return "Lifetime loans (as Koha)"
	case WeightedLoans:
		return "Loans weighted by year (as Aspen)"
	case LastYearLoans:
		return "Last year's loans"
	case Hindsight:
		return "Hindsight (the period's own loans)"
	case RandomOrder:
		return "Random order"
	case ranking.ByAdjusted:
		return r.Sort.Label() + " ×" + strconv.FormatFloat(r.MPIM, 'f', -1, 64)
	default:
		return r.Sort.Label()
	}
}

// QueryResults is how each ranking did on one kind of query.
type QueryResults struct {
	Kind     QueryKind       `json:"kind"`
	Loans    int             `json:"loans"` // under AllQueries, a loan counts once for each kind
	Titles   int             `json:"titles"`
	TooBroad int             `json:"too_broad"` // loans left out because the query has too many matches
	Rankings []RankingResult `json:"rankings"`
}

// RankingResult is where one ranking put the titles that were borrowed.
type RankingResult struct {
	Ranking
	MRR    trial.Estimate `json:"mrr"`
	TopTen trial.Estimate `json:"top_10"`
	Gain   trial.Estimate `json:"mrr_gain"` // over Relevance
}

// Of finds the results for a kind of query. They are empty if no title had one.
func (r LabReport) Of(kind QueryKind) QueryResults {
	for _, results := range r.Queries {
		if results.Kind == kind {
			return results
		}
	}
	return QueryResults{Kind: kind}
}

// Of finds one ranking's result.
func (q QueryResults) Of(wanted Ranking) RankingResult {
	for _, result := range q.Rankings {
		if result.Ranking == wanted {
			return result
		}
	}
	return RankingResult{Ranking: wanted}
}

// LabCost is how often a rarely borrowed title comes first for its own full title.
type LabCost struct {
	Titles   int          `json:"titles"`
	Rankings []CostResult `json:"rankings"` // none if no title is rarely borrowed
}

// CostResult is the cost of one ranking.
type CostResult struct {
	Ranking
	First trial.Estimate `json:"first"`
}

// BadgeEffect is what one badge adds: the mean reciprocal rank over all kinds of query with it, less that without it.
type BadgeEffect struct {
	ID         BadgeID        `json:"id"`
	Badge      ranking.Badge  `json:"badge"`
	Earners    int            `json:"earners"`
	PulledDown int            `json:"pulled_down"`
	Popular    trial.Estimate `json:"popularity_gain"`   // under Most Popular
	Adjusted   trial.Estimate `json:"poprel_gain"`       // under Popularity Adjusted Relevance
	Caution    string         `json:"caution,omitempty"` // how its past could not be rebuilt exactly
}
