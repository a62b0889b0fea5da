package indexer

import (
	"context"
	"database/sql"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/db/search/internal/records"
)

// evergreenRules are a record's row of record_visibility.
type evergreenRules struct{ apply, everywhere, linksUpward bool }

// readEvergreen adds what only an Evergreen sync stores: its rules of visibility, and peer items.
// They have queries of their own, so that other catalogues pay nothing for each record.
func readEvergreen(ctx context.Context, tx *sqlx.Tx, tree catalog.Tree, stale []staleRecord) error {
	var synced bool
	if err := tx.GetContext(ctx, &synced, `SELECT EXISTS (SELECT FROM record_visibility) OR EXISTS (SELECT FROM peer_items)`); err != nil || !synced {
		return err
	}
	ids := make([]catalog.RecordID, len(stale))
	for i := range stale {
		ids[i] = stale[i].id
	}
	rows, err := tx.QueryContext(ctx, `
		SELECT s.position - 1, v.everywhere, v.links_upward, i.*
		FROM unnest($1::integer[]) WITH ORDINALITY s (id, position)
		LEFT JOIN LATERAL (SELECT everywhere, links_upward FROM record_visibility WHERE record_id = s.id LIMIT 1) v ON true,
		LATERAL (SELECT array_agg(library_id), array_agg(library_id) FILTER (WHERE available), array_agg(call_number)
		         FROM peer_items p JOIN items ON items.id = p.item_id WHERE p.record_id = s.id AND `+records.ItemShown("$2::integer[]")+` IS TRUE) i`,
		bind.Array(ids), bind.Array(tree.Public().IDs()))
	if err != nil {
		return err
	}
	return db.EachRow(rows, func() error {
		var position int
		var everywhere, linksUpward sql.NullBool
		var shelvedAt, availableAt pq.Int32Array
		var callNumbers pq.StringArray
		if err := rows.Scan(&position, &everywhere, &linksUpward, &shelvedAt, &availableAt, &callNumbers); err != nil {
			return err
		}
		s := &stale[position]
		s.evergreen = evergreenRules{everywhere.Valid, everywhere.Bool, linksUpward.Bool}
		s.shelvedAt, s.availableAt = append(s.shelvedAt, shelvedAt...), append(s.availableAt, availableAt...)
		s.callNumbers = append(s.callNumbers, callNumbers...)
		return nil
	})
}
