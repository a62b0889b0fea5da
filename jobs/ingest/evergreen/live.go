package evergreen

import (
	"context"
	"strconv"
	"time"

	"laurel/db"
	"laurel/db/catalog"
)

const (
	liveConnections = 4
	liveTimeout     = 5 * time.Second
)

// StatusReader asks Evergreen about single records, on connections that it keeps open.
type StatusReader struct{ pool *db.Store }

// StatusReader connects when it is first used. The caller must Close it.
func (a Address) StatusReader() (StatusReader, error) {
	pool, err := db.Connect(db.Config{URL: a.reveal(), MaxConnections: liveConnections, Patience: liveTimeout})
	return StatusReader{pool}, err
}

// Close ends its connections.
func (r StatusReader) Close() error { return r.pool.Close() }

// openHoldsQuery counts the holds on a record. The reporter knows the record of every kind of hold.
const openHoldsQuery = `
	SELECT count(*) FROM action.all_hold_request e
	WHERE e.id = ANY(ARRAY(SELECT id FROM reporter.hold_request_record WHERE bib_record = $1
	                       UNION SELECT id FROM action.all_hold_request WHERE hold_type = 'T' AND target = $1))
	  AND e.fulfillment_time IS NULL AND e.cancel_time IS NULL AND NOT `

// ReadStatus implements connection.StatusReader.
func (r StatusReader) ReadStatus(ctx context.Context, record string, numbers []string) (status catalog.LiveStatus, err error) {
	var ids []int64
	for _, number := range numbers {
		if id, err := strconv.ParseInt(number, 10, 64); err == nil {
			ids = append(ids, id)
		}
	}
	recordID, err := strconv.ParseInt(record, 10, 64)
	if err != nil || ids == nil {
		return status, nil // It is not one of Evergreen's.
	}
	from, err := begin(ctx, r.pool)
	if err != nil {
		return status, err
	}
	defer func() { _ = from.tx.Rollback() }() // nothing was written
	if _, err := from.checkGrants(ctx, dueDates, frozenHolds); err != nil {
		return status, err
	}
	if status.Items, err = from.itemsWithIDs(ctx, ids); err != nil {
		return status, err
	}
	holds, err := read[int](ctx, from, openHoldsQuery+from.holdIsFrozen(), recordID)
	if err == nil {
		status.Holds = holds[0]
	}
	return status, err
}
