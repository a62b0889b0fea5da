package evergreen

import (
	"context"
	"database/sql"
	"fmt"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
)

// itemsRecord leads from c, a row of asset.copy, to the r of liveRecord.
const itemsRecord = `JOIN asset.call_number n ON n.id = c.call_number JOIN biblio.record_entry r ON r.id = n.record`

// The views of loans and holds include the anonymised history.
const (
	loansQuery = `
		SELECT * FROM (
			SELECT e.id, ` + liveRecord + ` AS record, c.id AS item, btrim(o.shortname) AS library, e.xact_start AS began, e.checkin_time AS checkin,
			       (e.desk_renewal OR e.phone_renewal OR e.opac_renewal OR e.auto_renewal OR e.parent_circ IS NOT NULL) IS TRUE AS renewal,
			       e.stop_fines IN ('LOST', 'LONGOVERDUE', 'CLAIMSRETURNED') IS TRUE AS lost
			FROM action.all_circulation_slim e JOIN actor.org_unit o ON o.id = e.circ_lib JOIN asset.copy c ON c.id = e.target_copy ` + itemsRecord + `
		) e WHERE record IS NOT NULL`

	usesQuery = `
		SELECT * FROM (
			SELECT e.id, ` + liveRecord + ` AS record, c.id AS item, btrim(o.shortname) AS library, e.use_time AS began
			FROM action.in_house_use e JOIN actor.org_unit o ON o.id = e.org_unit JOIN asset.copy c ON c.id = e.item ` + itemsRecord + `
		) e WHERE record IS NOT NULL`

	// A hold is on a record (T), a call number (V) or an item (C, R, F). For one on a
	// part, an issue or a group of records the reporter knows the record, until the
	// hold is anonymised; then only the item that filled it can tell, or nothing (0).
	holdsQuery = `
		SELECT * FROM (
			SELECT e.id, CASE WHEN r.id IS NULL THEN 0 ELSE ` + liveRecord + ` END AS record, btrim(o.shortname) AS library,
			       e.request_time AS began, e.fulfillment_time AS filled, e.cancel_time AS cancelled, %s AS frozen
			FROM action.all_hold_request e JOIN actor.org_unit o ON o.id = e.pickup_lib
			LEFT JOIN reporter.hold_request_record known ON known.id = e.id AND e.hold_type NOT IN ('T', 'V', 'C', 'R', 'F')
			LEFT JOIN asset.copy c ON c.id = CASE WHEN e.hold_type IN ('C', 'R', 'F') THEN e.target ELSE e.current_copy END
			LEFT JOIN asset.call_number n ON n.id = CASE WHEN e.hold_type = 'V' THEN e.target ELSE c.call_number END
			LEFT JOIN biblio.record_entry r ON r.id = CASE WHEN e.hold_type = 'T' THEN e.target ELSE coalesce(known.bib_record, n.record) END
		) e WHERE record IS NOT NULL`
)

// eventRow is a loan, a hold or a use. Each query fills in its own columns.
type eventRow struct {
	ID, Record, Item           int64
	Library                    string
	Began                      time.Time
	Checkin, Filled, Cancelled sql.NullTime
	Renewal, Lost, Frozen      bool
}

func (e eventRow) subject() load.Subject {
	return load.Subject{Number: code(e.Item), Record: code(e.Record)}
}

// ended is when the event ended, or zero. Staff can backdate a return to before the loan began.
func (e eventRow) ended(at sql.NullTime) time.Time {
	if at.Valid && at.Time.Before(e.Began) {
		return e.Began
	}
	return at.Time
}

func (s *session) events(kind catalog.DataKind, table, query string, put func(context.Context, *load.File, eventRow) error) feed[eventRow] {
	return feed[eventRow]{s, kind, table, query, each(put),
		func(ctx context.Context, f *load.File, id int64) error { return f.RemoveEvent(ctx, kind, code(id)) }}
}

func (s *session) loans() feed[eventRow] {
	return s.events(catalog.Loans, "action.all_circulation_slim", loansQuery, func(ctx context.Context, f *load.File, e eventRow) error {
		return f.Loan(ctx, int(e.ID), load.Loan{
			ID: code(e.ID), Subject: e.subject(), Library: e.Library, Checkout: e.Began, Checkin: e.ended(e.Checkin), Renewal: e.Renewal, Lost: e.Lost,
		})
	})
}

func (s *session) uses() feed[eventRow] {
	return s.events(catalog.Uses, "action.in_house_use", usesQuery, func(ctx context.Context, f *load.File, e eventRow) error {
		return f.Use(ctx, int(e.ID), load.Use{ID: code(e.ID), Subject: e.subject(), Library: e.Library, Used: e.Began})
	})
}

func (s *session) holds() feed[eventRow] {
	query := fmt.Sprintf(holdsQuery, s.from.holdIsFrozen())
	return s.events(catalog.Holds, "action.all_hold_request", query, func(ctx context.Context, f *load.File, e eventRow) error {
		hold := load.Hold{
			ID: code(e.ID), Subject: load.Subject{Record: code(e.Record)}, Library: e.Library,
			Placed: e.Began, Filled: e.ended(e.Filled), Cancelled: e.ended(e.Cancelled), Frozen: e.Frozen,
		}
		if e.Record != 0 {
			return f.Hold(ctx, int(e.ID), hold)
		}
		known, err := s.state.EndHold(ctx, hold)
		if known {
			f.Tally(catalog.Holds).Updated++
		} else {
			f.Notice("a hold whose record Evergreen no longer knows was left out")
		}
		return err
	})
}

// holdIsFrozen is a condition on e, a row of action.all_hold_request.
func (s *snapshot) holdIsFrozen() string {
	return s.ifReadable(frozenHolds, "e.frozen IS TRUE", "false")
}
