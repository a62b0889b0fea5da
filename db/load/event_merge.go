package load

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"laurel/db/catalog"
)

// eventTable describes the table of a kind of event, which has the kind's name.
type eventTable struct {
	kind     catalog.DataKind
	began    string     // the column for when it happened
	endings  columnList // times at which it ended
	flags    columnList
	identity string // what else, if anything, tells two events without ids apart
	hasItem  bool
}

func loanTable() eventTable {
	return eventTable{catalog.Loans, "checkout", columnList{"checkin"}, columnList{"renewal", "lost"}, ", s.renewal", true}
}

func holdTable() eventTable {
	return eventTable{kind: catalog.Holds, began: "placed", endings: columnList{"filled", "cancelled"}}
}

func useTable() eventTable { return eventTable{kind: catalog.Uses, began: "used", hasItem: true} }

// own are the columns that come straight from the file.
func (t eventTable) own() columnList { return slices.Concat(columnList{t.began}, t.endings, t.flags) }

func (t eventTable) ownDefinitions() string {
	definitions := strings.Join(append(columnList{t.began}, t.endings...), " timestamptz, ") + " timestamptz"
	for _, flag := range t.flags {
		definitions += ", " + flag + " boolean"
	}
	return definitions
}

// fields are the stored columns besides the key and source.
func (t eventTable) fields() columnList {
	if t.hasItem {
		return append(t.own(), "record_id", "library_id", "item_id")
	}
	return append(t.own(), "record_id", "library_id")
}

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
		if err := inOrder(ctx, m.resolve, m.screen, m.store); err != nil {
			return err
		}
		settle(m.tally, before, e.count)
		if e.newest.After(f.im.brought[kind]) {
			f.im.brought[kind] = e.newest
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
// without an id. Their library enters it only as the file gave it, since an item's may change.
func (m eventMerge) resolve(ctx context.Context) error {
	im, e, t := m.im, m.events, m.events.table
	if err := e.ready(ctx, im); err != nil {
		return err
	}
	if err := im.analyse(ctx, "records", "items", string(t.kind)); err != nil {
		return err
	}
	err := im.temporary(ctx, m.ready, `n bigint, place bigint, key bigint, `+t.ownDefinitions()+`,
		record_id integer, library_id integer, item_id integer, library_assumed boolean, cause text`)
	if err != nil {
		return err
	}
	key := "s.key"
	if e.unnumbered > 0 {
		content := fmt.Sprintf(`hashtextextended(concat_ws(' ', coalesce(s.item_id, -s.record_id), lower(l.code),
			(date_part('epoch', s.%s) * 1e6)::bigint%s), 0)`, t.began, t.identity)
		key = fmt.Sprintf(`coalesce(s.key, (%[1]s # (row_number() OVER (PARTITION BY %[1]s, s.key ORDER BY %[2]s, s.n) - 1)) | (1::bigint << 63))`,
			content, t.own().of("s"))
	}
	err = im.exec(ctx, fmt.Sprintf(`
		INSERT INTO %s SELECT s.n, s.place, %s, %s, s.record_id, coalesce(s.library_id, s.shelved_at, %d), s.item_id,
		       s.library_id IS NULL, CASE WHEN s.record_id IS NULL THEN %s END
		FROM (%s) s LEFT JOIN libraries l ON l.id = s.library_id;
		TRUNCATE %s`, m.ready, key, t.own().of("s"), im.libraries.top.ID, m.unknownSubject(), e.resolved(im.source), e.name))
	if err != nil {
		return err
	}
	return im.analyseTemporary(ctx, m.ready)
}

func (m eventMerge) screen(ctx context.Context) error {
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
	stocked, err := im.exists(ctx, `SELECT FROM `+table)
	switch {
	case err != nil:
		return err
	case stocked:
		err = inOrder(ctx, m.pairLoans, m.update, m.insert)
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

// update keeps what the file does not say: the library, which was the item's at
// the time, and the end of an event without an id.
func (m eventMerge) update(ctx context.Context) error {
	t := m.events.table
	fields := t.fields()
	values := make(columnList, len(fields))
	for i, field := range fields {
		switch values[i] = "s." + field; {
		case slices.Contains(t.endings, field):
			values[i] = fmt.Sprintf(`CASE WHEN s.key < 0 THEN coalesce(s.%[1]s, e.%[1]s) ELSE s.%[1]s END`, field)
		case field == "library_id":
			values[i] = `CASE WHEN s.library_assumed THEN e.library_id ELSE s.library_id END`
		}
	}
	updated, err := m.im.count(ctx, fmt.Sprintf(`
		UPDATE %[1]s e SET (%[3]s) = (%[4]s) FROM %[2]s s WHERE e.key = s.key AND (%[5]s) IS DISTINCT FROM (%[4]s)`,
		t.kind, m.ready, fields, values, fields.of("e")))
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
