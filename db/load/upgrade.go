package load

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search"
)

// descriptionVersion is raised whenever the same MARC record would be described differently.
// Records that an earlier version described are then described again, from their stored MARC.
const descriptionVersion = 2

// Describer derives a record from its stored MARC.
type Describer func(marc []byte) (catalog.Record, error)

// Upgrade brings what was derived from the stored MARC up to this release: the records' descriptions and the
// search index. If either is outdated it runs as an import, so it is all or nothing and shows in the history.
func Upgrade(ctx context.Context, store *db.Store, options Options, describe Describer) error {
	descriptions, err := descriptionsOutdated(ctx, store.Pool())
	if err != nil {
		return err
	}
	index, err := search.Outdated(ctx, store.Pool())
	if err != nil || !descriptions && !index {
		return err
	}
	options.Origin, options.Names = catalog.FromUpgrade, []string{"the stored records"}
	_, err = Run(ctx, store, options, func(im *Import) error {
		if err := im.redescribeAuthorities(ctx); err != nil {
			return err
		}
		// Another process may have done it while this one waited its turn.
		if outdated, err := descriptionsOutdated(ctx, im.tx); err != nil || !outdated {
			return err
		}
		return im.redescribe(ctx, describe)
	})
	return err
}

func descriptionsOutdated(ctx context.Context, q sqlx.QueryerContext) (bool, error) {
	var version sql.NullInt32
	if err := sqlx.GetContext(ctx, q, &version, `SELECT description_version FROM search_generation`); err != nil {
		return false, fmt.Errorf("read the version of the records' descriptions: %w", err)
	}
	return version.Valid && version.Int32 != descriptionVersion, nil
}

// noteDescriptionVersion records the version with a database's first records.
func (im *Import) noteDescriptionVersion(ctx context.Context) error {
	if im.records.before > 0 || im.records.last == 0 {
		return nil
	}
	return im.setDescriptionVersion(ctx)
}

func (im *Import) setDescriptionVersion(ctx context.Context) error {
	_, err := im.tx.ExecContext(ctx, `UPDATE search_generation SET description_version = $1`, descriptionVersion)
	return err
}

// describedRecord is a stored record, with what its MARC does not settle.
type describedRecord struct {
	storedRecord
	catalog.Record
}

func (im *Import) redescribe(ctx context.Context, describe Describer) error {
	// A sync takes links from Evergreen's own tables, not from the MARC.
	keepLinks, err := im.exists(ctx, `SELECT FROM evergreen_libraries`)
	if err != nil {
		return err
	}
	f := &File{im: im}
	for after := catalog.RecordID(0); after < im.records.before; after += batchRecords {
		im.Advance(ctx, catalog.ImportProgress{Step: "Reading the stored records again", Done: int64(after), Total: int64(im.records.before)})
		batch, err := im.describedRecords(ctx, after, after+batchRecords)
		if err != nil {
			return err
		}
		for _, old := range batch {
			record, err := describe(old.MARC)
			if err != nil {
				im.Notice("a record could not be read again, and keeps its description: " + err.Error())
				continue
			}
			record.Code, record.MARC, record.Hidden = old.Code, old.MARC, old.Hidden
			if keepLinks {
				record.Links = old.Links
			}
			content, err := f.contentOf(ctx, record)
			if err != nil {
				return err
			}
			if content.digest != old.digest {
				old.digest = content.digest
				im.records.writer.update(old.storedRecord, content)
			}
		}
		if err := im.records.writer.flush(ctx, im); err != nil {
			return err
		}
	}
	return im.setDescriptionVersion(ctx)
}

// describedRecords reads the live records with ids after one and up to another.
func (im *Import) describedRecords(ctx context.Context, after, last catalog.RecordID) (batch []describedRecord, err error) {
	rows, err := im.tx.QueryContext(ctx, `
		SELECT r.id, r.source_id, r.created, r.digest, r.code, d.marc, d.description, l.*
		FROM records r JOIN record_details d ON d.record_id = r.id,
		LATERAL (SELECT array_agg(url ORDER BY position), array_agg(label ORDER BY position), array_agg(coalesce(o.code, '') ORDER BY position)
		         FROM links LEFT JOIN libraries o ON o.id = library_id WHERE record_id = r.id) l
		WHERE r.id > $1 AND r.id <= $2 AND d.record_id > $1 AND d.record_id <= $2 AND NOT r.deleted ORDER BY r.id`, after, last)
	if err != nil {
		return nil, err
	}
	err = db.EachRow(rows, func() error {
		var r describedRecord
		var urls, labels, owners pq.StringArray
		err := rows.Scan(&r.id, &r.source, &r.created, &r.digest, &r.Code, &r.MARC, db.DescriptionOf(&r.Record), &urls, &labels, &owners)
		for i, url := range urls {
			r.Links = append(r.Links, catalog.Link{URL: url, Label: labels[i], Library: owners[i]})
		}
		batch = append(batch, r)
		return err
	})
	return batch, err
}
