package ranking

import (
	"strconv"
	"strings"
)

// Detail is one field of a badge as staff see it. Text is empty if the field is not set.
type Detail struct {
	Field string // as in badges.json
	Label string
	Text  string
}

// Details describes every field of the badge, always in the same order.
func (b Badge) Details() []Detail {
	number := func(n float64) string {
		if n == 0 {
			return ""
		}
		return strconv.FormatFloat(n, 'f', -1, 64)
	}
	yes := func(set bool) string {
		if set {
			return "Yes"
		}
		return ""
	}
	var step, filter, threshold, weight string
	if b.Threshold != nil {
		threshold = strconv.FormatFloat(*b.Threshold, 'f', -1, 64)
	}
	if b.Parameter != "" { // the zero Badge stands for none, and has no weight
		weight = strconv.Itoa(b.Weight)
	}
	if !b.ImportanceHorizon.IsZero() {
		step = b.ImportanceInterval.String()
	}
	if b.AttributeFilter != nil {
		filter = b.AttributeFilter.String()
	}
	var kinds []string
	if b.Parameter == OnlineUse {
		for _, kind := range b.InterestKinds() {
			kinds = append(kinds, kind.Label())
		}
	}
	return []Detail{
		{"name", "Name", b.Name},
		{"description", "Description", b.Description},
		{"scope", "Library", b.Scope},
		{"parameter", "Popularity parameter", b.Info().Label},
		{"interest", "Kinds of online use", strings.Join(kinds, ", ")},
		{"list", "List", b.List},
		{"age_horizon", "Age horizon", b.AgeHorizon.String()},
		{"importance_horizon", "Importance horizon", b.ImportanceHorizon.String()},
		{"importance_interval", "Importance interval", step},
		{"importance_scale", "Importance scale", number(b.ImportanceScale)},
		{"attribute_filter", "Attribute filter", filter},
		{"source_filter", "Record source", b.SourceFilter},
		{"circ_modifier_filter", "Circulation modifier", b.CircModifierFilter},
		{"location_group_filter", "Location group", b.LocationGroupFilter},
		{"threshold", "Threshold", threshold},
		{"smooth", "Smooth ratings", yes(b.Smooth)},
		{"fixed_rating", "Fixed rating", number(float64(b.FixedRating))},
		{"percentile", "Percentile", number(b.Percentile)},
		{"discard", "Discard", number(float64(b.Discard))},
		{"weight", "Weight", weight},
		{"recalculation_interval", "Recalculation interval", b.RecalculationInterval.String()},
		{"shelf", "Home page shelf", yes(b.Shelf)},
		{"status", "Status", b.Status.Label()},
		{"season", "Season", b.Season.String()},
	}
}

// Label is the status's English name. An active badge needs none.
func (s Status) Label() string { return map[Status]string{Draft: "Draft", Paused: "Paused"}[s] }

// Label is the kind's English name.
func (k InterestKind) Label() string {
	switch k {
	case InterestFullText:
		return "Full text"
	case InterestMultimedia:
		return "Multimedia"
	case InterestDenial:
		return "Denial"
	}
	return string(k)
}

// String reads the filter out, as in "Format is DVD and Audience is not Teens".
func (f Filter) String() string {
	condition := func(leaf Filter, negated bool) string {
		text, typed := leaf.Attr.Text()
		switch {
		case typed && negated:
			return text.Label + " " + text.Denial + " “" + leaf.Value + "”"
		case typed:
			return text.Label + " " + text.Verb + " “" + leaf.Value + "”"
		}
		verb := " is "
		if negated {
			verb = " is not "
		}
		info, _ := leaf.Attr.Info()
		return info.Label + verb + Attribute{leaf.Attr, leaf.Value}.Label()
	}
	switch {
	case f.Attr != "":
		return condition(f, false)
	case f.Not != nil && f.Not.Attr != "":
		return condition(*f.Not, true)
	case f.Not != nil:
		return "not (" + f.Not.String() + ")"
	}
	children, joint := f.All, " and "
	if len(f.Any) > 0 {
		children, joint = f.Any, " or "
	}
	parts := make([]string, len(children))
	for i, child := range children {
		parts[i] = child.String()
		if len(child.All)+len(child.Any) > 0 {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	return strings.Join(parts, joint)
}
