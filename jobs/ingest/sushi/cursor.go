package sushi

import (
	"encoding/json"
	"time"

	"laurel/db/catalog"
)

const (
	// processingDays is how long after a month's end the Code of Practice gives a platform to have its usage ready.
	processingDays = 28
	// partialDays is how long a month with partial data is asked for again. The loss is usually permanent.
	partialDays = 7
	// firstMonths is how far back a first run goes.
	firstMonths = 12
)

// cursor has the months that a platform has answered for.
type cursor struct {
	Since  catalog.Month         `json:"since"`
	Months map[string]monthState `json:"months"` // by report and month: "TR 2025-01"
}

// monthState is empty once a month is settled.
type monthState struct {
	AskFrom  time.Time `json:"ask_from,omitzero"`  // ask once more after this
	AskUntil time.Time `json:"ask_until,omitzero"` // ask in every run until this
}

func readCursor(text string, now time.Time) *cursor {
	c := &cursor{Since: catalog.MonthOf(now).Add(-firstMonths), Months: map[string]monthState{}}
	_ = json.Unmarshal([]byte(text), c) // a first run has none
	return c
}

func (c *cursor) String() string {
	text, _ := json.Marshal(c) // nothing in it can fail to marshal
	return string(text)
}

func keyOf(report string, month catalog.Month) string { return report + " " + string(month) }

// due lists the months to ask for, the oldest first. The present month has not ended, so it never is.
func (c *cursor) due(report string, since catalog.Month, now time.Time) (months []catalog.Month) {
	for month := since; month < catalog.MonthOf(now); month = month.Add(1) {
		state, answered := c.Months[keyOf(report, month)]
		if !answered || now.Before(state.AskUntil) || !state.AskFrom.IsZero() && now.After(state.AskFrom) {
			months = append(months, month)
		}
	}
	return months
}

// note records a month's answer. Some platforms say that a month has no usage when they
// have not processed it yet, so an early answer of that kind is checked once more.
func (c *cursor) note(report string, month catalog.Month, result outcome, now time.Time) {
	key, deadline := keyOf(report, month), month.Add(1).Start(now.Location()).AddDate(0, 0, processingDays)
	var state monthState
	if result == partial {
		state.AskUntil = c.Months[key].AskUntil
		if state.AskUntil.IsZero() {
			state.AskUntil = now.AddDate(0, 0, partialDays)
		}
	}
	if (result == partial || result == noUsage) && now.Before(deadline) {
		state.AskFrom = deadline
	}
	c.Months[key] = state
}
