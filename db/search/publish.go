package search

import (
	"context"
	"database/sql"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/locks"
	"laurel/db/search/internal/groups"
	"laurel/db/search/internal/harvest"
	"laurel/db/search/internal/indexer"
)

// Publish brings the index up to date for the records in stale_records, and empties that table. It
// rebuilds the whole of an Outdated index. progress, which may be nil, is told how many records are done.
func Publish(ctx context.Context, tx *sqlx.Tx, progress func(done, total int)) error {
	if err := harvest.NoteChanges(ctx, tx); err != nil {
		return fmt.Errorf("note the changes for harvesters: %w", err)
	}
	if err := groups.Publish(ctx, tx); err != nil {
		return fmt.Errorf("update the records of the location groups: %w", err)
	}
	if err := indexer.Publish(ctx, tx, progress); err != nil {
		return fmt.Errorf("update the search index: %w", err)
	}
	return nil
}

// Outdated reports whether the index was written by a release that indexed differently.
func Outdated(ctx context.Context, q sqlx.QueryerContext) (bool, error) {
	var version sql.NullInt32
	if err := sqlx.GetContext(ctx, q, &version, `SELECT index_version FROM search_generation`); err != nil {
		return false, fmt.Errorf("read the search index's version: %w", err)
	}
	return indexer.Outdated(version), nil
}

var errRebuilding = catalog.Errorf(catalog.Unavailable, "The search index is being rebuilt after an upgrade. Try again in a few minutes.")

// awaitRebuild rebuilds the index, unless an import or upgrade is under way and so will. The laurel
// commands upgrade before they search, but another program that uses an Engine may not.
// It reports whether the rebuild ended within the time allowed for a search; if not, it carries on.
func (e *Engine) awaitRebuild(ctx context.Context) bool {
	ended := e.rebuild.DoChan("", func() (any, error) { return nil, e.rebuildIfIdle(context.WithoutCancel(ctx)) })
	select {
	case result := <-ended:
		return result.Err == nil
	case <-time.After(e.Timeout):
	case <-ctx.Done():
	}
	return false
}

func (e *Engine) rebuildIfIdle(ctx context.Context) error {
	tx, err := e.primary.Pool().BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // after a commit this does nothing
	var idle bool
	if err := tx.GetContext(ctx, &idle, `SELECT pg_try_advisory_xact_lock($1)`, locks.ImportQueue); err != nil {
		return err
	}
	if !idle {
		return errRebuilding
	}
	if err := Publish(ctx, tx, nil); err != nil {
		return err
	}
	return tx.Commit()
}
