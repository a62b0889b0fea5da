package staff

import (
	"cmp"
	"errors"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"laurel/handlers"
	"laurel/ranking"
	view "laurel/views/staff"
)

// The editor's fields are named as in badges.json, so that a ranking.Problem finds its field.

// draftOf fills in the editor for a badge.
func draftOf(b ranking.Badge) view.BadgeDraft {
	rating, shelf, threshold := view.RatingCompared, "", ""
	if b.FixedRating != 0 {
		rating = view.RatingFixed
	} else if b.Smooth {
		rating = view.RatingSmooth
	}
	if b.Threshold != nil {
		threshold = strconv.FormatFloat(*b.Threshold, 'f', -1, 64)
	}
	if b.Shelf {
		shelf = "1"
	}
	values := url.Values{
		"name": {b.Name}, "description": {b.Description}, "scope": {b.Scope}, "parameter": {string(b.Parameter)},
		"list": {b.List}, "age_horizon": {b.AgeHorizon.String()},
		"importance_horizon": {b.ImportanceHorizon.String()}, "importance_interval": {b.ImportanceInterval.String()},
		"importance_scale": {unlessZero(b.ImportanceScale)},
		"source_filter":    {b.SourceFilter}, "circ_modifier_filter": {b.CircModifierFilter}, "location_group_filter": {b.LocationGroupFilter},
		"rating": {rating}, "fixed_rating": {strconv.Itoa(cmp.Or(b.FixedRating, ranking.MaxRating))},
		"percentile": {unlessZero(b.Percentile)}, "discard": {strconv.Itoa(b.Discard)},
		"weight": {strconv.Itoa(b.Weight)}, "recalculation_interval": {b.RecalculationInterval.String()}, "shelf": {shelf},
		"threshold": {threshold}, "status": {string(b.Status)}, "season": {b.Season.From.String()}, "season_until": {b.Season.Until.String()},
	}
	for _, kind := range b.InterestKinds() {
		values.Add("interest", string(kind))
	}
	return view.BadgeDraft{Form: view.NewForm(values), Filter: conditionsOf(b.AttributeFilter)}
}

func unlessZero[N int | float64](n N) string {
	if n == 0 {
		return ""
	}
	return strconv.FormatFloat(float64(n), 'f', -1, 64)
}

// badgeOf reads the editor, and notes each fault in the draft's form. Fields that
// the editor hides for the chosen parameter are ignored, whatever is left in them.
func badgeOf(draft view.BadgeDraft) ranking.Badge {
	form := fieldReader{draft.Form}
	b := ranking.NewBadge()
	b.Name, b.Scope, b.Parameter = form.Get("name"), form.Get("scope"), ranking.Parameter(form.Get("parameter"))
	b.Description = strings.ReplaceAll(form.Get("description"), "\r\n", "\n")
	b.Weight, b.Shelf = form.whole("weight"), form.Get("shelf") != ""
	if form.Get("weight") == "" { // not to be taken for 0
		form.Fail("weight", "Weight must be from 0 to 1000.")
	}
	b.Status, b.Season = ranking.Status(form.Get("status")), ranking.Season{From: form.day("season"), Until: form.day("season_until")}
	b.RecalculationInterval = form.interval("recalculation_interval", b.RecalculationInterval)
	b.SourceFilter = form.Get("source_filter")

	filter, complete := filterOf(draft.Filter)
	b.AttributeFilter = filter
	if !complete {
		form.Fail("attribute_filter", "Choose a value for each condition, or remove it.")
	}
	form.readMeasure(&b)
	form.readRating(&b)
	noteProblems(draft.Form, b, b.Validate())
	return b
}

// typedBadge is as much of the badge as can be read, with no faults noted in the draft.
func typedBadge(draft view.BadgeDraft) ranking.Badge {
	return badgeOf(view.BadgeDraft{Form: view.NewForm(draft.Form.Values), Filter: draft.Filter})
}

