package load

import (
	"context"
	"fmt"
	"strings"
	"time"

	"laurel/db"
	"laurel/db/catalog"
)

// Refresh is Run for the frequent changes of copy status. It leaves out the
// import history, and the upkeep that only other kinds of data need.
func Refresh(ctx context.Context, store *db.Store, options Options, read func(*Import) error) (catalog.ImportReport, error) {
	im := newImport(options)
	err := im.run(ctx, store, func(ctx context.Context) error {
		if err := read(im); err != nil || options.DryRun {
			return err
		}
		if err := inOrder(ctx, im.markPeersStale, im.noteFreshness, im.publish); err != nil {
			return err
		}
		return im.tx.Commit()
	})
	if err != nil {
		return catalog.ImportReport{}, err
	}
	im.report.Notices = im.notices.list()
	return im.report, nil
}

// statusFields are the columns of items that a change of status overwrites.
func statusFields() columnList {
	return columnList{"available", "on_loan", "holdable", "hidden", "hidden_as_lost", "withdrawn", "status", "due"}
}

const statusColumns = `available boolean, on_loan boolean, holdable boolean, hidden boolean, hidden_as_lost boolean,
	withdrawn boolean, status text, due timestamptz`

// status writes an item's statusFields.
func (r *rows) status(item catalog.Item, showLost bool) {
	status := item.Status
	if status == (catalog.Status{}) {
		status, _ = catalog.ParseStatus("")
	}
	if !status.OnLoan || checkTimes(item.Due) != "" {
		item.Due = time.Time{}
	}
	hiddenByStatus := status.Hidden && (!status.Lost || !showLost)
	r.bool(status.Available).bool(status.OnLoan).bool(status.Holdable && !item.Unholdable).bool(hiddenByStatus || item.Hidden).
		bool(hiddenByStatus && status.Lost && !item.Hidden).bool(status.Withdrawn).string(status.Text).time(item.Due)
}

// UpdateStatuses gives the source's stored items, found by number, the status, due date and library of these.
// It adds no item or library and brings back no withdrawn item, since that may need records which it does not have.
func (f *File) UpdateStatuses(ctx context.Context, items []catalog.Item) error {
	im, tally, fields := f.im, f.Tally(catalog.Items), statusFields()
	if len(items) == 0 {
		return nil
	}
	staged := stage{name: "incoming_statuses", columns: `number text COLLATE "C", library_id integer, ` + statusColumns}
	for _, item := range items {
		library := im.libraries.byCode[strings.ToLower(im.libraries.currentCode(item.Library))]
		staged.string(item.Number).optionalInt(int64(library.ID)).status(item, im.options.ShowLost)
		if err := staged.add(ctx, im); err != nil {
			return err
		}
	}
	if err := staged.ready(ctx, im); err != nil {
		return err
	}
	updated, err := im.count(ctx, fmt.Sprintf(`
		WITH changed AS (
			UPDATE items i SET (library_id, %[1]s) = (coalesce(s.library_id, i.library_id), %[2]s) FROM incoming_statuses s
			WHERE i.number = s.number AND i.source_id = $1 AND NOT i.withdrawn
			  AND (i.library_id, %[3]s) IS DISTINCT FROM (coalesce(s.library_id, i.library_id), %[2]s)
			RETURNING record_id
		)
		INSERT INTO stale_records SELECT record_id, false FROM changed`, fields, fields.Of("s"), fields.Of("i")), im.source)
	if err != nil {
		return err
	}
	tally.Updated += updated
	tally.Unchanged += max(len(items)-updated, 0)
	return im.exec(ctx, `TRUNCATE incoming_statuses`)
}
