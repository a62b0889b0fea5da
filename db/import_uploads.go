package db

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// UploadLifetime is how long uploaded files are held for a dry run to be confirmed.
const UploadLifetime = 24 * time.Hour

// UploadPiece is a chunk of one of an import's uploaded files.
type UploadPiece struct {
	File    int    `db:"file"` // its index in the import's Names
	Piece   int    `db:"piece"`
	Content []byte `db:"content"`
}

// Hold stores a piece of the import's files, until it is run for real or discarded.
func (c *ImportClaim) Hold(ctx context.Context, piece UploadPiece) error {
	_, err := c.session.ExecContext(ctx, `INSERT INTO import_uploads VALUES ($1, $2, $3, $4)`, c.ID, piece.File, piece.Piece, piece.Content)
	return err
}

// EachHeld streams the pieces of the import's files, in order.
func (c *ImportClaim) EachHeld(ctx context.Context, visit func(UploadPiece) error) error {
	return eachPiece(ctx, c.session, visit, `import_id = $1`, c.ID)
}

// EachHeldPiece streams the pieces of one of an import's files, in order.
func (s importStore) EachHeldPiece(ctx context.Context, id catalog.ImportID, file int, visit func(UploadPiece) error) error {
	return eachPiece(ctx, s.pool, visit, `import_id = $1 AND file = $2`, id, file)
}

func eachPiece(ctx context.Context, q sqlx.QueryerContext, visit func(UploadPiece) error, condition string, args ...any) error {
	rows, err := q.QueryContext(ctx, `SELECT file, piece, content FROM import_uploads WHERE `+condition+` ORDER BY 1, 2`, args...)
	if err != nil {
		return fmt.Errorf("read the upload: %w", err)
	}
	return EachRow(rows, func() error {
		var piece UploadPiece
		if err := rows.Scan(&piece.File, &piece.Piece, &piece.Content); err != nil {
			return err
		}
		return visit(piece)
	})
}

// FirstHeld is the first piece of an import's files.
func (s importStore) FirstHeld(ctx context.Context, id catalog.ImportID) (UploadPiece, error) {
	var pieces []UploadPiece
	err := s.pool.SelectContext(ctx, &pieces, `SELECT file, piece, content FROM import_uploads WHERE import_id = $1 ORDER BY 1, 2 LIMIT 1`, id)
	if err != nil {
		return UploadPiece{}, err
	}
	if len(pieces) == 0 {
		return UploadPiece{}, errNotHeld
	}
	return pieces[0], nil
}

var errNotHeld = catalog.Errorf(catalog.Conflict, "Those files have been imported or discarded already.")

// RestartUpload claims an upload that has ended, to run it again with these
// settings. Only one whose dry run succeeded can be run for real.
func (s importStore) RestartUpload(ctx context.Context, id catalog.ImportID, settings catalog.ImportSettings, at time.Time) (*ImportClaim, error) {
	text, err := json.Marshal(settings)
	if err != nil {
		return nil, err
	}
	return s.claimImport(ctx, func(tx *sqlx.Tx) (catalog.ImportID, error) {
		entry, err := lockIdleUpload(ctx, tx, id)
		if err != nil {
			return 0, err
		}
		entry.Settings.DryRun = false
		if !settings.DryRun && (entry.State != catalog.ImportDone || settings != entry.Settings) {
			return 0, catalog.Errorf(catalog.Conflict, "Those files must be checked again before they are imported.")
		}
		_, err = tx.ExecContext(ctx, `
			WITH rejects AS (DELETE FROM import_rejects WHERE import_id = $1)
			UPDATE imports SET state = 'running', settings = $2, started = $3, finished = NULL, progress = '{}', report = '{}', failure = ''
			WHERE id = $1`, id, string(text), at)
		if err != nil || settings.DryRun {
			return id, err
		}
		return id, auditUpload(ctx, tx, entry, "started")
	})
}

// DiscardUpload drops an upload's files. Its entry stays in the history.
func (s importStore) DiscardUpload(ctx context.Context, id catalog.ImportID) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		entry, err := lockIdleUpload(ctx, tx, id)
		if err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, `DELETE FROM import_uploads WHERE import_id = $1`, id); err != nil {
			return err
		}
		return auditUpload(ctx, tx, entry, "discarded")
	})
}

func auditUpload(ctx context.Context, tx *sqlx.Tx, upload catalog.Import, action string) error {
	entry := catalog.AuditEntry{Kind: catalog.AuditImport, Subject: fmt.Sprintf("Import %d", upload.ID), Action: action}
	entry.Changes.Note("Files", "", strings.Join(upload.Names, ", "))
	return writeAudit(ctx, tx, entry)
}

func lockIdleUpload(ctx context.Context, tx *sqlx.Tx, id catalog.ImportID) (catalog.Import, error) {
	if _, err := tx.ExecContext(ctx, `SELECT FROM imports WHERE id = $1 FOR UPDATE`, id); err != nil {
		return catalog.Import{}, err
	}
	entry, err := readImport(ctx, tx, id)
	switch {
	case err != nil:
	case entry.State == catalog.ImportRunning:
		err = catalog.Errorf(catalog.Conflict, "That import is under way.")
	case !entry.Uploaded:
		err = errNotHeld
	}
	return entry, err
}

// RunningImports counts the imports that are under way or waiting their turn.
func (s importStore) RunningImports(ctx context.Context) (running int, err error) {
	err = s.pool.GetContext(ctx, &running, `SELECT count(*) FROM imports WHERE state = 'running' AND `+importIsClaimed, lockImport)
	return running, err
}