// noteProblems puts each of ranking.Problems beside its field, and reports whether err was that.
func noteProblems(form view.Form, b ranking.Badge, err error) bool {
	problems, ok := errors.AsType[ranking.Problems](err)
	for _, problem := range problems {
		message := problem.Message
		for _, detail := range b.Details() {
			// "is required" needs its subject; a message that is a sentence already does not.
			if first, _, _ := strings.Cut(message, " "); detail.Field == problem.Field && slices.Contains([]string{"is", "must", "may", "holds", "does"}, first) {
				message = detail.Label + " " + message
			}
		}
		form.Fail(problem.Field, handlers.Sentence(message))
	}
	return ok
}

// fieldReader parses fields, and notes in the form those that it cannot.
type fieldReader struct{ view.Form }

func (f fieldReader) readMeasure(b *ranking.Badge) {
	info := b.Info()
	if info.TakesAgeHorizon() {
		b.AgeHorizon = f.interval("age_horizon", ranking.Interval{})
	}
	if info.OverTime {
		b.ImportanceHorizon = f.interval("importance_horizon", ranking.Interval{})
	}
	if info.OverTime && f.Get("importance_horizon") != "" {
		b.ImportanceInterval = f.interval("importance_interval", b.ImportanceInterval)
		b.ImportanceScale = f.optional("importance_scale", "Importance scale must be at least 1.")
	}
	if info.ItemRelated() {
		b.CircModifierFilter, b.LocationGroupFilter = f.Get("circ_modifier_filter"), f.Get("location_group_filter")
	}
	if b.Parameter == ranking.ListValue {
		b.List = f.Get("list")
	}
	if b.Parameter == ranking.OnlineUse {
		var kinds []ranking.InterestKind
		for _, kind := range f.Values["interest"] {
			kinds = append(kinds, ranking.InterestKind(kind))
		}
		if kinds == nil {
			f.Fail("interest", "Tick at least one kind of use.")
		}
		if !slices.Equal(kinds, b.InterestKinds()) {
			b.Interest = kinds
		}
	}
}

func (f fieldReader) readRating(b *ranking.Badge) {
	if !b.Info().Constant && f.Get("threshold") != "" {
		b.Threshold = new(f.number("threshold"))
	}
	if !b.Info().Constant && f.Get("rating") != view.RatingFixed {
		b.Percentile = f.optional("percentile", "Percentile must be from 50 to 100, or empty.")
		b.Discard, b.Smooth = f.whole("discard"), f.Get("rating") == view.RatingSmooth
		return
	}
	b.FixedRating = f.whole("fixed_rating")
	if b.FixedRating == 0 {
		f.Fail("fixed_rating", "Fixed rating must be from 1 to 5, or from -1 to -5 to demote.")
	}
}

func (f fieldReader) day(name string) ranking.DayOfYear {
	day, err := ranking.ParseDayOfYear(f.Get(name))
	if err != nil {
		f.Fail(name, handlers.Sentence(err.Error()))
	}
	return day
}

func (f fieldReader) number(name string) float64 {
	n, err := strconv.ParseFloat(cmp.Or(f.Get(name), "0"), 64)
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) {
		f.Fail(name, "Enter a number.")
		return 0
	}
	return n
}

// optional reads a number for which zero stands for "not set", and so cannot be typed.
func (f fieldReader) optional(name, ifZero string) float64 {
	n := f.number(name)
	if n == 0 && f.Get(name) != "" {
		f.Fail(name, ifZero)
	}
	return n
}

func (f fieldReader) whole(name string) int {
	n := f.number(name)
	if n != math.Trunc(n) {
		f.Fail(name, "Enter a whole number.")
	}
	return int(min(max(n, math.MinInt32), math.MaxInt32))
}

func (f fieldReader) interval(name string, ifEmpty ranking.Interval) ranking.Interval {
	text := f.Get(name)
	if text == "" {
		return ifEmpty
	}
	interval, err := ranking.ParseInterval(text)
	if err != nil {
		f.Fail(name, handlers.Sentence(err.Error()))
	}
	return interval
}
