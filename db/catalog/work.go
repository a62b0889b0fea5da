package catalog

import "time"

// WorkEditID is Laurel's own number for a WorkEdit.
type WorkEditID int32

// WorkEdit is a merge of two works, or a split of one, that staff have made.
type WorkEdit struct {
	ID      WorkEditID `db:"id"`
	Merge   bool       `db:"merge"`
	Summary string     `db:"summary"`
	Record  string     `db:"record"` // the code of one of its records
	Made    time.Time  `db:"made"`
	MadeBy  string     `db:"made_by"`
}
