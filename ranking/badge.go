package ranking

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Limits on a badge's fields.
const (
	MaxRating      = 5
	MaxWeight      = 1000
	MaxScale       = 1_000_000
	MaxDiscard     = 1_000_000
	maxName        = 100
	maxDescription = 2000
	maxThreshold   = 1e12
)

const fixedRatingRange = "must be from 1 to 5, or from -1 to -5 to demote"

// InterestKind is a kind of online use.
type InterestKind string

// The kinds of interest that can feed a badge.
const (
	InterestFullText   InterestKind = "full_text"
	InterestMultimedia InterestKind = "multimedia"
	InterestDenial     InterestKind = "denial"
)

// Status says whether a badge acts in the catalogue.
type Status string

// The statuses.
const (
	Active Status = ""
	Draft  Status = "draft"  // calculated for staff to look at, but not in force
	Paused Status = "paused" // neither calculated nor in force
)

// Badge is a rule for rating records. Its JSON form is an entry of badges.json.
// Zero stands for "not set" in every optional field.
type Badge struct {
	Name        string    `json:"name"`
	Description string    `json:"description,omitempty"`
	Scope       string    `json:"scope"` // a library's code
	Parameter   Parameter `json:"parameter"`
	Weight      int       `json:"weight"` // 0 shows it without ranking by it

	AgeHorizon         Interval `json:"age_horizon,omitzero"`
	ImportanceHorizon  Interval `json:"importance_horizon,omitzero"`
	ImportanceInterval Interval `json:"importance_interval,omitzero"`
	ImportanceScale    float64  `json:"importance_scale,omitempty"`

	Percentile  float64 `json:"percentile,omitempty"`
	Discard     int     `json:"discard,omitempty"`
	FixedRating int     `json:"fixed_rating,omitempty"` // a negative one demotes

	Threshold *float64 `json:"threshold,omitempty"` // the worst value that counts
	Smooth    bool     `json:"smooth,omitempty"`    // rated on a continuous scale, not in fifths

	RecalculationInterval Interval `json:"recalculation_interval,omitzero"`

	AttributeFilter     *Filter `json:"attribute_filter,omitempty"`
	SourceFilter        string  `json:"source_filter,omitempty"`
	CircModifierFilter  string  `json:"circ_modifier_filter,omitempty"`
	LocationGroupFilter string  `json:"location_group_filter,omitempty"`

	Interest []InterestKind `json:"interest,omitempty"` // for online_use; see InterestKinds
	List     string         `json:"list,omitempty"`     // for list_value

	Shelf bool `json:"shelf,omitempty"` // its titles get a shelf on the home page

	Status Status `json:"status,omitempty"`
	Season Season `json:"season,omitzero"` // outside it, no title earns the badge
}

// NewBadge returns a badge with every default filled in.
func NewBadge() Badge {
	return Badge{Weight: 1, ImportanceInterval: Interval{days: 1}, RecalculationInterval: Interval{months: 1}}
}

// Info describes the badge's parameter.
func (b Badge) Info() ParameterInfo {
	info, _ := b.Parameter.Info()
	return info
}

// InterestKinds are the kinds of online use that the badge counts.
func (b Badge) InterestKinds() []InterestKind {
	if len(b.Interest) == 0 {
		return []InterestKind{InterestFullText, InterestMultimedia}
	}
	return b.Interest
}

// Demotes reports whether the badge lowers its titles. Patrons do not see such a badge.
func (b Badge) Demotes() bool { return b.FixedRating < 0 }

// Reaches reports whether a value is as good as the badge's threshold, if it has one.
func (b Badge) Reaches(value float64) bool {
	switch {
	case b.Threshold == nil:
		return true
	case b.Info().LowerIsBetter:
		return round6(value) <= *b.Threshold
	}
	return round6(value) >= *b.Threshold
}

// NextDue is when a badge refreshed at the given time is to be recalculated:
// after its interval, or sooner if its season begins or ends.
func (b Badge) NextDue(refreshed time.Time) time.Time {
	due := b.ScheduledInterval().After(refreshed)
	if change, ok := b.Season.nextChange(refreshed); ok && change.Before(due) {
		return change
	}
	return due
}

