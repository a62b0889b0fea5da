package ranking

import (
	"errors"
	"fmt"
	"slices"
)

// Limits on an attribute filter.
const (
	MaxFilterDepth = 10
	maxFilterNodes = 500
)

// Filter is a condition on a record's attributes. Exactly one of All, Any, Not
// and the pair Attr and Value is set.
type Filter struct {
	All   []Filter      `json:"all,omitempty"`
	Any   []Filter      `json:"any,omitempty"`
	Not   *Filter       `json:"not,omitempty"`
	Attr  AttributeName `json:"attr,omitempty"`
	Value string        `json:"value,omitempty"`
}

// Validate says what is wrong with the filter, if anything.
func (f Filter) Validate() error {
	nodes := 0
	return f.validate(1, &nodes)
}

func (f Filter) validate(depth int, nodes *int) error {
	if depth > MaxFilterDepth {
		return fmt.Errorf("conditions may be nested %d deep at most", MaxFilterDepth)
	}
	*nodes++
	if *nodes > maxFilterNodes {
		return fmt.Errorf("a filter may have %d conditions at most", maxFilterNodes)
	}
	leaf := f.Attr != "" || f.Value != ""
	kinds := 0
	for _, set := range []bool{len(f.All) > 0, len(f.Any) > 0, f.Not != nil, leaf} {
		if set {
			kinds++
		}
	}
	switch {
	case kinds == 0:
		return errors.New("a group of conditions is empty")
	case kinds > 1:
		return errors.New(`each condition is just one of "all", "any", "not", or "attr" with "value"`)
	case leaf:
		return Attribute{f.Attr, f.Value}.validate()
	case f.Not != nil:
		return f.Not.validate(depth+1, nodes)
	}
	for _, child := range slices.Concat(f.All, f.Any) {
		if err := child.validate(depth+1, nodes); err != nil {
			return err
		}
	}
	return nil
}

func (a Attribute) validate() error {
	if text, typed := a.Name.Text(); typed {
		return text.validate(a.Value)
	}
	_, known := a.Name.Info()
	_, listed := a.label()
	switch {
	case !known:
		return fmt.Errorf("%q is not an attribute", a.Name)
	case a.Value == "":
		return fmt.Errorf("the condition on %s has no value", a.Name)
	case !printable(a.Value), !listed && (a.Name == AttrFormat || a.Name == AttrAward):
		return fmt.Errorf("%q is not a value of %s", a.Value, a.Name)
	}
	return nil
}
