package groups

import (
	"context"

	"github.com/bits-and-blooms/bitset"
	"github.com/jmoiron/sqlx"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
)

// Publish brings the stored sets up to date for the records in stale_records,
// or for all records if a group's definition has changed. It also drops the sets of deleted groups.
func Publish(ctx context.Context, tx *sqlx.Tx) error {
	tree, err := db.ReadLibraries(ctx, tx)
	if err != nil {
		return err
	}
	all, err := db.ReadLocationGroups(ctx, tx)
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `DELETE FROM search_location_groups WHERE group_id NOT IN (SELECT id FROM location_groups)`)
	if err != nil || len(all) == 0 {
		return err
	}
	var packed []byte
	if err := tx.GetContext(ctx, &packed, `SELECT string_agg(int4send(record_id), '') FROM stale_records`); err != nil {
		return err
	}
	stale := postings.SetOf(postings.Unpack[catalog.RecordID](packed))

	var kept, redefined []catalog.LocationGroup
	stored := map[catalog.LocationGroupID]Sets{}
	for _, group := range all {
		sets, current, err := readStored(ctx, tx, tree, group)
		if err != nil {
			return err
		}
		if current {
			kept, stored[group.ID] = append(kept, group), sets
		} else {
			redefined = append(redefined, group)
		}
	}
	whole, err := collect(ctx, tx, allCopies, tree, redefined)
	if err != nil {
		return err
	}
	for _, group := range redefined {
		if err := store(ctx, tx, tree, group, whole[group.ID]); err != nil {
			return err
		}
	}
	changes, err := collect(ctx, tx, staleCopies, tree, kept)
	if err != nil {
		return err
	}
	for _, group := range kept {
		sets, changed := stored[group.ID], changes[group.ID]
		heldChanged, availableChanged := replace(sets.Held, stale, changed.Held), replace(sets.Available, stale, changed.Available)
		if heldChanged || availableChanged {
			if err := store(ctx, tx, tree, group, sets); err != nil {
				return err
			}
		}
	}
	return nil
}

// replace makes fresh the only stale records in a set, and reports whether that changes it.
func replace(set, stale, fresh *bitset.BitSet) bool {
	changed := set.Intersection(stale).SymmetricDifferenceCardinality(fresh) > 0
	set.InPlaceDifference(stale)
	set.InPlaceUnion(fresh)
	return changed
}

func store(ctx context.Context, tx *sqlx.Tx, tree catalog.Tree, group catalog.LocationGroup, sets Sets) error {
	_, err := tx.ExecContext(ctx, `
		INSERT INTO search_location_groups VALUES ($1, $2, $3, $4)
		ON CONFLICT (group_id) DO UPDATE SET (definition, held, available) = (excluded.definition, excluded.held, excluded.available)`,
		group.ID, definition(tree, group), postings.PackSet(sets.Held), postings.PackSet(sets.Available))
	return err
}
