package db

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"
)

// EachMARC streams every record's code and packed MARC, oldest first.
func (s collectionStore) EachMARC(ctx context.Context, visit func(code string, packed []byte) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		if _, err := tx.ExecContext(ctx, `SET LOCAL statement_timeout = 0`); err != nil {
			return err
		}
		rows, err := tx.QueryContext(ctx, `SELECT r.code, d.marc FROM records r JOIN record_details d ON d.record_id = r.id ORDER BY r.id`)
		if err != nil {
			return fmt.Errorf("read records: %w", err)
		}
		return EachRow(rows, func() (err error) {
			var code string
			var packed []byte
			if err = rows.Scan(&code, &packed); err == nil {
				err = visit(code, packed)
			}
			if err != nil {
				cancel() // or closing the rows would read the rest
			}
			return err
		})
	})
}
