package load

import (
	"context"
	"database/sql"
	"time"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// Evergreen is what an import remembers of an Evergreen database from one sync
// to the next. It is stored or rolled back with the data that it describes.
type Evergreen struct{ im *Import }

// Evergreen gives access to the state of the sync.
func (im *Import) Evergreen() Evergreen { return Evergreen{im} }

// Synced reports whether there has been a sync before. Ask before RememberLibraries.
func (e Evergreen) Synced(ctx context.Context) (bool, error) {
	return e.im.exists(ctx, `SELECT FROM evergreen_libraries`)
}

// BlockDigests has the digest of each stored block of a kind, by its number.
func (e Evergreen) BlockDigests(ctx context.Context, kind catalog.DataKind) (map[int64]int64, error) {
	found, err := e.im.tx.QueryContext(ctx, `SELECT number, digest FROM evergreen_blocks WHERE kind = $1`, kind)
	if err != nil {
		return nil, err
	}
	digests := map[int64]int64{}
	return digests, db.EachRow(found, func() error {
		var number, digest int64
		err := found.Scan(&number, &digest)
		digests[number] = digest
		return err
	})
}

// RowDigests has the digests of the rows in a stored block.
func (e Evergreen) RowDigests(ctx context.Context, kind catalog.DataKind, number int64) ([]int64, error) {
	var digests pq.Int64Array
	err := e.im.tx.GetContext(ctx, &digests, `SELECT digests FROM evergreen_blocks WHERE kind = $1 AND number = $2`, kind, number)
	return digests, err
}

// PutBlock stores a block's digest, and those of its rows.
func (e Evergreen) PutBlock(ctx context.Context, kind catalog.DataKind, number, digest int64, rows []int64) error {
	_, err := e.im.tx.ExecContext(ctx, `
		INSERT INTO evergreen_blocks VALUES ($1, $2, $3, $4)
		ON CONFLICT (kind, number) DO UPDATE SET digest = excluded.digest, digests = excluded.digests`,
		kind, number, digest, pq.Int64Array(rows))
	return err
}

// SetDueDates gives the source's items that are on loan their due dates, by number.
func (e Evergreen) SetDueDates(ctx context.Context, due map[string]time.Time) error {
	var numbers pq.StringArray
	var seconds pq.Int64Array
	for number, at := range due {
		numbers, seconds = append(numbers, number), append(seconds, at.Unix())
	}
	_, err := e.im.tx.ExecContext(ctx, `
		UPDATE items i SET due = to_timestamp(d.seconds) FROM unnest($2::text[], $3::bigint[]) d (number, seconds)
		WHERE i.number = d.number AND i.source_id = $1 AND i.on_loan AND i.due IS DISTINCT FROM to_timestamp(d.seconds)`,
		e.im.source, numbers, seconds)
	return err
}

// RemoveBlock forgets a block that has no rows left.
func (e Evergreen) RemoveBlock(ctx context.Context, kind catalog.DataKind, number int64) error {
	_, err := e.im.tx.ExecContext(ctx, `DELETE FROM evergreen_blocks WHERE kind = $1 AND number = $2`, kind, number)
	return err
}

// FollowLibraries gives the libraries of earlier syncs the codes that their
// units have now, so that their badges and staff stay with them. It returns the
// codes of those whose units are gone.
func (e Evergreen) FollowLibraries(ctx context.Context, units []int64, codes []string) (gone []string, err error) {
	_, err = e.im.tx.ExecContext(ctx, `
		WITH renamed AS (
			UPDATE libraries l SET code = u.code
			FROM unnest($1::integer[], $2::text[]) u (unit, code) JOIN evergreen_libraries e USING (unit)
			WHERE l.id = e.library_id AND l.code <> u.code
			  AND NOT EXISTS (SELECT FROM libraries WHERE lower(code) = lower(u.code) AND id <> l.id)
			RETURNING l.id
		)
		-- Harvesters are given the code with each copy.
		INSERT INTO stale_records SELECT record_id, false FROM items WHERE EXISTS (TABLE renamed) AND library_id IN (TABLE renamed)`,
		pq.Int64Array(units), pq.StringArray(codes))
	if err != nil {
		return nil, err
	}
	err = e.im.tx.SelectContext(ctx, &gone, `
		SELECT code FROM evergreen_libraries JOIN libraries l ON l.id = library_id
		WHERE lower(code) NOT IN (SELECT lower(unnest($1::text[])))`, pq.StringArray(codes))
	if err != nil {
		return nil, err
	}
	return gone, e.im.readLibraries(ctx)
}

// RememberLibraries notes which library each unit has become.
func (e Evergreen) RememberLibraries(ctx context.Context, units []int64, codes []string) error {
	if err := e.im.exec(ctx, `DELETE FROM evergreen_libraries`); err != nil {
		return err
	}
	_, err := e.im.tx.ExecContext(ctx, `
		INSERT INTO evergreen_libraries SELECT unit, l.id
		FROM unnest($1::integer[], $2::text[]) u (unit, code) JOIN libraries l ON lower(l.code) = lower(u.code)`,
		pq.Int64Array(units), pq.StringArray(codes))
	return err
}

// FollowGroups notes the groups that this import brought, and removes those of
// earlier syncs that it did not. One stays for as long as a badge uses it.
func (e Evergreen) FollowGroups(ctx context.Context) (removed int, err error) {
	return e.im.count(ctx, `
		WITH noted AS (INSERT INTO evergreen_groups SELECT unnest($1::integer[]) ON CONFLICT DO NOTHING)
		DELETE FROM location_groups g USING evergreen_groups WHERE g.id = group_id AND g.id <> ALL($1) AND NOT edited
		AND NOT EXISTS (SELECT FROM badges WHERE lower(definition->>'location_group_filter') = lower(g.name))`,
		bind.Array(e.im.kept.groups))
}

// FollowBarcodes is [Import.FollowBarcodes].
func (e Evergreen) FollowBarcodes(ctx context.Context, items []catalog.Item) error {
	return e.im.FollowBarcodes(ctx, items)
}

// EndHold is for a hold that no longer names a record. If an earlier sync
// stored it, it keeps that record and takes the times at which it ended.
func (e Evergreen) EndHold(ctx context.Context, hold Hold) (stored bool, err error) {
	updated, err := e.im.count(ctx, `UPDATE holds SET filled = $2, cancelled = $3 WHERE key = $1`, e.im.eventKey(hold.ID),
		sql.NullTime{Time: hold.Filled, Valid: !hold.Filled.IsZero()}, sql.NullTime{Time: hold.Cancelled, Valid: !hold.Cancelled.IsZero()})
	return updated > 0, err
}