// BadgeName makes names that look alike the same name, however their accents and spaces were typed.
func BadgeName(typed string) string {
	return strings.Join(strings.Fields(norm.NFC.String(typed)), " ")
}

// Problem is a fault in one field of a badge, named as in badges.json.
type Problem struct{ Field, Message string }

// Problems is the error for an invalid badge.
type Problems []Problem

func (p Problems) Error() string {
	parts := make([]string, len(p))
	for i, problem := range p {
		parts[i] = problem.Field + ": " + problem.Message
	}
	return strings.Join(parts, "; ")
}

// Validate returns Problems listing every faulty field, or nil. That the scope
// and the location group exist is for the store to check.
func (b Badge) Validate() error {
	var problems Problems
	check := func(ok bool, field, message string) {
		if !ok {
			problems = append(problems, Problem{field, message})
		}
	}
	between := func(low, high int) string { return fmt.Sprintf("must be from %d to %d", low, high) }
	text := func(value, field string, limit int) {
		check(utf8.RuneCountInString(value) <= limit, field, fmt.Sprintf("may have %d characters at most", limit))
		check(printable(value), field, "holds characters that cannot be shown")
	}
	info, known := b.Parameter.Info()

	check(strings.TrimSpace(b.Name) != "", "name", "is required")
	text(b.Name, "name", maxName)
	text(b.Description, "description", maxDescription)
	text(b.SourceFilter, "source_filter", maxDescription)
	text(b.CircModifierFilter, "circ_modifier_filter", maxDescription)
	text(b.LocationGroupFilter, "location_group_filter", maxDescription)
	text(b.List, "list", maxDescription)
	check(b.Scope != "", "scope", "is required")
	check(known, "parameter", fmt.Sprintf("%q is not a popularity parameter", b.Parameter))
	check(b.Weight >= 0 && b.Weight <= MaxWeight, "weight", between(0, MaxWeight))
	check(!info.OverTime || !b.AgeHorizon.IsZero(), "age_horizon", "is required for "+info.Label)
	check(b.ImportanceHorizon.IsZero() || b.ImportanceInterval.Seconds() >= 1, "importance_interval", "must be at least a second")
	check(b.ImportanceScale == 0 || (b.ImportanceScale >= 1 && b.ImportanceScale <= MaxScale), "importance_scale", between(1, MaxScale))
	check(b.Percentile == 0 || (b.Percentile >= 50 && b.Percentile <= 100), "percentile", between(50, 100))
	check(b.Discard >= 0 && b.Discard <= MaxDiscard, "discard", between(0, MaxDiscard))
	check(b.FixedRating >= -MaxRating && b.FixedRating <= MaxRating, "fixed_rating", fixedRatingRange)
	check(b.Threshold == nil || math.Abs(*b.Threshold) <= maxThreshold, "threshold", "may have twelve digits at most")
	check(!b.Smooth || b.FixedRating == 0, "smooth", "does not apply to a fixed rating")
	check(!b.Demotes() || !b.Shelf, "shelf", "does not apply to a badge that demotes, which patrons do not see")
	check(slices.Contains([]Status{Active, Draft, Paused}, b.Status), "status", fmt.Sprintf("%q is neither draft nor paused", b.Status))
	check(b.Season.From.IsZero() == b.Season.Until.IsZero(), "season", "must have both a first and a last day")
	check(b.RecalculationInterval.Seconds() >= 1, "recalculation_interval", "must be at least a second")
	if known && !info.ItemRelated() {
		check(b.CircModifierFilter == "", "circ_modifier_filter", "does not apply to "+info.Label)
		check(b.LocationGroupFilter == "", "location_group_filter", "does not apply to "+info.Label)
	}
	check(b.Parameter != ListValue || strings.TrimSpace(b.List) != "", "list", "is required for "+info.Label)
	for _, kind := range b.Interest {
		check(slices.Contains([]InterestKind{InterestFullText, InterestMultimedia, InterestDenial}, kind),
			"interest", fmt.Sprintf("%q is not one of full_text, multimedia and denial", kind))
	}
	if b.AttributeFilter != nil {
		if err := b.AttributeFilter.Validate(); err != nil {
			check(false, "attribute_filter", err.Error())
		}
	}
	if problems == nil {
		return nil
	}
	return problems
}

func printable(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) })
}
