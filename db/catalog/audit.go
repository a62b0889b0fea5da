package catalog

import (
	"time"

	"laurel/ranking"
)

// AuditKind is the sort of thing that an audit entry is about. It is stored, and shown as it is.
type AuditKind string

// The kinds that accounts, badges, flags and sign-ins use. A feature may have one of its own.
const (
	AuditAccount AuditKind = "Account"
	AuditBadge   AuditKind = "Badge"
	AuditSetting AuditKind = "Setting"
	AuditSignIn  AuditKind = "Sign-in"
)

// AuditEntry says who changed what. The store fills in ID, At and Actor.
type AuditEntry struct {
	ID      int64
	At      time.Time
	Actor   string // a user's name; empty for the command line and the runner
	Kind    AuditKind
	Subject string // the thing's name
	Action  string // "added", "changed", "deleted"…
	Changes Differences
}

// Difference is one field's old and new value, as a librarian would read them. Empty means not set.
type Difference struct {
	Field string `json:"field"`
	From  string `json:"from,omitempty"`
	To    string `json:"to,omitempty"`
}

// Differences lists the fields that changed.
type Differences []Difference

// Note adds a field, if it changed.
func (d *Differences) Note(field, from, to string) {
	if from != to {
		*d = append(*d, Difference{field, from, to})
	}
}

// CompareBadges lists the fields in which two badges differ.
func CompareBadges(from, to ranking.Badge) Differences {
	var changes Differences
	before := from.Details()
	for i, detail := range to.Details() {
		changes.Note(detail.Label, before[i].Text, detail.Text)
	}
	return changes
}

// AuditFilter picks audit entries, the latest first.
type AuditFilter struct {
	Kind   AuditKind // empty for any
	Text   string    // part of the actor, the subject, or a changed field or value
	Before int64     // only entries with a lower ID; 0 for the latest
	Limit  int

	Except      AuditKind // a kind to leave out
	From, Until time.Time // only entries from the one, and before the other; zero for no bound
}
