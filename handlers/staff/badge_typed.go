package staff

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"

	"laurel/ranking"
	view "laurel/views/staff"
)

// startFrom is a draft that remembers the badge it began as, so that what is typed afterwards can be told from it.
func startFrom(badge ranking.Badge) (view.BadgeDraft, error) {
	draft := draftOf(badge)
	base, err := json.Marshal(badge)
	draft.Form.Values.Set("base", string(base))
	return draft, err
}

// keepTyped copies into a recipe's draft whatever the user had changed in their own, and lists the labels of those fields.
// The parameter is always the recipe's, since that is what choosing one asks for.
func keepTyped(recipe *view.BadgeDraft, typed view.BadgeDraft) (kept []string) {
	base := ranking.NewBadge()
	if json.Unmarshal([]byte(typed.Form.Get("base")), &base) != nil {
		return nil // with nothing to compare, nothing is known to be typed
	}
	began, changed := draftOf(base), map[string]bool{}
	for name, values := range began.Form.Values {
		now := fieldText(typed.Form.Values[name])
		if name != "parameter" && name != "scope" && now != fieldText(values) && now != fieldText(recipe.Form.Values[name]) {
			recipe.Form.Values[name], changed[name] = typed.Form.Values[name], true
		}
	}
	if filter, _ := filterOf(typed.Filter); filter != nil && !reflect.DeepEqual(typed.Filter, began.Filter) {
		recipe.Filter.Children = append(recipe.Filter.Children, addedConditions(began.Filter, typed.Filter)...)
		changed["attribute_filter"] = true
	}
	for _, detail := range base.Details() {
		if changed[detail.Field] {
			kept = append(kept, detail.Label)
		}
	}
	return kept
}

func fieldText(values []string) string {
	return strings.TrimSpace(strings.ReplaceAll(strings.Join(values, "\n"), "\r\n", "\n"))
}

// addedConditions is what a filter has gained, as conditions that must all hold.
func addedConditions(before, after view.Condition) []view.Condition {
	if after.Join != view.JoinAll {
		return []view.Condition{after}
	}
	return slices.DeleteFunc(slices.Clone(after.Children), func(c view.Condition) bool {
		return slices.ContainsFunc(before.Children, func(old view.Condition) bool { return reflect.DeepEqual(c, old) })
	})
}
