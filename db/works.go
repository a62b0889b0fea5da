package db

import (
	"context"

	"laurel/db/catalog"
)

// WorkEdits lists the merges and splits in force, the latest first.
func (s collectionStore) WorkEdits(ctx context.Context, offset, limit int) ([]catalog.WorkEdit, error) {
	var edits []catalog.WorkEdit
	err := s.pool.SelectContext(ctx, &edits, `
		SELECT e.id, merged_work IS NOT NULL AS merge, summary, r.code AS record, made, made_by
		FROM work_edits e JOIN records r ON r.id = e.records[1] ORDER BY e.id DESC OFFSET $1 LIMIT $2`, offset, limit)
	return edits, err
}
