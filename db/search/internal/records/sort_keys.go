package records

import (
	"context"
	"database/sql"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking/query"
)

// SortKeys is what places a record on the shelf or in its series.
type SortKeys struct {
	Record    catalog.RecordID
	Code      string
	Work      int64
	AuthorKey string
	Lines     []KeyedLine
}

// KeyedLine is one call number or series of a record.
type KeyedLine struct {
	Key  string // from package sortkey; empty for a series without a number
	Text string // folded, as it is searched
}

// SortKeys reads the records' keys for query.CallNumbers or query.SeriesTitles, in no order.
func (r Reader) SortKeys(ctx context.Context, field query.Field, ids []catalog.RecordID) ([]SortKeys, error) {
	column := "volume_keys"
	if field == query.CallNumbers {
		column = "shelf_keys"
	}
	keysSQL := `SELECT record_id, code, work, coalesce(author_key, ''), ` + column + ` FROM search_documents WHERE record_id = ANY($1::integer[])`
	all := make([]SortKeys, 0, len(ids))
	scan := func(rows *sql.Rows) error {
		var keys SortKeys
		var lines string
		err := rows.Scan(&keys.Record, &keys.Code, &keys.Work, &keys.AuthorKey, &lines)
		for line := range strings.Lines(lines) {
			key, text, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
			keys.Lines = append(keys.Lines, KeyedLine{key, text})
		}
		all = append(all, keys)
		return err
	}
	for batch := range slices.Chunk(ids, documentBatch) {
		if err := r.Tx.Each(ctx, keysSQL, scan, bind.Array(batch)); err != nil {
			return nil, err
		}
	}
	return all, nil
}
