package koha

import (
	"context"
	"encoding/json"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/connection"
)

// statusRefresh has a position as its cursor.
type statusRefresh struct{ config Config }

// syncPosition is the part of the sync's cursor that a refresh needs.
type syncPosition struct {
	position
	Source string `json:"source"`
}

func (r statusRefresh) Sync(ctx context.Context, run *connection.Run) error {
	stored, err := run.Store.ConnectionCursor(ctx, name, r.config.base())
	if err != nil {
		return err
	}
	if stored == "" {
		return connection.ErrNotSynced
	}
	synced, err := parseCursor[syncPosition](stored)
	if err != nil {
		return err
	}
	from, err := parseCursor[position](run.Cursor)
	if err != nil {
		return err
	}
	// A sync stores what it downloaded earlier, which may undo the refreshes made meanwhile. So the next one starts from the sync's position.
	if !from.Sync.Equal(synced.Sync) {
		from = synced.position
	}
	d, err := newDownload(r.config, run, from)
	if err != nil {
		return err
	}
	defer d.close()
	items, err := d.readStatuses(ctx)
	if err != nil {
		return err
	}
	next, err := json.Marshal(position{Sync: synced.Sync, Since: d.next})
	if err != nil {
		return err
	}
	return run.Refresh(ctx, catalog.ImportSettings{Source: synced.Source, ShowLost: r.config.ShowLost}, func(im *load.Import) (string, error) {
		return string(next), im.File(ctx, input(itemsRoute.path, catalog.Items), func(f *load.File) error { return f.UpdateStatuses(ctx, items) })
	})
}

func (d *download) readStatuses(ctx context.Context) (items []catalog.Item, err error) {
	// A return changes its item, so the long list of past loans is not needed.
	if err := ignoreMissing(readChanges(ctx, d, openLoansRoute, &d.openLoans, d.noteLoan)); err != nil {
		return nil, err
	}
	if err := d.readHolds(ctx); err != nil {
		return nil, err
	}
	if err := d.readItems(ctx); err != nil {
		return nil, err
	}
	err = d.items.each(func(i item) error {
		items = append(items, i.convert(d.run.Zone, d.commitments))
		return nil
	})
	return items, err
}
