package search

import (
	"context"
	"fmt"

	"laurel/db/catalog"
	"laurel/db/search/internal/harvest"
	"laurel/db/search/internal/indexer"
)

// Harvest lists the records that patrons can find, and those that they no longer can, in the order
// of their last changes. It needs the primary server, whose clock the datestamps come from.
func (e *Engine) Harvest(ctx context.Context, request catalog.Harvest) (catalog.Harvested, error) {
	horizon, err := harvest.ReadHorizon(ctx, e.primary.Pool())
	if err != nil {
		return catalog.Harvested{}, fmt.Errorf("read the time of the last change: %w", err)
	}
	return readCatalogue(ctx, e, func(ctx context.Context, r *reader) (catalog.Harvested, error) {
		if indexer.Outdated(r.IndexVersion) {
			return catalog.Harvested{}, errRebuilding
		}
		answer, err := harvest.List(ctx, r.tx.Tx, r.Tree, horizon, request)
		if err != nil || !request.WithRecords {
			return answer, err
		}
		var ids []catalog.RecordID
		for _, entry := range answer.Entries {
			if !entry.Deleted {
				ids = append(ids, entry.Position.Record)
			}
		}
		details, err := r.records.Details(ctx, ids)
		for i := range answer.Entries {
			answer.Entries[i].Detail = details[answer.Entries[i].Position.Record]
		}
		return answer, err
	})
}
