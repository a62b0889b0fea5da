package koha

import (
	"context"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/connection"
)

// StatusReader asks Koha about single records. It does not repeat a request, since a patron is waiting.
func (c Config) StatusReader(zone *time.Location) connection.StatusReader {
	c.Client.Attempts, c.Client.MaxReply = 1, 4<<20
	return statusReader{newAPI(c), zone}
}

type statusReader struct {
	api  *api
	zone *time.Location
}

func (s statusReader) ReadStatus(ctx context.Context, record string, _ []string) (status catalog.LiveStatus, err error) {
	recordID := parseID(record)
	if recordID == 0 {
		return status, nil // It is not one of Koha's.
	}
	r, current := newReader(s.api), newCommitments()
	var items []item
	var ids []id
	err = itemsRoute.listBy(ctx, r, "biblio_id", []id{recordID}, func(i item) error {
		if i.Record == recordID {
			items, ids = append(items, i), append(ids, i.ID)
		}
		return nil
	})
	if err != nil || items == nil {
		return status, err
	}
	if err := ignoreMissing(openLoansRoute.listBy(ctx, r, "item_id", ids, current.noteLoan)); err != nil {
		return status, err
	}
	err = openHoldsRoute.listBy(ctx, r, "biblio_id", []id{recordID}, func(h hold) error {
		if h.Record == recordID && h.Suspended == 0 && !h.ended() {
			status.Holds++
		}
		return current.noteHold(h)
	})
	if err != nil {
		status.Holds = -1
	}
	for _, i := range items {
		converted := i.convert(s.zone, current)
		converted.Status.Hidden = converted.Status.Hidden && (!converted.Status.Lost || !s.api.config.ShowLost)
		status.Items = append(status.Items, converted)
	}
	return status, ignoreMissing(err)
}
