package catalog

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"laurel/ranking"
)

// The dimensions of a report that definitions and mappings can name.
const (
	DataType     = "Data_Type"
	AccessType   = "Access_Type"
	AccessMethod = "Access_Method"
)

// DefinitionID is the number of an interest definition.
type DefinitionID int32

// InterestDefinition says which of a report's figures are a kind of interest.
type InterestDefinition struct {
	Kind    ranking.InterestKind
	Report  string
	Metric  string
	Profile Profile // empty for all
	Filters []DimensionFilter
	ID      DefinitionID
}

// DimensionFilter limits a definition to some values of a dimension, or to all but those.
type DimensionFilter struct {
	Dimension string   `json:"dimension"`
	Negated   bool     `json:"negated"`
	Among     []string `json:"among"` // "" stands for a report without the column
}

// NotGiven is how staff see and write the empty value of a dimension.
const NotGiven = "not given"

// Values lists the filter's values for people.
func (f DimensionFilter) Values() string {
	values := slices.Clone(f.Among)
	for i, value := range values {
		values[i] = cmp.Or(value, NotGiven)
	}
	return strings.Join(values, ", ")
}

func (f DimensionFilter) String() string {
	verb := " is "
	if f.Negated {
		verb = " is not "
	}
	return strings.ReplaceAll(f.Dimension+verb+f.Values(), "_", " ")
}

func (d InterestDefinition) String() string {
	text := d.Report + " " + d.Metric + " as " + strings.ReplaceAll(string(d.Kind), "_", " ")
	if d.Profile != "" {
		text += ", under the " + string(d.Profile) + " profile"
	}
	for _, f := range d.Filters {
		text += ", where " + f.String()
	}
	return text
}

// counterTerm is the form of COUNTER's metrics and values.
// It is compiled on first use, since compiling it would slow the start of every command.
var counterTerm = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[\pL\d_:.-]{1,100}$`) })

// Validate returns an Invalid error for a definition that could not be stored.
func (d InterestDefinition) Validate() error {
	switch {
	case !slices.Contains(InterestKinds(), d.Kind):
		return Errorf(Invalid, "%q is not a kind of interest", d.Kind)
	case !counterTerm().MatchString(d.Metric):
		return Errorf(Invalid, "write the metric as reports do, such as Total_Item_Requests")
	case d.Profile != "" && !slices.Contains(Profiles(), d.Profile):
		return Errorf(Invalid, "the profile must be %s", OneOf(Profiles()))
	}
	for _, f := range d.Filters {
		if !slices.Contains([]string{DataType, AccessType, AccessMethod}, f.Dimension) || len(f.Among) == 0 {
			return Errorf(Invalid, "a filter needs one of a report's dimensions, and some of its values")
		}
	}
	return nil
}

// DimensionMapping translates a report's value. Reported is empty for the default.
type DimensionMapping struct {
	Dimension string `db:"dimension"`
	Reported  string `db:"reported"`
	Counted   Access `db:"counted"`
}

// CountedAs lists what a dimension's values can be mapped to.
func CountedAs(dimension string) []Access {
	switch dimension {
	case AccessType:
		return []Access{AccessControlled, AccessOpen}
	case AccessMethod:
		return []Access{AccessNormal, AccessTDM}
	}
	return nil
}

// Validate returns an Invalid error for a mapping that could not be stored. Only the default needs Counted.
func (m DimensionMapping) Validate() error {
	switch counted := CountedAs(m.Dimension); {
	case counted == nil:
		return Errorf(Invalid, "only access types and access methods are mapped")
	case m.Reported != "" && !counterTerm().MatchString(m.Reported):
		return Errorf(Invalid, "write the value as reports do, such as Free_To_Read")
	case !slices.Contains(counted, m.Counted) && (m.Counted != "" || m.Reported == ""):
		return Errorf(Invalid, "it must be counted as %s", OneOf(counted))
	}
	return nil
}
