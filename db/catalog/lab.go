package catalog

import "time"

// How many loans a test looks at, at most.
const (
	DefaultLabSample = 5000
	MaxLabSample     = 100_000
)

// LabRequest asks for a test of the ranking: rate the catalogue as of one time, and judge it by the loans up to another.
type LabRequest struct {
	Library     LibraryID // where the loans and searches are made; 0 for the top
	AsOf, Until time.Time
	Sample      int
	Seed        int64
	Recommend   bool // also look for better settings
}

// Validate returns an Invalid error for a request that cannot be run.
func (r LabRequest) Validate() error {
	switch {
	case !r.Until.After(r.AsOf):
		return Errorf(Invalid, "the period must end after it begins")
	case r.Sample < 1 || r.Sample > MaxLabSample:
		return Errorf(Invalid, "the sample must be from 1 to %d loans", MaxLabSample)
	}
	return nil
}
