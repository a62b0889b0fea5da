package load

import (
	"fmt"
	"slices"
	"strings"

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
	return eventTable{kind: catalog.Holds, began: "placed", endings: columnList{"filled", "cancelled"}, flags: columnList{"frozen"}}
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

// contentKey is the key of an event s without an id, made at library l. Equal
// events are numbered, those for which last is true after the others.
func (t eventTable) contentKey(subject, last string) string {
	content := fmt.Sprintf(`hashtextextended(concat_ws(' ', %s, lower(l.code), (date_part('epoch', s.%s) * 1e6)::bigint%s), 0)`,
		subject, t.began, t.identity)
	return fmt.Sprintf(`(%[1]s # (row_number() OVER (PARTITION BY %[1]s ORDER BY %[2]s, %[3]s, s.n) - 1)) | (1::bigint << 63)`,
		content, last, t.own().Of("s"))
}
