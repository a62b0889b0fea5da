package load

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking/query"
)

// recordContent is a record in the form in which it is stored.
type recordContent struct {
	catalog.Record
	description []byte
	attributes  []string
	owners      []catalog.LibraryID // of each link
	digest      int64
}

// contentOf digests what was derived as well as the MARC record, so that
// importing again picks up a release that derives more.
func (f *File) contentOf(ctx context.Context, record catalog.Record) (recordContent, error) {
	record.Links = record.Links[:min(len(record.Links), math.MaxInt16)]
	content := recordContent{Record: record}
	var err error
	if content.description, err = json.Marshal(record.Description); err != nil {
		return content, err
	}
	var parts []string
	for _, attribute := range record.Attributes {
		content.attributes = append(content.attributes, attribute.String())
	}
	for _, link := range record.Links {
		var owner catalog.LibraryID
		if checkCode("library", link.Library, true) == "" {
			if owner, err = f.LibraryID(ctx, link.Library); err != nil {
				return content, err
			}
		}
		content.owners = append(content.owners, owner)
		parts = append(parts, link.URL, link.Label, strconv.Itoa(int(owner)))
	}
	digest := xxhash.New()
	for _, part := range [][]byte{record.MARC, content.description, []byte(strings.Join(append(parts, content.attributes...), "\x00"))} {
		_, _ = digest.Write(part) // it never fails
	}
	content.digest = int64(digest.Sum64())
	return content, nil
}

func (c recordContent) identifiers() []string {
	var identifiers []string
	for _, isbn := range c.ISBNs {
		if long, ok := query.ISBN13(isbn); ok {
			identifiers = append(identifiers, "isbn:"+long)
		}
	}
	for _, issn := range c.ISSNs {
		identifiers = append(identifiers, "issn:"+issn)
	}
	for _, doi := range c.DOIs {
		identifiers = append(identifiers, "doi:"+doi)
	}
	slices.Sort(identifiers)
	return slices.DeleteFunc(slices.Compact(identifiers), func(id string) bool { return len(id) > MaxCode })
}

// recordWriter gathers the changes that a batch of records makes.
type recordWriter struct {
	added, updated, details, links, identifiers, stale rows
	emptied, removed                                   []catalog.RecordID
}

func (w *recordWriter) add(record storedRecord, content recordContent) {
	w.write(&w.added, record, content)
}

func (w *recordWriter) update(record storedRecord, content recordContent) {
	w.emptied = append(w.emptied, record.id)
	w.write(&w.updated, record, content)
}

func (w *recordWriter) remove(id catalog.RecordID) {
	w.emptied, w.removed = append(w.emptied, id), append(w.removed, id)
	w.stale.int(int64(id)).bool(true).end()
}

func (w *recordWriter) write(to *rows, record storedRecord, content recordContent) {
	id, year := int64(record.id), int64(content.Year)
	if year < math.MinInt16 || year > math.MaxInt16 {
		year = 0
	}
	to.int(id).int(int64(record.source)).optionalInt(year).time(record.created).int(record.digest).
		string(content.Code).strings(content.attributes).end()
	w.details.int(id).string(string(content.description)).bytes(content.MARC).end()
	for i, link := range content.Links {
		w.links.int(id).optionalInt(int64(content.owners[i])).int(int64(i)).string(link.URL).string(link.Label).end()
	}
	for _, identifier := range content.identifiers() {
		w.identifiers.int(id).string(identifier).end()
	}
	w.stale.int(id).bool(true).end()
}

func (w *recordWriter) flush(ctx context.Context, im *Import) error {
	if len(w.emptied) > 0 {
		_, err := im.tx.ExecContext(ctx, `
			WITH details AS (DELETE FROM record_details WHERE record_id = ANY($1)),
			     links AS (DELETE FROM links WHERE record_id = ANY($1)),
			     identifiers AS (DELETE FROM record_identifiers WHERE record_id = ANY($1))
			UPDATE records SET deleted = true WHERE id = ANY($2)`, bind.Array(w.emptied), bind.Array(w.removed))
		w.emptied, w.removed = nil, nil
		if err != nil {
			return err
		}
	}
	if err := w.flushUpdates(ctx, im); err != nil {
		return err
	}
	for _, target := range []struct {
		table string
		rows  *rows
	}{
		{`records (id, source_id, year, created, digest, code, attributes)`, &w.added},
		{`record_details (record_id, description, marc)`, &w.details},
		{`links (record_id, library_id, position, url, label)`, &w.links},
		{`record_identifiers (record_id, identifier)`, &w.identifiers},
		{`stale_records (record_id, redescribed)`, &w.stale},
	} {
		if err := im.copy(ctx, target.table, target.rows); err != nil {
			return err
		}
	}
	return nil
}

func (w *recordWriter) flushUpdates(ctx context.Context, im *Import) error {
	if len(w.updated.text) == 0 {
		return nil
	}
	err := im.temporary(ctx, "changed_records",
		`id integer, source_id smallint, year smallint, created timestamptz, digest bigint, code text, attributes text[]`)
	if err != nil {
		return err
	}
	if err := im.copy(ctx, "changed_records", &w.updated); err != nil {
		return err
	}
	return im.exec(ctx, `
		UPDATE records r SET (source_id, year, created, digest, attributes, deleted) = (c.source_id, c.year, c.created, c.digest, c.attributes, false)
		FROM changed_records c WHERE r.id = c.id AND r.id = ANY(ARRAY(SELECT id FROM changed_records));
		TRUNCATE changed_records`)
}
