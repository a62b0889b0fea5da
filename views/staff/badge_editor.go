package staff

import (
	"slices"
	"strings"

	"github.com/a-h/templ"

	"laurel/db/catalog"
	"laurel/ranking"
)

// What the editor's buttons ask for, as the field "do". Some add a colon and what to do it to.
const (
	VerbSave    = "save"
	VerbPreview = "preview"
	VerbRecipe  = "recipe"
	VerbAdd     = "add"
	VerbGroup   = "group"
	VerbRemove  = "remove"

	VerbRecipeOnly = "recipe-only" // a recipe without what was typed
	VerbSuggestion = "suggestion"  // take the suggested importance interval
)

// The values of the editor's field "rating".
const (
	RatingCompared = "compared"
	RatingSmooth   = "smooth"
	RatingFixed    = "fixed"
)

// BadgeDraft is a badge as it has been typed, faults and all.
type BadgeDraft struct {
	Form   Form
	Filter Condition
	Focus  string // the path in the filter that a button has just changed
}

// BadgeEditor is a draft with the rest of what the editor shows.
type BadgeEditor struct {
	BadgeDraft
	Tree                      catalog.Tree
	Groups                    []catalog.LocationGroup // those that the draft's scope may use
	Sources, Modifiers, Lists []string

	Badge ranking.Badge // what can be read of the draft

	Kept      []string      // the labels of the typed fields that were kept over the recipe's
	Gallery   bool          // the recipes are on show
	Recipe    string        // the name of the one just chosen
	RecipeKey string        // and its key
	Preview   *BadgePreview // nil if the browser is to fetch it
	Clash     *BadgeClash   // someone else saved first
	Deleted   bool          // someone else deleted it
}

// BadgeClash is two people's edits of one badge.
type BadgeClash struct{ Base, Theirs, Merged ranking.Badge }

// EditBadge is the editor.
func EditBadge(e BadgeEditor) Dialog { return Dialog{e.title(), badgeEditor(e)} }

func (e BadgeEditor) isNew() bool { return e.Form.Get("id") == "" }

func (e BadgeEditor) title() string {
	if e.isNew() {
		return "Add a badge"
	}
	return "Edit badge"
}

func (e BadgeEditor) parameterField() Field {
	info, _ := ranking.Parameter(e.Form.Get("parameter")).Info()
	return e.Form.Field("parameter", "Popularity parameter", info.Help)
}

// parameterOptions marks each parameter with its traits, from which badges.css shows the fields that apply.
func parameterOptions() []choice {
	headings := []string{"Use over a period", "Demand and supply", "The title itself", "Every title that matches"}
	var options []choice
	for _, info := range ranking.Parameters() {
		heading := headings[2]
		switch {
		case info.OverTime || info.Name == ranking.ExpectedDemand:
			heading = headings[0]
		case info.Constant:
			heading = headings[3]
		case info.Records == ranking.Held:
			heading = headings[1]
		}
		options = append(options, choice{Value: string(info.Name), Label: info.Label, Group: heading, Attributes: templ.Attributes{
			"data-help": info.Help, "data-horizon": info.TakesAgeHorizon(), "data-over-time": info.OverTime,
			"data-items": info.ItemRelated(), "data-constant": info.Constant,
			"data-interest": info.Name == ranking.OnlineUse, "data-list": info.Name == ranking.ListValue,
		}})
	}
	slices.SortStableFunc(options, func(a, b choice) int { return slices.Index(headings, a.Group) - slices.Index(headings, b.Group) })
	return options
}

func statusOptions() []choice {
	return []choice{{Label: "Active"}, {Value: string(ranking.Draft), Label: ranking.Draft.Label()}, {Value: string(ranking.Paused), Label: ranking.Paused.Label()}}
}

// anyOr offers "Any" and the names. A value that is no longer among them stays, so that saving does not drop it unseen.
func anyOr(names []string, current string) []choice {
	options := []choice{{Label: "Any"}}
	found := current == ""
	for _, name := range names {
		option := choice{Value: name, Label: name}
		if strings.EqualFold(name, current) {
			option.Value, found = current, true
		}
		if !slices.ContainsFunc(options, func(o choice) bool { return strings.EqualFold(o.Value, name) }) {
			options = append(options, option)
		}
	}
	if !found {
		options = append(options, choice{Value: current, Label: current + " (not found here)"})
	}
	return options
}

func (e BadgeEditor) groupNames() []string {
	names := make([]string, len(e.Groups))
	for i, group := range e.Groups {
		names[i] = group.Name
	}
	return names
}

func spinner(low, high int, step, placeholder string) templ.Attributes {
	attributes := templ.Attributes{"min": low, "max": high, "step": step}
	if placeholder != "" {
		attributes["placeholder"] = placeholder
	}
	return attributes
}

func lengthOfTime(placeholder string) templ.Attributes {
	return templ.Attributes{"list": "lengths-of-time", "placeholder": placeholder, "autocomplete": "off"}
}

// importanceAttributes gives the importance interval the focus once the button that filled it in has gone.
func (e BadgeEditor) importanceAttributes() templ.Attributes {
	attributes := lengthOfTime("1 day")
	attributes["autofocus"] = e.Form.Get("do") == VerbSuggestion
	return attributes
}

// redraw has htmx post the editor when a control is used, and replace just the element with this id.
func redraw(id string) templ.Attributes {
	return templ.Attributes{
		"hx-post": BadgesPath, "hx-target": "#" + id, "hx-select": "#" + id, "hx-swap": "outerHTML", "hx-sync": "#" + id + ":replace",
	}
}

// redrawOnChange is redraw for a dropdown, which unlike a button has no verb of its own to send.
func redrawOnChange(id string) templ.Attributes {
	attributes := redraw(id)
	attributes["hx-vals"] = `{"do":"redraw"}`
	return attributes
}
