package opac

import (
	"cmp"
	"slices"
	"time"

	"laurel/db/catalog"
	view "laurel/views/opac"
)

// How many of each a page shows, the oldest first.
const (
	maxPins     = 5
	maxMessages = 3
)

// applyRules adds staff's synonyms, messages and pins to a page of results. The rules are
// cached, so only a search that has a pin asks anything more of the database.
func (h *Handler) applyRules(v visit, typed catalog.Search, results *view.Results) {
	results.Expanded, results.Synonyms = v.state.Rules.Expand(results.Search, v.state.Tree)
	if typed.Page > 1 {
		return
	}
	rules := v.state.Rules.For(typed.Text, v.state.Tree, typed.Library)
	if reading := v.page.Reading; reading != nil && len(reading.LeftOut) == 0 {
		rules = append(rules, v.state.Rules.For(reading.Text, v.state.Tree, typed.Library)...)
	}
	var pinned []catalog.RecordID
	for _, rule := range rules {
		sameMessage := func(other catalog.SearchRule) bool { return other.Text == rule.Text && other.URL == rule.URL }
		switch {
		case rule.Ended(h.Now().In(cmp.Or(h.Zone, time.UTC)).Format(time.DateOnly)):
		case rule.Kind == catalog.MessageRule && len(results.Messages) < maxMessages && !slices.ContainsFunc(results.Messages, sameMessage):
			results.Messages = append(results.Messages, rule)
		case rule.Kind == catalog.PinRule && rule.RecordID != 0 && !slices.Contains(pinned, rule.RecordID):
			pinned = append(pinned, rule.RecordID)
		}
	}
	if len(pinned) == 0 {
		return
	}
	pins, err := h.Engine.Pinned(v.Request().Context(), typed, pinned)
	h.doWithout(v, "pinned titles", err)
	results.Pins = pins[:min(len(pins), maxPins)]
}
