package load

import (
	"context"

	"github.com/lib/pq"
)

// Visibility says where Evergreen shows a record, apart from where its items are.
type Visibility struct {
	Record      string // its code
	Unknown     bool   // Laurel's own rule is to apply
	Everywhere  bool   // its source is transcendent
	LinksUpward bool   // its links count at the libraries above their own too
}

// SetVisibility is for records that have been stored.
func (e Evergreen) SetVisibility(ctx context.Context, records []Visibility) error {
	var codes pq.StringArray
	var unknown, everywhere, upward pq.BoolArray
	for _, v := range records {
		codes, unknown = append(codes, v.Record), append(unknown, v.Unknown)
		everywhere, upward = append(everywhere, v.Everywhere), append(upward, v.LinksUpward)
	}
	_, err := e.im.tx.ExecContext(ctx, `
		WITH wanted AS (
			SELECT r.id, v.* FROM unnest($1::text[], $2::boolean[], $3::boolean[], $4::boolean[]) v (code, unknown, everywhere, links_upward)
			JOIN records r USING (code)
		), removed AS (
			DELETE FROM record_visibility USING wanted WHERE record_id = id AND unknown RETURNING record_id
		), changed AS (
			INSERT INTO record_visibility AS old SELECT id, everywhere, links_upward FROM wanted WHERE NOT unknown
			ON CONFLICT (record_id) DO UPDATE SET everywhere = excluded.everywhere, links_upward = excluded.links_upward
			WHERE (old.everywhere, old.links_upward) <> (excluded.everywhere, excluded.links_upward)
			RETURNING record_id
		)
		INSERT INTO stale_records SELECT record_id, false FROM (TABLE removed UNION ALL TABLE changed) c WHERE record_id <= $5`,
		codes, unknown, everywhere, upward, e.im.records.before)
	return err
}

// SetPeerItems replaces all the pairs of a record and another record's item that is a copy of it too.
func (e Evergreen) SetPeerItems(ctx context.Context, records, itemNumbers []string) error {
	_, err := e.im.tx.ExecContext(ctx, `
		WITH wanted AS (
			SELECT DISTINCT r.id AS record_id, i.id AS item_id FROM unnest($1::text[], $2::text[]) p (code, number)
			JOIN records r USING (code) JOIN items i ON i.number = p.number AND i.source_id = $3 WHERE i.record_id <> r.id
		), removed AS (
			DELETE FROM peer_items p WHERE NOT EXISTS (SELECT FROM wanted w WHERE (w.record_id, w.item_id) = (p.record_id, p.item_id)) RETURNING record_id
		), added AS (
			INSERT INTO peer_items TABLE wanted ON CONFLICT DO NOTHING RETURNING record_id
		)
		INSERT INTO stale_records SELECT record_id, false FROM (TABLE removed UNION TABLE added) c`,
		pq.StringArray(records), pq.StringArray(itemNumbers), e.im.source)
	return err
}

// markPeersStale publishes a record again when the record that holds one of its items has changed.
func (im *Import) markPeersStale(ctx context.Context) error {
	if some, err := im.exists(ctx, `SELECT FROM peer_items`); err != nil || !some {
		return err
	}
	return im.exec(ctx, `
		INSERT INTO stale_records SELECT DISTINCT p.record_id, false FROM peer_items p JOIN items i ON i.id = p.item_id
		WHERE i.record_id IN (SELECT record_id FROM stale_records)`)
}
