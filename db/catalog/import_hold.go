package catalog

import (
	"strconv"
	"strings"
)

// AuditImport is the audit log's kind for mappings and held imports.
const AuditImport AuditKind = "Import"

// An unattended import is held if it would remove over DefaultMaxRemoval of a kind of data, and over SmallRemoval rows.
const (
	DefaultMaxRemoval = "20%"
	SmallRemoval      = 100
)

// ParseRemovalLimit reads "20%", "20" or "0.2" as 20 per cent.
func ParseRemovalLimit(text string) (percent float64, err error) {
	number, marked := strings.CutSuffix(strings.TrimSpace(text), "%")
	percent, err = strconv.ParseFloat(number, 64)
	if inRange := percent >= 0 && percent <= 100; err != nil || !inRange {
		return 0, Errorf(Invalid, "the most that may be removed must be a percentage such as 20%%, not %q", text)
	}
	if !marked && percent < 1 {
		percent *= 100
	}
	return percent, nil
}

// Decision is what an administrator has said of a held import.
type Decision string

// The decisions.
const (
	DecisionPending   Decision = "pending"
	DecisionConfirmed Decision = "confirmed"
	DecisionDiscarded Decision = "discarded"
)
