package db

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
	"laurel/ranking/filter"
)

// filterBatch is how many records are read at a time for a filter on their text.
const filterBatch = 20_000

// filterByText applies an attribute filter that SQL could not, since it has conditions on more than codes.
func (m *measure) filterByText(ctx context.Context, tx *sqlx.Tx, values []ranking.Value) ([]ranking.Value, error) {
	if m.badge.AttributeFilter == nil || m.badge.AttributeFilter.Coded() {
		return values, nil
	}
	ids := make([]catalog.RecordID, len(values))
	for i, v := range values {
		ids[i] = v.Record
	}
	slices.Sort(ids)
	passes, passed := filter.Compile(*m.badge.AttributeFilter), map[catalog.RecordID]bool{}
	for batch := range slices.Chunk(ids, filterBatch) {
		err := m.fresh().eachFilterRecord(ctx, tx, batch, func(id catalog.RecordID, record *filter.Record) {
			if passes(record) {
				passed[id] = true
			}
		})
		if err != nil {
			return nil, fmt.Errorf("filter records: %w", err)
		}
	}
	return slices.DeleteFunc(values, func(v ranking.Value) bool { return !passed[v.Record] }), nil
}

// eachFilterRecord reads of each record only what the badge's attribute filter asks about.
func (m *measure) eachFilterRecord(ctx context.Context, tx *sqlx.Tx, ids []catalog.RecordID, visit func(catalog.RecordID, *filter.Record)) error {
	f := m.badge.AttributeFilter
	description, marc, callNumbers := "'{}'", "NULL", "NULL"
	if f.Tests(ranking.AttrSubject, ranking.AttrAuthor, ranking.AttrSeries, ranking.AttrCallNumber) {
		description = "d.description"
	}
	if f.Tests(ranking.AttrGenre, ranking.AttrMARC) {
		marc = "d.marc"
	}
	if f.Tests(ranking.AttrCallNumber) {
		callNumbers = "ARRAY(SELECT DISTINCT i.call_number FROM items i WHERE i.record_id = r.id AND " + m.itemCounts() + ")"
	}
	statement := `SELECT r.id, r.attributes, coalesce(r.year, 0), ` + description + `, ` + marc + `, ` + callNumbers + `
		FROM records r LEFT JOIN record_details d ON d.record_id = r.id WHERE NOT r.deleted AND r.id = ANY(` + bind.IDs(&m.args, ids) + `)`
	rows, err := tx.QueryContext(ctx, statement, m.args.Values()...)
	if err != nil {
		return err
	}
	return EachRow(rows, func() error {
		var id catalog.RecordID
		var record filter.Record
		var text, packed []byte
		err := rows.Scan(&id, (*pq.StringArray)(&record.Attributes), &record.Year, &text, &packed, (*pq.StringArray)(&record.CallNumbers))
		if err != nil {
			return err
		}
		var d catalog.Description
		if err := json.Unmarshal(text, &d); err != nil {
			return err
		}
		record.Subjects, record.Subfields = d.Subjects, subfieldsOf(packed)
		record.CallNumbers = append(record.CallNumbers, d.CallNumber)
		for _, name := range append(d.Contributors, d.Author) {
			record.Authors = append(record.Authors, name.Heading+" "+name.Fuller)
		}
		for _, series := range d.Series {
			record.Series = append(record.Series, series.Title)
		}
		visit(id, &record)
		return nil
	})
}

// subfieldsOf reads a record as marc.Pack stores it: a version and the leader, and then
// for each field its tag, two indicators, the length of its data and the data.
func subfieldsOf(packed []byte) (subfields []filter.Subfield) {
	const head, tagLength, fieldHead, delimiter = 1 + 24, 3, 3 + 2, "\x1f"
	text := string(packed)
	for at := head; at+fieldHead < len(packed); {
		length, width := binary.Uvarint(packed[at+fieldHead:])
		start := at + fieldHead + width
		if width <= 0 || length > uint64(len(packed)-start) {
			break
		}
		tag, data := text[at:at+tagLength], text[start:start+int(length)]
		at = start + int(length)
		if !strings.HasPrefix(data, delimiter) {
			subfields = append(subfields, filter.Subfield{Tag: tag, Value: data})
			continue
		}
		for part := range strings.SplitSeq(data, delimiter) {
			if part != "" {
				subfields = append(subfields, filter.Subfield{Tag: tag, Code: part[0], Value: part[1:]})
			}
		}
	}
	return subfields
}
