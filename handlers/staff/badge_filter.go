package staff

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"laurel/ranking"
	view "laurel/views/staff"
)

// conditionsOf lays a filter out for the builder, whose top is always a group.
func conditionsOf(filter *ranking.Filter) view.Condition {
	if filter == nil {
		return view.Condition{Join: view.JoinAll}
	}
	top := conditionOf(*filter, false)
	if top.Join == "" {
		return view.Condition{Join: view.JoinAll, Children: []view.Condition{top}}
	}
	return top
}

func conditionOf(f ranking.Filter, negated bool) view.Condition {
	var group view.Condition
	switch {
	case f.Not != nil:
		return conditionOf(*f.Not, !negated)
	case f.Attr != "":
		return view.Condition{Attribute: ranking.Attribute{Name: f.Attr, Value: f.Value}, Negated: negated}
	case len(f.Any) > 0 && negated:
		group.Join = view.JoinNone
	case len(f.Any) > 0:
		group.Join = view.JoinAny
	case negated:
		group.Join = view.JoinNotAll
	default:
		group.Join = view.JoinAll
	}
	for _, child := range slices.Concat(f.All, f.Any) {
		group.Children = append(group.Children, conditionOf(child, false))
	}
	return group
}

// filterOf is the filter that the builder shows: nil if it has no conditions. It is complete if each has a value.
func filterOf(c view.Condition) (filter *ranking.Filter, complete bool) {
	filter, complete = &ranking.Filter{Attr: c.Name, Value: c.Value}, c.Join != "" || c.Value != ""
	var children []ranking.Filter
	for _, child := range c.Children {
		part, whole := filterOf(child)
		complete = complete && whole
		if part != nil {
			children = append(children, *part)
		}
	}
	switch {
	case c.Join == "":
	case len(children) == 0:
		return nil, complete
	case len(children) == 1:
		filter = &children[0]
	case c.Join == view.JoinAny || c.Join == view.JoinNone:
		filter.Any = children
	default:
		filter.All = children
	}
	if c.Negated || c.Join == view.JoinNone || c.Join == view.JoinNotAll {
		filter = &ranking.Filter{Not: filter}
	}
	return filter, complete
}

// readConditions reads the builder's fields, which are named after their path in the tree: f.join, f.0.attr, f.1.0.value.
func readConditions(form view.Form) view.Condition {
	return readGroup(form, view.FilterRoot, 1)
}

func readGroup(form view.Form, path string, depth int) view.Condition {
	group := view.Condition{Join: view.Join(form.Get(path + ".join"))}
	if !slices.Contains([]view.Join{view.JoinAny, view.JoinNone, view.JoinNotAll}, group.Join) {
		group.Join = view.JoinAll
	}
	for i := 0; ; i++ {
		switch child := path + "." + strconv.Itoa(i); {
		case form.Values.Has(child + ".attr"):
			group.Children = append(group.Children, readCondition(form, child))
		case form.Values.Has(child+".join") && depth <= ranking.MaxFilterDepth:
			group.Children = append(group.Children, readGroup(form, child, depth+1))
		default:
			return group
		}
	}
}

func readCondition(form view.Form, path string) view.Condition {
	c := view.Condition{Negated: form.Get(path+".is") == "not"}
	c.Name = ranking.AttributeName(form.Get(path + ".attr"))
	if _, typed := c.Name.Text(); typed {
		c.Value = form.Get(path + ".text")
		return c
	}
	// A value names its attribute, so that one left over from another is dropped rather than misread.
	value, fits := strings.CutPrefix(form.Values.Get(path+".value"), string(c.Name)+":")
	switch info, _ := c.Name.Info(); {
	case !fits && len(info.Values) == 1:
		c.Value = info.Values[0].Code
	case fits && value == "":
		c.Unlisted, c.Value = true, cmp.Or(form.Get(path+".code"), form.Values.Get(path+".code")) // a blank is a MARC code too
	case fits:
		c.Value = value
	}
	return c
}

// rearrange does what one of the builder's buttons asks, at the path that it names.
// It returns the path that should then have the focus.
func rearrange(group *view.Condition, here, verb, path string) (focus string) {
	if here == path && verb != view.VerbRemove {
		added := view.Condition{Attribute: ranking.Attribute{Name: ranking.AttrFormat}}
		if n := len(group.Children); n > 0 && group.Children[n-1].Join == "" && group.Join != view.JoinAll {
			added.Name = group.Children[n-1].Name // alternatives are usually of one attribute
		}
		if verb == view.VerbGroup {
			added = view.Condition{Join: view.JoinAny, Children: []view.Condition{added}}
		}
		group.Children = append(group.Children, added)
		return here + "." + strconv.Itoa(len(group.Children)-1)
	}
	for i := range group.Children {
		child := here + "." + strconv.Itoa(i)
		if child == path && verb == view.VerbRemove {
			group.Children = slices.Delete(group.Children, i, i+1)
			return here + ".add"
		}
		if group.Children[i].Join != "" && strings.HasPrefix(path+".", child+".") {
			return rearrange(&group.Children[i], child, verb, path)
		}
	}
	return ""
}
