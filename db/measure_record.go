package db

import (
	"context"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/filter"
)

// Eligibility says whether a record takes part in a badge, and if not, what keeps it out.
func (s badgeStore) Eligibility(ctx context.Context, badge ranking.Badge, recordCode string, at Moment) (e catalog.Eligibility, err error) {
	err = s.inTx(ctx, func(tx *sqlx.Tx) error {
		id, err := liveRecord(ctx, tx, recordCode)
		if err != nil {
			return err
		}
		m, err := newMeasure(ctx, tx, badge, at)
		if err != nil {
			return err
		}
		statement := `SELECT r.id, r.code, d.description, r.created <= ` + m.now() + `, ` + m.fromSource() + `, ` + m.inPopulation() + `
			FROM records r JOIN record_details d ON d.record_id = r.id WHERE r.id = ` + m.args.Int(int(id))
		err = tx.QueryRowContext(ctx, statement, m.args.Values()...).
			Scan(&e.Record.ID, &e.Record.Code, DescriptionOf(&e.Record), &e.Exists, &e.FromSource, &e.InPopulation)
		if err != nil || badge.AttributeFilter == nil {
			return err
		}
		return m.fresh().eachFilterRecord(ctx, tx, []catalog.RecordID{id}, func(_ catalog.RecordID, record *filter.Record) {
			e.Unmet = filter.Unmet(*badge.AttributeFilter, record)
		})
	})
	return e, err
}
