package load

import (
	"context"
	"encoding/json"
	"slices"

	"laurel/db/catalog"
	"laurel/db/internal/authority"
)

func authorityStage() stage {
	return stage{name: "incoming_authorities", columns: `place bigint, code text COLLATE "C", deleted boolean,
		heading text COLLATE "C", description text, marc bytea`}
}

// Authority adds, updates or, if it is marked deleted, removes an authority record.
// Of several with one id the last holds, as in a file of updates.
func (f *File) Authority(ctx context.Context, place int, record catalog.Authority) error {
	if cause := checkCode("id", record.Code, true); cause != "" {
		f.Reject(catalog.Authorities, place, cause)
		return nil
	}
	description, err := json.Marshal(record)
	if err != nil {
		return err
	}
	f.authorities.int(int64(place)).string(record.Code).bool(record.Deleted).
		string(authority.Key(record.Heading)).string(string(description)).bytes(record.MARC)
	return f.authorities.add(ctx, f.im)
}

func (f *File) mergeAuthorities(ctx context.Context) error {
	if f.authorities.count == 0 {
		return nil
	}
	im, tally := f.im, f.Tally(catalog.Authorities)
	if err := f.authorities.ready(ctx, im); err != nil {
		return err
	}
	err := im.tx.QueryRowContext(ctx, `
		WITH changes AS (
			SELECT n.*, old.heading AS old_heading, old.description AS old_description
			FROM (SELECT DISTINCT ON (code) * FROM incoming_authorities ORDER BY code, place DESC) n
			LEFT JOIN authorities old USING (code)
			WHERE CASE WHEN n.deleted THEN old.code IS NOT NULL
			           ELSE (old.description, old.marc, old.source_id) IS DISTINCT FROM (n.description, n.marc, $1::smallint) END
		), removed AS (
			DELETE FROM authorities WHERE code IN (SELECT code FROM changes WHERE deleted)
		), stored AS (
			INSERT INTO authorities SELECT code, $1::smallint, heading, description, marc FROM changes WHERE NOT deleted
			ON CONFLICT (code) DO UPDATE
			SET source_id = excluded.source_id, heading = excluded.heading, description = excluded.description, marc = excluded.marc
		), stale AS (
			INSERT INTO stale_headings SELECT DISTINCT changed FROM changes, unnest(ARRAY[heading, old_heading]) changed
			WHERE changed <> '' AND description IS DISTINCT FROM old_description
		)
		SELECT count(*) FILTER (WHERE old_heading IS NULL), count(*) FILTER (WHERE old_heading IS NOT NULL AND NOT deleted),
		       count(*) FILTER (WHERE deleted)
		FROM changes`, im.source).Scan(&tally.Added, &tally.Updated, &tally.Removed)
	if err != nil {
		return err
	}
	tally.Unchanged = f.authorities.count - tally.Added - tally.Updated - tally.Removed
	if err := im.keepAll(ctx, catalog.Authorities, `SELECT code FROM incoming_authorities`); err != nil {
		return err
	}
	// A file of authority records alone says nothing about which bibliographic records there are.
	if records := f.tallies[catalog.Records]; records != nil && *records == (catalog.Tally{Kind: catalog.Records}) {
		delete(f.tallies, catalog.Records)
		if im.report.Total(catalog.Records) == *records {
			delete(im.imported, catalog.Records)
			im.replaces = slices.DeleteFunc(im.replaces, func(kind catalog.DataKind) bool { return kind == catalog.Records })
		}
	}
	return im.exec(ctx, `TRUNCATE incoming_authorities`)
}

func (im *Import) removeOtherAuthorities(ctx context.Context) (int, error) {
	return im.count(ctx, `
		WITH gone AS (
			DELETE FROM authorities WHERE source_id = $1 AND NOT EXISTS (SELECT FROM kept_authorities WHERE key = code) RETURNING heading
		)
		INSERT INTO stale_headings SELECT heading FROM gone`, im.source)
}
