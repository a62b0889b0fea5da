package reports

import (
	"context"
	"database/sql"
	"strings"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

type itemID = int32

// whereabouts is what a status says of a copy. The items table keeps only the library's own word for that.
type whereabouts struct {
	lost     bool
	onOrder  bool
	reserved bool // set aside for a patron
	away     bool // off the shelf for now: the last two, in transit, in repair and the like
}

// unavailableStatus selects the status of the item i, unless it is on the shelf or on loan.
const unavailableStatus = `CASE WHEN i.available OR i.on_loan THEN '' ELSE i.status END`

func whereaboutsOf(status string) whereabouts {
	if status == "" {
		return whereabouts{}
	}
	meaning, known := catalog.MeaningOfStatus(status)
	if meaning != catalog.StatusUnavailable || !known {
		return whereabouts{lost: meaning == catalog.StatusLost}
	}
	lower := strings.ToLower(status)
	onOrder := containsAny(lower, "order", "acquisition") && !strings.Contains(lower, "work")
	return whereabouts{away: true, onOrder: onOrder, reserved: !onOrder && containsAny(lower, "hold", "held", "waiting")}
}

// held reports whether the library has the copy: it has arrived, and is not lost.
func (w whereabouts) held() bool { return !w.lost && !w.onOrder }

// onOrderStatuses lists those in use that mean that a copy is on order.
func (b *builder) onOrderStatuses(ctx context.Context) (statuses []string, err error) {
	const statement = `SELECT status FROM items WHERE NOT (available OR on_loan OR withdrawn) GROUP BY 1`
	err = b.query(ctx, statement, new(bind.Args), func(rows *sql.Rows) error {
		var status string
		err := rows.Scan(&status)
		if whereaboutsOf(status).onOrder {
			statuses = append(statuses, status)
		}
		return err
	})
	return statuses, err
}

func containsAny(text string, parts ...string) bool {
	for _, part := range parts {
		if strings.Contains(text, part) {
			return true
		}
	}
	return false
}

// acquired is the condition that the item i had been acquired by a time, or has no date, and has not been withdrawn.
func acquired(at string) string {
	return `NOT i.withdrawn AND (i.active IS NULL OR i.active <= ` + at + `)`
}

// recordLive is the condition that the record with an id has not been deleted. Few have, so they are the ones looked up.
func recordLive(record string) string {
	return record + ` NOT IN (SELECT id FROM records WHERE deleted)`
}

// describedCopy is what a report says of any copy.
type describedCopy struct {
	title                     catalog.ReportTitle
	barcode, location, status string
	owner                     catalog.LibraryID
	acquired, lastUsed        sql.NullTime
}

// describeCopies reads copies in the order given.
func (b *builder) describeCopies(ctx context.Context, ids []itemID) ([]describedCopy, error) {
	var args bind.Args
	at := args.Time(b.At)
	statement := `
		SELECT ` + titleColumns("i.record_id") + `, i.call_number, i.barcode, i.location, i.status, i.owner_id, i.active, greatest(
			(SELECT max(checkout) FROM loans WHERE item_id = i.id AND (checkout <= ` + at + `) IS TRUE),
			(SELECT max(used) FROM uses WHERE item_id = i.id AND used <= ` + at + `))
		FROM unnest(` + bind.IDs(&args, ids) + `) WITH ORDINALITY w (id, position), LATERAL (SELECT * FROM items WHERE id = w.id LIMIT 1) i
		ORDER BY position`
	rows, err := b.pool.QueryContext(ctx, statement, args.Values()...)
	if err != nil {
		return nil, err
	}
	copies := make([]describedCopy, 0, len(ids))
	err = db.EachRow(rows, func() error {
		var c describedCopy
		var stored storedTitle
		var callNumber string
		err := rows.Scan(&stored.code, &stored.description, &callNumber, &c.barcode, &c.location, &c.status, &c.owner, &c.acquired, &c.lastUsed)
		if err == nil {
			c.title, err = stored.decode(callNumber)
		}
		copies = append(copies, c)
		return err
	})
	return copies, err
}
