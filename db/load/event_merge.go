package load

import (
	"context"
	"fmt"
	"slices"
	"time"

	"laurel/db/catalog"
)

// events are a file's events of one kind. They are staged as given, resolved
// into a second temporary table, and merged from there.
type events struct {
	subjectStage
	table      eventTable
	unnumbered int // how many have no id
	newest     time.Time
}

func newEvents(table eventTable) events {
	return events{table: table, subjectStage: subjectStage{stage: stage{
		name:    "incoming_" + string(table.kind),
		columns: `n bigint, place bigint, key bigint, ` + subjectColumns + `, library_id integer, ` + table.ownDefinitions(),
	}}}
}

func (f *File) mergeEvents(ctx context.Context) error {
	for _, e := range []*events{&f.loans, &f.holds, &f.uses} {
		if e.count == 0 {
			continue
		}
		kind := e.table.kind
		m := eventMerge{File: f, events: e, tally: f.Tally(kind), ready: "resolved_" + string(kind)}
		before := *m.tally
		if err := inOrder(ctx, m.resolve, m.rejectInvalid, m.store); err != nil {
			return err
		}
		countUnchanged(m.tally, before, e.count)
		if e.newest.After(f.im.imported[kind]) {
			f.im.imported[kind] = e.newest
		}
	}
	return nil
}

type eventMerge struct {
	*File
	events *events
	tally  *catalog.Tally
	ready  string // the table of resolved rows
}

// resolve finds each event's item, record and library, and gives a key to those
// without an id. The key includes the library only if the file gave one, since an item's may change.
func (m eventMerge) resolve(ctx context.Context) error {
	im, e, t := m.im, m.events, m.events.table
	if err := e.ready(ctx, im); err != nil {
		return err
	}
	if err := im.analyse(ctx, "records", "items", string(t.kind)); err != nil {
		return err
	}
	err := im.temporary(ctx, m.ready, `n bigint, place bigint, key bigint, `+t.ownDefinitions()+`,
		record_id integer, library_id integer, item_id integer, stated_library integer, cause text`)
	if err != nil {
		return err
	}
	key := "s.key"
	if e.unnumbered > 0 {
		key = `coalesce(s.key, ` + t.contentKey("coalesce(s.item_id, -s.record_id)", "s.key IS NOT NULL") + `)`
	}
	err = im.exec(ctx, fmt.Sprintf(`
		INSERT INTO %s SELECT s.n, s.place, %s, %s, s.record_id, coalesce(l.merged_into, s.library_id, s.shelved_at, %d), s.item_id,
		       s.library_id, CASE WHEN s.record_id IS NULL THEN %s END
		FROM (%s) s LEFT JOIN libraries l ON l.id = s.library_id;
		TRUNCATE %s`, m.ready, key, t.own().Of("s"), im.libraries.top.ID, m.unknownSubject(), e.resolved(im.source), e.name))
	if err != nil {
		return err
	}
	return im.analyseTemporary(ctx, m.ready)
}

func (m eventMerge) rejectInvalid(ctx context.Context) error {
	t := m.events.table
	if err := m.im.keepAll(ctx, t.kind, `SELECT key FROM `+m.ready); err != nil {
		return err
	}
	err := m.rejectRows(ctx, t.kind, `DELETE FROM `+m.ready+` WHERE record_id IS NULL RETURNING place, cause`)
	if err != nil || m.events.unnumbered == m.events.count {
		return err
	}
	return m.dropRepeats(ctx, t.kind, m.ready, "key", "id", t.fields())
}

func (m eventMerge) store(ctx context.Context) error {
	im, table := m.im, string(m.events.table.kind)
	hasRows, err := im.exists(ctx, `SELECT FROM `+table)
	switch {
	case err != nil:
		return err
	case hasRows:
		err = inOrder(ctx, m.findItems, m.pairLoans, m.update, m.insert)
	case m.events.count >= bulkRows:
		err = im.withoutIndexes(ctx, table, m.insert)
	default:
		err = m.insert(ctx)
	}
	if err != nil {
		return err
	}
	return im.exec(ctx, `TRUNCATE `+m.ready)
}

// findItems recognises events without ids that were stored by their record
// alone, because their item had not been imported yet.
func (m eventMerge) findItems(ctx context.Context) error {
	e, t := m.events, m.events.table
	if !t.hasItem || e.unnumbered == 0 || !e.records || !e.barcodes && !e.numbers {
		return nil
	}
	return m.im.exec(ctx, fmt.Sprintf(`
		UPDATE %[1]s e SET key = found.key FROM (
			SELECT s.key, s.item_id, %[3]s AS earlier
			FROM %[2]s s LEFT JOIN libraries l ON l.id = s.stated_library
			WHERE s.key < 0 AND (s.item_id IS NULL OR NOT EXISTS (SELECT FROM %[1]s WHERE key = s.key))
		) found WHERE e.key = found.earlier AND found.item_id IS NOT NULL`, t.kind, m.ready, t.contentKey("-s.record_id", "s.item_id IS NOT NULL")))
}

// update keeps what the file does not say: the library, which was the item's at
// the time, and the end of an event without an id.
func (m eventMerge) update(ctx context.Context) error {
	t := m.events.table
	fields := t.fields()
	values := make(columnList, len(fields))
	for i, field := range fields {
		values[i] = "s." + field
		switch {
		case slices.Contains(t.endings, field):
			values[i] = fmt.Sprintf(`CASE WHEN s.key < 0 THEN coalesce(s.%[1]s, e.%[1]s) ELSE s.%[1]s END`, field)
		case field == "library_id":
			values[i] = `CASE WHEN s.stated_library IS NULL THEN e.library_id ELSE s.library_id END`
		}
	}
	updated, err := m.im.count(ctx, fmt.Sprintf(`
		UPDATE %[1]s e SET (%[3]s) = (%[4]s) FROM %[2]s s WHERE e.key = s.key AND (%[5]s) IS DISTINCT FROM (%[4]s)`,
		t.kind, m.ready, fields, values, fields.Of("e")))
	m.tally.Updated += updated
	return err
}

func (m eventMerge) insert(ctx context.Context) error {
	t := m.events.table
	added, err := m.im.count(ctx, fmt.Sprintf(`
		INSERT INTO %[1]s (key, source_id, %[3]s) SELECT key, $1::smallint, %[3]s FROM %[2]s s
		WHERE NOT EXISTS (SELECT FROM %[1]s WHERE key = s.key)`, t.kind, m.ready, t.fields()), m.im.source)
	m.tally.Added += added
	return err
}
