package work

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
)

// ID is the hash by which the search index knows a work.
type ID = int64

// Edits are the merges and splits that staff have made. An edit names its records, so it
// outlasts a change to their titles. A merge also takes in later editions of either work.
type Edits struct {
	latest map[catalog.RecordID]edit // the last to name each record
	merges map[ID][]edit             // by the work that was merged away, in order
}

type edit struct {
	number int
	work   ID
}

// ReadEdits reads every edit.
func ReadEdits(ctx context.Context, q sqlx.QueryerContext) (*Edits, error) {
	var rows []struct {
		ID      int
		Work    ID
		Merged  sql.NullInt64 `db:"merged_work"`
		Records pq.Int32Array
	}
	if err := sqlx.SelectContext(ctx, q, &rows, `SELECT id, work, merged_work, records FROM work_edits ORDER BY id`); err != nil {
		return nil, fmt.Errorf("read the edits to works: %w", err)
	}
	edits := &Edits{map[catalog.RecordID]edit{}, map[ID][]edit{}}
	for _, row := range rows {
		e := edit{row.ID, row.Work}
		for _, record := range row.Records {
			edits.latest[catalog.RecordID(record)] = e
		}
		if row.Merged.Valid {
			edits.merges[row.Merged.Int64] = append(edits.merges[row.Merged.Int64], e)
		}
	}
	return edits, nil
}

// Apply gives a record's work, given the one that its Key puts it in. Nil edits change nothing.
func (e *Edits) Apply(record catalog.RecordID, derived ID) ID {
	if e == nil {
		return derived
	}
	current, named := e.latest[record]
	if !named {
		current.work = derived
	}
	for moved := true; moved; {
		moved = false
		for _, merge := range e.merges[current.work] {
			if merge.number > current.number {
				current, moved = merge, true
				break
			}
		}
	}
	return current.work
}
