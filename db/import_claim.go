package db

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
)

// The history keeps this many imports, and the rejects of the latest few.
const (
	importsKept        = 1000
	importsWithRejects = 50
)

// ImportClaim is the right to run one entry of the import history. If its
// process dies, the entry reads as interrupted.
type ImportClaim struct {
	catalog.Import
	session session
}

// StartImport enters a running import in the history. The caller must Release the claim.
func (s importStore) StartImport(ctx context.Context, entry catalog.Import) (*ImportClaim, error) {
	return s.claimImport(ctx, func(tx *sqlx.Tx) (catalog.ImportID, error) { return insertImport(ctx, tx, entry) })
}

// claimImport locks the entry before others can see that it is running.
func (s importStore) claimImport(ctx context.Context, pick func(*sqlx.Tx) (catalog.ImportID, error)) (*ImportClaim, error) {
	session, err := s.session(ctx)
	if err != nil {
		return nil, err
	}
	claim := &ImportClaim{session: session}
	tx, err := session.BeginTxx(ctx, nil)
	if err == nil {
		err = commitAfter(tx, func(tx *sqlx.Tx) error {
			id, err := pick(tx)
			if err != nil {
				return err
			}
			if _, err := tx.ExecContext(ctx, `SELECT pg_advisory_lock($1::integer, $2::integer)`, lockImport, id); err != nil {
				return err
			}
			claim.Import, err = readImport(ctx, tx, id)
			return err
		})
	}
	if err != nil {
		session.release(ctx)
		return nil, fmt.Errorf("start an import: %w", err)
	}
	return claim, nil
}

func insertImport(ctx context.Context, tx *sqlx.Tx, entry catalog.Import) (id catalog.ImportID, err error) {
	settings, err := json.Marshal(entry.Settings)
	if err != nil {
		return 0, err
	}
	err = tx.GetContext(ctx, &id, `
		INSERT INTO imports (origin, actor, names, settings, state, started) VALUES ($1, $2, $3, $4, 'running', $5) RETURNING id`,
		entry.Origin, entry.Actor, append(pq.StringArray{}, entry.Names...), string(settings), entry.Started)
	return id, err
}

// Release gives the claim up.
func (c *ImportClaim) Release(ctx context.Context) { c.session.release(ctx) }

// Advance records what the import is doing.
func (c *ImportClaim) Advance(ctx context.Context, progress catalog.ImportProgress) error {
	text, err := json.Marshal(progress)
	if err == nil {
		_, err = c.session.ExecContext(ctx, `UPDATE imports SET progress = $2 WHERE id = $1`, c.ID, string(text))
	}
	return err
}

// Fail records why the import changed nothing. An upload's files stay, for another try.
func (c *ImportClaim) Fail(ctx context.Context, cause string, at time.Time) error {
	_, err := c.session.ExecContext(ctx, `
		UPDATE imports SET state = 'failed', failure = $2, finished = $3, report = '{}' WHERE id = $1 AND state = 'running'`,
		c.ID, cause, at)
	return err
}

// Succeed records the report in the import's own transaction, so that the
// history and the data cannot disagree, and trims the history.
func (c *ImportClaim) Succeed(ctx context.Context, tx *sqlx.Tx, report catalog.ImportReport, at time.Time) error {
	text, err := json.Marshal(report)
	if err != nil {
		return err
	}
	var files, places, causes pq.StringArray
	for _, reject := range report.Rejects {
		files, places, causes = append(files, reject.File), append(places, reject.Place), append(causes, reject.Cause)
	}
	_, err = tx.ExecContext(ctx, `
		WITH rejects AS (
			INSERT INTO import_rejects (import_id, file, place, cause, position)
			SELECT $1, * FROM unnest($4::text[], $5::text[], $6::text[]) WITH ORDINALITY
		), uploads AS (
			DELETE FROM import_uploads WHERE import_id = $1 AND NOT $7
				OR import_id IN (SELECT id FROM imports WHERE started < $8 AND id <> $1)
		)
		UPDATE imports SET state = 'done', report = $2, finished = $3 WHERE id = $1`,
		c.ID, string(text), at, files, places, causes, c.Settings.DryRun, at.Add(-UploadLifetime))
	if err == nil {
		_, err = tx.ExecContext(ctx, `
			WITH rejects AS (DELETE FROM import_rejects WHERE import_id <= $1::integer - $2::integer)
			DELETE FROM imports WHERE id <= $1::integer - $3::integer`, c.ID, importsWithRejects, importsKept)
	}
	if err != nil {
		return fmt.Errorf("record the import: %w", err)
	}
	return nil
}
