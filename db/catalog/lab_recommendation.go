package catalog

import (
	"fmt"
	"strconv"
	"time"

	"laurel/ranking/trial"
)

// Verdict says what came of the search for better settings.
type Verdict string

// The verdicts. Only Confirmed is a recommendation to change anything.
const (
	Confirmed     Verdict = "confirmed"
	NotConfirmed  Verdict = "not_confirmed"
	TooCostly     Verdict = "too_costly"
	NothingBetter Verdict = "nothing_better"
	TooFewLoans   Verdict = "too_few_loans"
)

// Sentence explains the verdict.
func (v Verdict) Sentence() string {
	return map[Verdict]string{
		Confirmed:     "These settings did best in the earlier period, and beat the present ones again in the later period.",
		NotConfirmed:  "Keep the present settings. Others did better in the earlier period, but not clearly so in the later one.",
		TooCostly:     "Keep the present settings. Others did better, but made rarely borrowed titles harder to find.",
		NothingBetter: "Keep the present settings. None of those tried did better in the earlier period.",
		TooFewLoans: fmt.Sprintf("No advice: it takes loans of at least %d titles in this period, and in the period of the same length before it.",
			FewTitles),
	}[v]
}

// Recommendation is the best settings of the period before a report's, and how they did in the report's own.
type Recommendation struct {
	Verdict    Verdict         `json:"verdict"`
	ChosenFrom time.Time       `json:"chosen_from"` // the earlier period runs from then to the report's AsOf
	Changes    []SettingChange `json:"changes,omitempty"`
	Chosen     Comparison      `json:"chosen,omitzero"`
	Checked    Comparison      `json:"checked,omitzero"`
}

// Comparison sets other settings against the present ones, over all kinds of query in one period.
type Comparison struct {
	Before      float64        `json:"mrr_before"`
	After       float64        `json:"mrr_after"`
	Gain        trial.Estimate `json:"mrr_gain"`
	FirstBefore float64        `json:"rare_first_before"`
	FirstAfter  float64        `json:"rare_first_after"`
}

// Dial names a setting that the lab can recommend.
type Dial string

// The dials.
const (
	DialMPIM       Dial = "mpim"
	DialWeight     Dial = "weight"
	DialPercentile Dial = "percentile"
)

// SettingChange is one step of a recommendation.
type SettingChange struct {
	Dial    Dial    `json:"setting"`
	BadgeID BadgeID `json:"badge_id,omitempty"`
	Badge   string  `json:"badge,omitempty"`
	From    float64 `json:"from"`
	To      float64 `json:"to"`
}

// Reversed is the change that undoes c.
func (c SettingChange) Reversed() SettingChange {
	c.From, c.To = c.To, c.From
	return c
}

// Label names the setting in English.
func (c SettingChange) Label() string {
	if c.Dial == DialMPIM {
		return "Popularity multiplier"
	}
	return c.Badge + ": " + string(c.Dial)
}

// Spell writes a value of the setting.
func (c SettingChange) Spell(value float64) string {
	if value == 0 {
		return "none"
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func (c SettingChange) String() string {
	return c.Label() + " from " + c.Spell(c.From) + " to " + c.Spell(c.To)
}
