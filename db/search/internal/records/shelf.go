package records

import (
	"context"
	"database/sql"
	"math"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
)

// Merits gives the records that earned a badge, in order of id, each with its raw value, negated if lower is better.
func (r Reader) Merits(ctx context.Context, badge catalog.Badge) (earners []catalog.RecordID, merits []float64, err error) {
	const meritsSQL = `
		SELECT string_agg(int4send(record_id), ''), string_agg(float8send(value), '')
		FROM (SELECT unnest(records) AS record_id, unnest(raw_values) AS value FROM badge_results WHERE badge_id = $1) scores`
	sign := 1.0
	if badge.Info().LowerIsBetter {
		sign = -1
	}
	err = r.Tx.Each(ctx, meritsSQL, func(rows *sql.Rows) error {
		var records, values sql.RawBytes
		err := rows.Scan(&records, &values)
		earners = postings.Unpack[catalog.RecordID](records)
		for _, bits := range postings.Unpack[int64](values) {
			merits = append(merits, sign*math.Float64frombits(uint64(bits)))
		}
		return err
	}, badge.ID)
	return earners, merits, err
}
