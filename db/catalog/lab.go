package catalog

import "time"

// How many loans a test looks at, at most.
const (
	DefaultLabSample = 5000
	maxLabSample     = 100_000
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
	case r.Sample < 1 || r.Sample > maxLabSample:
		return Errorf(Invalid, "the sample must be from 1 to %d loans", maxLabSample)
	}
	return nil
}

// LabRunID is Laurel's own number for a test that the runner does.
type LabRunID int32

// LabRun is a test that the runner does, and how it stands.
type LabRun struct {
	LabRequest
	ID          LabRunID
	Requested   time.Time
	RequestedBy string // empty if the lab ran by itself

	Attempt  int       // how often it has been started; 0 while it waits
	Step     string    // what it is doing
	Finished time.Time // zero until then
	Failure  string
	Report   *LabReport // once it has succeeded
	Applied  time.Time  // when its recommendation was put in force; zero if it is not
}

// Automatic reports whether the lab ran the test by itself.
func (r LabRun) Automatic() bool { return r.RequestedBy == "" }

// Advice is the changes that the run recommends, if it has confirmed any.
func (r LabRun) Advice() []SettingChange {
	if r.Report == nil || r.Report.Recommendation == nil || r.Report.Recommendation.Verdict != Confirmed {
		return nil
	}
	return r.Report.Recommendation.Changes
}
