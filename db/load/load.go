// Package load writes imports to the database. An import is one transaction:
// imports queue for each other, searches carry on, and a failure changes nothing.
//
// The caller opens a File for each of its inputs, in dependency order, and
// streams rows into it. Memory does not grow with their number.
package load

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/locks"
)

// Options describe an import.
type Options struct {
	catalog.ImportSettings
	Origin   catalog.ImportOrigin
	Names    []string // of its inputs, for the history
	Now      func() time.Time
	Progress func(catalog.ImportProgress) // may be nil
	Claim    *db.ImportClaim              // the history entry to fill in; nil for a new one
	// Fingerprint identifies the input of an unattended import. If that would remove
	// more than MaxRemoval, it is held for an administrator under this name.
	Fingerprint string

	// DescribeAuthority derives an authority record from its stored MARC. With it, Upgrade describes those records again too.
	DescribeAuthority func(marc []byte) (catalog.Authority, error)
}

// Import is an import under way. It is for one goroutine.
type Import struct {
	options Options
	started time.Time
	conn    *sqlx.Conn
	tx      *sqlx.Tx

	report   catalog.ImportReport
	notices  notices
	advanced time.Time

	libraries   libraries
	sources     map[string]sourceID
	source      sourceID // for rows that name none
	records     records
	returns     subjectStage
	kept        kept
	imported    map[catalog.DataKind]time.Time // each kind, with its newest event
	replaces    []catalog.DataKind             // those of them that are not incidental
	hasStatuses bool                           // an input has items and says what their status is
	created     map[string]bool                // temporary tables
	analysed    map[string]int64               // each table's changes so far, when it was last analysed
}

// Run makes an import of whatever read gives it, and enters it in the history.
// If there is an error, or in a dry run, no data has changed.
func Run(ctx context.Context, store *db.Store, options Options, read func(*Import) error) (catalog.ImportReport, error) {
	im := newImport(options)
	if options.Claim == nil {
		claim, err := store.StartImport(ctx, catalog.Import{
			Origin: cmp.Or(options.Origin, catalog.FromCommand), Names: cleanAll(options.Names), Settings: options.ImportSettings, Started: im.started,
		})
		if err != nil {
			return im.report, err
		}
		defer claim.Release(ctx)
		im.options.Claim = claim
	}
	im.report.ID = im.options.Claim.ID
	err := im.run(ctx, store, func(ctx context.Context) error {
		if err := read(im); err != nil {
			return err
		}
		return inOrder(ctx, im.complete, im.noteDescriptionVersion, im.commit)
	})
	if err != nil {
		if ctx.Err() != nil {
			err = ctx.Err()
		}
		return catalog.ImportReport{ID: im.report.ID}, errors.Join(err, im.fail(ctx, err))
	}
	return im.report, nil
}

func newImport(options Options) *Import {
	return &Import{
		options: options, started: options.Now(), sources: map[string]sourceID{},
		imported: map[catalog.DataKind]time.Time{}, created: map[string]bool{}, analysed: map[string]int64{},
	}
}

func (im *Import) fail(ctx context.Context, err error) error {
	cause := err.Error()
	if ctx.Err() != nil {
		cause = "The import was stopped before it ended."
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	if errors.Is(err, ErrRemovalLimit) && im.options.Fingerprint != "" {
		if err := im.options.Claim.AwaitDecision(ctx, im.options.Fingerprint); err != nil {
			return err
		}
	}
	return im.options.Claim.Fail(ctx, clean(cause), im.options.Now())
}

// run calls work in the import's transaction, once it has its turn. What work does not commit is rolled back.
func (im *Import) run(ctx context.Context, store *db.Store, work func(context.Context) error) (err error) {
	if im.conn, err = store.Pool().Connx(ctx); err != nil {
		return fmt.Errorf("connect to the database: %w", err)
	}
	// Discarding the connection frees the memory that its server process has grown.
	defer func() { _ = im.conn.Raw(func(any) error { return driver.ErrBadConn }) }()
	if im.tx, err = im.conn.BeginTxx(ctx, nil); err != nil {
		return err
	}
	defer func() { _ = im.tx.Rollback() }() // after a commit this does nothing

	return inOrder(ctx, im.begin, work)
}

func (im *Import) begin(ctx context.Context) (err error) {
	err = im.exec(ctx, `
		SET LOCAL statement_timeout = 0; SET LOCAL lock_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0;
		SET LOCAL work_mem = '128MB'; SET LOCAL maintenance_work_mem = '256MB';
		SET LOCAL jit = off; SET LOCAL random_page_cost = 1.5`)
	if err != nil {
		return err
	}
	var first bool
	if err := im.tx.GetContext(ctx, &first, `SELECT pg_try_advisory_xact_lock($1)`, locks.ImportQueue); err != nil {
		return err
	}
	if !first {
		im.Step(ctx, "Waiting for another import")
		if _, err := im.tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock($1)`, locks.ImportQueue); err != nil {
			return err
		}
	}
	if err := im.readLibraries(ctx); err != nil {
		return err
	}
	if im.source, err = im.sourceNamed(ctx, im.options.Source); err != nil {
		return err
	}
	if err := im.tx.GetContext(ctx, &im.records.before, `SELECT coalesce(max(id), 0) FROM records`); err != nil {
		return err
	}
	im.records.last = im.records.before
	return nil
}

// Tx is the import's transaction, for kinds of data that are stored elsewhere.
// Rows given to a File that is still open may not be in it yet.
func (im *Import) Tx() *sqlx.Tx { return im.tx }

// Settings are the user's choices.
func (im *Import) Settings() catalog.ImportSettings { return im.options.ImportSettings }

// Notice tells the user something about the import as a whole.
func (im *Import) Notice(text string) { im.notices.add(text) }

// Step announces work of unknown length.
func (im *Import) Step(ctx context.Context, step string) {
	im.Advance(ctx, catalog.ImportProgress{Step: step})
}

// Advance reports progress to the caller and, now and then, to the history.
func (im *Import) Advance(ctx context.Context, progress catalog.ImportProgress) {
	if im.options.Progress != nil {
		im.options.Progress(progress)
	}
	now := im.options.Now()
	if im.options.Claim != nil && (progress.Done == 0 || now.Sub(im.advanced) >= time.Second) {
		im.advanced, progress.Step = now, clean(progress.Step)
		_ = im.options.Claim.Advance(ctx, progress) // the import does not depend on it
	}
}

func (im *Import) exec(ctx context.Context, statement string) error {
	_, err := im.tx.ExecContext(ctx, statement)
	return err
}

// count runs a statement and counts the rows it changed.
func (im *Import) count(ctx context.Context, statement string, args ...any) (int, error) {
	result, err := im.tx.ExecContext(ctx, statement, args...)
	if err != nil {
		return 0, err
	}
	rows, err := result.RowsAffected()
	return int(rows), err
}

// inOrder runs steps until one fails.
func inOrder(ctx context.Context, steps ...func(context.Context) error) error {
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}
