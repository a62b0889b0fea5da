package load

import (
	"context"
	"fmt"
	"slices"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// kept is what the import's files have named, and a replacing import therefore leaves in place.
type kept struct {
	groups   []int32
	badges   [][2]string
	sources  []sourceID // of the records
	itemList bool       // items have come apart from their records
	stages   map[catalog.DataKind]*stage
}

func (k *kept) noteSource(source sourceID) {
	if !slices.Contains(k.sources, source) {
		k.sources = append(k.sources, source)
	}
}

func (k *kept) stage(kind catalog.DataKind) *stage {
	if k.stages[kind] == nil {
		if k.stages == nil {
			k.stages = map[catalog.DataKind]*stage{}
		}
		k.stages[kind] = &stage{name: "kept_" + string(kind), columns: `key text COLLATE "C"`}
		if isEvent(kind) {
			k.stages[kind].columns = `key bigint`
		}
	}
	return k.stages[kind]
}

// Keep stops a replacing import from removing the record, item or event with an
// id or barcode: a row that is rejected should not cause the stored one to be removed.
func (f *File) Keep(ctx context.Context, kind catalog.DataKind, id string) error {
	if !f.im.options.Replace || id == "" {
		return nil
	}
	kept := f.im.kept.stage(kind)
	if isEvent(kind) {
		kept.int(f.im.eventKey(id))
	} else {
		kept.string(id)
	}
	return kept.add(ctx, f.im)
}

// keepAll keeps the keys that a query gives.
func (im *Import) keepAll(ctx context.Context, kind catalog.DataKind, query string) error {
	if !im.options.Replace {
		return nil
	}
	kept := im.kept.stage(kind)
	if err := kept.send(ctx, im); err != nil {
		return err
	}
	return im.exec(ctx, `INSERT INTO `+kept.name+` `+query)
}

// replace removes what the files did not have, of each kind that they brought. Libraries always stay.
func (im *Import) replace(ctx context.Context) error {
	if !im.options.Replace {
		return nil
	}
	// Badges go first, since a group stays while one uses it.
	for _, kind := range []catalog.DataKind{
		catalog.Badges, catalog.LocationGroups, catalog.Records, catalog.Authorities, catalog.Items,
		catalog.Loans, catalog.LoanCounts, catalog.Holds, catalog.Uses, catalog.Lists, catalog.StarRatings,
	} {
		if !slices.Contains(im.replaces, kind) {
			continue
		}
		total := im.report.Total(kind)
		taken := total.Added + total.Updated + total.Unchanged
		switch {
		case taken == 0 && (total.Rejected > 0 || kind == catalog.Records || kind == catalog.Items):
			return catalog.Errorf(catalog.Invalid, "replacing would remove all %s, since the files have none that can be used; import without replacing to see why", kind.Label())
		case total.Rejected > 0 && (kind == catalog.Badges || kind == catalog.LocationGroups):
			im.Notice(fmt.Sprintf("no %s were removed, because some were rejected", kind.Label()))
			continue
		}
		im.Step(ctx, "Removing other "+kind.Label())
		removed, err := im.removeOthers(ctx, kind)
		if err != nil {
			return fmt.Errorf("replace %s: %w", kind.Label(), err)
		}
		if removed > 0 {
			im.report.Replaced = append(im.report.Replaced, catalog.Tally{Kind: kind, Removed: removed})
		}
	}
	return nil
}

func (im *Import) removeOthers(ctx context.Context, kind catalog.DataKind) (removed int, err error) {
	if kind == catalog.Badges {
		return im.removeOtherBadges(ctx)
	}
	if kind == catalog.LocationGroups {
		err = im.tx.GetContext(ctx, &removed, `
			WITH gone AS (
				DELETE FROM location_groups g WHERE id <> ALL($1) AND NOT edited
				AND NOT EXISTS (SELECT FROM badges WHERE lower(definition->>'location_group_filter') = lower(g.name))
				RETURNING locations
			)
			SELECT coalesce(sum(cardinality(locations)), 0) FROM gone`, bind.Array(im.kept.groups))
		return removed, err
	}
	kept := im.kept.stage(kind)
	if err := kept.ready(ctx, im); err != nil {
		return 0, err
	}
	switch kind {
	case catalog.Records:
		return im.removeOtherRecords(ctx)
	case catalog.Authorities:
		return im.removeOtherAuthorities(ctx)
	case catalog.StarRatings:
		return im.removeOtherStarRatings(ctx)
	case catalog.LoanCounts:
		return im.removeOtherLoanCounts(ctx)
	case catalog.Lists:
		return im.removeOtherListEntries(ctx)
	case catalog.Items:
		// A few items in a file of records must not replace those that come in a table of their own.
		return im.withdrawItems(ctx, `source_id = $1 AND (embedded OR $2) AND NOT EXISTS (SELECT FROM kept_items WHERE key = barcode)`,
			im.source, im.kept.itemList)
	default:
		return im.count(ctx, fmt.Sprintf(`
			DELETE FROM %s e WHERE source_id = $1 AND NOT EXISTS (SELECT FROM %s WHERE key = e.key)`, kind, kept.name), im.source)
	}
}

func (im *Import) removeOtherBadges(ctx context.Context) (int, error) {
	badges, err := db.ReadBadges(ctx, im.tx)
	if err != nil {
		return 0, err
	}
	others := slices.DeleteFunc(badges, func(b catalog.Badge) bool { return slices.Contains(im.kept.badges, badgeKey(b.Badge)) })
	for _, badge := range others {
		if err := db.RemoveBadge(ctx, im.tx, badge); err != nil {
			return 0, err
		}
	}
	return len(others), nil
}

func (im *Import) removeOtherRecords(ctx context.Context) (int, error) {
	found, err := im.tx.QueryContext(ctx, `
		SELECT id FROM records WHERE NOT deleted AND source_id = ANY($1::integer[]) AND id <= $2
		AND NOT EXISTS (SELECT FROM kept_records WHERE key = code)`, bind.Array(im.kept.sources), im.records.before)
	if err != nil {
		return 0, err
	}
	var others []catalog.RecordID
	err = db.EachRow(found, func() error {
		var id catalog.RecordID
		err := found.Scan(&id)
		if !im.records.seen.has(id) {
			others = append(others, id)
		}
		return err
	})
	if err != nil {
		return 0, err
	}
	for batch := range slices.Chunk(others, removalBatch) {
		for _, id := range batch {
			im.records.writer.remove(id)
		}
		if err := im.records.writer.flush(ctx, im); err != nil {
			return 0, err
		}
	}
	return len(others), nil
}
