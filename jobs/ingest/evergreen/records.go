package evergreen

import (
	"context"
	"database/sql"
	"slices"
	"strconv"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// recordsQuery leaves out record -1, which stands for uncatalogued items. It has all
// that decides where a record is visible, so that a change to any of it fetches the record.
func (s *session) recordsQuery() string {
	_, linksUpward := s.flags[uriFlag]
	return `
		SELECT r.id, r.id AS record, r.create_date AS created, coalesce(s.source, '') AS source, r.marc,
		       ` + s.from.ifReadable(transcendent, "s.transcendant IS TRUE", "NULL::boolean") + ` AS transcendent,
		       ` + strconv.FormatBool(linksUpward) + ` AS upward, coalesce(` + s.locatedURIs() + `, '[]') AS uris
		FROM biblio.record_entry r LEFT JOIN config.bib_source s ON s.id = r.source
		WHERE r.id > 0 AND r.active AND NOT r.deleted`
}

// liveRecord is the id of the record that stands for r, a row of
// biblio.record_entry: r itself, or what it was merged into. It is null if none does.
const liveRecord = `
	CASE WHEN r.id > 0 AND r.active AND NOT r.deleted THEN r.id
	     WHEN r.deleted AND r.merged_to IS NOT NULL THEN (
		WITH RECURSIVE heirs (id) AS (
			SELECT r.merged_to UNION SELECT h.merged_to FROM biblio.record_entry h JOIN heirs USING (id) WHERE h.deleted
		)
		SELECT id FROM heirs JOIN biblio.record_entry h USING (id) WHERE id > 0 AND h.active AND NOT h.deleted
	) END`

type recordRow struct {
	ID, Record   int64
	Created      time.Time
	Source       string
	MARC         []byte
	URIs         []byte
	Transcendent sql.NullBool // null if that cannot be read
	Upward       bool
}

func (s *session) records() feed[recordRow] {
	return feed[recordRow]{s, catalog.Records, "biblio.record_entry", s.recordsQuery(), s.putRecords,
		func(ctx context.Context, f *load.File, id int64) error { return f.RemoveRecord(ctx, int(id), code(id)) }}
}

func (s *session) putRecords(ctx context.Context, f *load.File, rows []recordRow) error {
	if err := each(s.putRecord)(ctx, f, rows); err != nil {
		return err
	}
	if err := f.Flush(ctx); err != nil {
		return err
	}
	visibility := make([]load.Visibility, len(rows))
	for i, row := range rows {
		// A record that may be transcendent stays visible at the top.
		unknown := !row.Transcendent.Valid && row.Source != "" && string(row.URIs) == "[]"
		visibility[i] = load.Visibility{Record: code(row.ID), Unknown: unknown, Everywhere: row.Transcendent.Bool, LinksUpward: row.Upward}
	}
	return s.state.SetVisibility(ctx, visibility)
}

func (s *session) putRecord(ctx context.Context, f *load.File, row recordRow) error {
	entry, err := marc.ParseXML(row.MARC)
	var described bib.Described
	if err == nil {
		described, err = bib.Describe(asStored(entry.Record, code(row.ID)), bib.Options{WithoutItems: true, Zone: s.Zone})
	}
	if err != nil {
		f.Reject(catalog.Records, int(row.ID), err.Error())
		s.rejected = append(s.rejected, row.ID)
		return nil // The other records still go in.
	}
	for _, text := range slices.Concat(entry.Notices, described.Notices) {
		f.Notice(text)
	}
	record := described.Record
	record.Created, record.Source = row.Created, row.Source
	if record.Links, err = s.links(row.URIs, entry.Record); err != nil {
		return err
	}
	return f.Record(ctx, int(row.ID), load.Record{Record: record})
}

// asStored makes a record agree with its row, which gives its id and says that it is neither deleted nor hidden.
func asStored(record marc.Record, id string) marc.Record {
	if record.Leader[5] == 'd' {
		record.Leader = record.Leader[:5] + "c" + record.Leader[6:]
	}
	for i, field := range record.Fields {
		if field.Tag == "942" { // Evergreen ignores a suppression left over from Koha.
			record.Fields[i] = field.Filter(func(code byte, value string) bool { return code != 'n' || value != "1" })
		}
	}
	record.Fields = slices.DeleteFunc(record.Fields, func(f marc.Field) bool { return f.Tag == "942" && f.Data == "" })
	return bib.WithID(record, id)
}
