package evergreen

import (
	"context"
	"slices"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// recordsQuery leaves out record -1, which stands for uncatalogued items. A link
// names its library in $9, so such a record is read again when the libraries change.
const recordsQuery = `
	SELECT r.id, r.id AS record, r.create_date AS created, coalesce(s.source, '') AS source, r.marc,
	       CASE WHEN r.marc LIKE '%code="9"%' THEN (SELECT md5(string_agg(shortname, ' ' ORDER BY shortname)) FROM actor.org_unit)
	            ELSE '' END AS libraries
	FROM biblio.record_entry r LEFT JOIN config.bib_source s ON s.id = r.source
	WHERE r.id > 0 AND r.active AND NOT r.deleted`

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
	ID, Record int64
	Created    time.Time
	Source     string
	MARC       []byte
	Libraries  string
}

func (s *session) records() feed[recordRow] {
	return feed[recordRow]{s, catalog.Records, "biblio.record_entry", recordsQuery, each(s.putRecord),
		func(ctx context.Context, f *load.File, id int64) error { return f.RemoveRecord(ctx, int(id), code(id)) }}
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
	record.Hidden = false // Evergreen pays no heed to a 942 left over from Koha
	record.Links = slices.DeleteFunc(record.Links, func(link catalog.Link) bool {
		foreign := link.Library != "" && !s.libraries[strings.ToLower(link.Library)]
		if foreign {
			f.Notice("a link whose $9 names no library of this Evergreen was left out")
		}
		return foreign
	})
	return f.Record(ctx, int(row.ID), load.Record{Record: record})
}

// asStored makes a record agree with its row, which is the truth about its id and that it is not deleted.
func asStored(record marc.Record, id string) marc.Record {
	if record.Leader[5] == 'd' {
		record.Leader = record.Leader[:5] + "c" + record.Leader[6:]
	}
	return bib.WithID(record, id)
}
