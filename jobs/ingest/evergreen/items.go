package evergreen

import (
	"context"
	"database/sql"
	"strings"
	"time"

	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/load"
)

// itemsQuery has deleted items too, because their loans still count. Status 1 is Checked out.
// Its columns make up the digests, so a new one would have every item read again.
func (s *snapshot) itemsQuery() string {
	part := s.ifReadable(parts, `(SELECT string_agg(p.label, ' ' ORDER BY p.label) FROM asset.copy_part_map m
		JOIN biblio.monograph_part p ON p.id = m.part WHERE m.target_copy = c.id AND NOT p.deleted)`, "NULL")
	unit := s.ifReadable(serialUnits, `(SELECT nullif(u.summary_contents, '') FROM serial.unit u WHERE u.id = c.id)`, "NULL")
	return `
	SELECT * FROM (
		SELECT c.id, ` + liveRecord + ` AS record, btrim(c.barcode) AS barcode,
		       btrim(owner.shortname) AS owner, btrim(shelf.shortname) AS library,
		       concat_ws(' ', nullif(prefix.label, ''), n.label, nullif(suffix.label, ''), ` + part + `, ` + unit + `) AS label,
		       coalesce(l.name, '') AS location, coalesce(c.circ_modifier, '') AS modifier, c.active_date AS active,
		       coalesce(s.name, '') AS status, s.is_available IS TRUE AS available, c.status = 1 AS lent,
		       (c.holdable AND l.holdable AND s.holdable) IS TRUE AS holdable,
		       CASE WHEN (c.opac_visible AND l.opac_visible AND NOT l.deleted AND (owner.opac_visible OR owner.parent_ou IS NULL)) IS NOT TRUE THEN false
		            WHEN s.opac_visible THEN true END AS visible,
		       c.deleted
		FROM asset.copy c JOIN asset.call_number n ON n.id = c.call_number JOIN biblio.record_entry r ON r.id = n.record
		JOIN actor.org_unit owner ON owner.id = n.owning_lib JOIN actor.org_unit shelf ON shelf.id = c.circ_lib
		LEFT JOIN asset.call_number_prefix prefix ON prefix.id = n.prefix LEFT JOIN asset.call_number_suffix suffix ON suffix.id = n.suffix
		LEFT JOIN asset.copy_location l ON l.id = c.location LEFT JOIN config.copy_status s ON s.id = c.status
	) i WHERE record IS NOT NULL`
}

type itemRow struct {
	ID, Record                         int64
	Barcode, Owner, Library            string
	Label, Location, Modifier, Status  string
	Active                             sql.NullTime
	Available, Lent, Holdable, Deleted bool
	Visible                            sql.NullBool // null if only its status hides it
}

func (s *session) items() feed[itemRow] {
	return feed[itemRow]{s, catalog.Items, "asset.copy", s.from.itemsQuery(), s.putItems,
		func(ctx context.Context, f *load.File, id int64) error {
			return f.RemoveItem(ctx, load.Subject{Number: code(id)})
		}}
}

func (s *session) putItems(ctx context.Context, f *load.File, rows []itemRow) error {
	items, err := s.from.itemsOf(ctx, rows)
	if err != nil {
		return err
	}
	if err := s.im.FollowBarcodes(ctx, items); err != nil {
		return err
	}
	for i, item := range items {
		if err := f.Item(ctx, int(rows[i].ID), item); err != nil {
			return err
		}
	}
	return nil
}

// itemsOf gives the items their due dates.
func (s *snapshot) itemsOf(ctx context.Context, rows []itemRow) ([]catalog.Item, error) {
	lent := pq.Int64Array{}
	for _, row := range rows {
		if row.Lent {
			lent = append(lent, row.ID)
		}
	}
	due, err := s.dueDates(ctx, `target_copy = ANY($1::bigint[])`, lent)
	items := make([]catalog.Item, len(rows))
	for i, row := range rows {
		items[i] = row.item()
		items[i].Due = due[items[i].Number]
	}
	return items, err
}

// dueDates are those of the open loans that meet a condition, by item number. They are kept out of the
// items' digests, since a release or a grant that added them would otherwise have every item read again.
func (s *snapshot) dueDates(ctx context.Context, condition string, args ...any) (map[string]time.Time, error) {
	if !s.readable[dueDates] {
		return nil, nil
	}
	loans, err := read[struct {
		Item string
		Due  time.Time
	}](ctx, s, `
		SELECT DISTINCT ON (target_copy) target_copy::text AS item, date_trunc('second', due_date) AS due FROM action.all_circulation_slim
		WHERE checkin_time IS NULL AND isfinite(due_date) AND `+condition+` ORDER BY target_copy, xact_start DESC`, args...)
	due := make(map[string]time.Time, len(loans))
	for _, loan := range loans {
		due[loan.Item] = loan.Due
	}
	return due, err
}

// syncDueDates is for items that have not changed otherwise, such as those renewed.
func (s *session) syncDueDates(ctx context.Context) error {
	due, err := s.from.dueDates(ctx, `target_copy IN (SELECT id FROM asset.copy WHERE status = 1)`)
	if err != nil || len(due) == 0 {
		return err
	}
	return s.state.SetDueDates(ctx, due)
}

// item goes by the library's own settings for each status, not by its name.
func (row itemRow) item() catalog.Item {
	item := catalog.Item{
		Barcode: row.Barcode, Number: code(row.ID), Record: code(row.Record), Owner: row.Owner, Library: row.Library,
		CallNumber: strings.TrimSpace(row.Label), Location: row.Location, CircModifier: row.Modifier, Active: row.Active.Time,
		Status: catalog.Status{Text: row.Status, Available: row.Available, OnLoan: row.Lent, Holdable: row.Holdable, Hidden: !row.Visible.Valid},
		Hidden: row.Visible.Valid && !row.Visible.Bool,
	}
	meaning, _ := catalog.MeaningOfStatus(row.Status)
	item.Status.Lost = item.Status.Hidden && meaning == catalog.StatusLost
	if row.Deleted {
		item.Status, _ = catalog.ParseStatus("Withdrawn")
	}
	// A deleted item's barcode is free to be used again.
	if row.Deleted || row.Barcode == "" {
		item.Barcode = "#" + item.Number
	}
	return item
}

// syncPeerItems reads all the peer bibs each time, since there are few.
func (s *session) syncPeerItems(ctx context.Context) error {
	if !s.from.readable[peerBibs] {
		return nil
	}
	peers, err := read[struct{ Record, Item int64 }](ctx, s.from, `
		SELECT * FROM (
			SELECT `+liveRecord+` AS record, m.target_copy AS item FROM biblio.peer_bib_copy_map m JOIN biblio.record_entry r ON r.id = m.peer_record
		) p WHERE record IS NOT NULL`)
	if err != nil {
		return err
	}
	var records, items []string
	for _, peer := range peers {
		records, items = append(records, code(peer.Record)), append(items, code(peer.Item))
	}
	return s.state.SetPeerItems(ctx, records, items)
}
