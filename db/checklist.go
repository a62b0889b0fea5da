package db

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

const (
	settingChecklistHidden = "checklist_hidden"
	backupTask             = "backup"
)

// ChecklistHidden reports whether an administrator has put away the checklist for a new site.
func (s Settings) ChecklistHidden() bool { return s[settingChecklistHidden] != "" }

// HideChecklist takes the checklist for a new site off the staff home page.
func (s settingsStore) HideChecklist(ctx context.Context) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		if err := putSetting(ctx, tx, settingChecklistHidden, "true"); err != nil {
			return err
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditSetting, Subject: "Checklist for a new site", Action: "hidden"})
	})
}

// NoteBackup records that a backup has been written. It is kept as a task's run, so monitoring sees it too.
func (s taskStore) NoteBackup(ctx context.Context, at time.Time) error {
	_, err := s.pool.ExecContext(ctx, `
		INSERT INTO task_runs (name, finished, scores) VALUES ($1, $2, '')
		ON CONFLICT (name) DO UPDATE SET finished = excluded.finished`, backupTask, at)
	return err
}

// LastBackup is when a backup was last written, or the zero time.
func (s taskStore) LastBackup(ctx context.Context) (at time.Time, err error) {
	err = s.pool.GetContext(ctx, &at, `SELECT finished FROM task_runs WHERE name = $1`, backupTask)
	if errors.Is(err, sql.ErrNoRows) {
		return at, nil
	}
	return at, err
}
