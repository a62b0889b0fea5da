package connection

import (
	"context"
	"os"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/load"
)

// Run is a connection's run under way, as its source sees it.
type Run struct {
	Store *db.Store
	Zone  *time.Location
	Now   func() time.Time

	// Cursor is what the last successful import stored. It is empty on the first run, and on a full one.
	Cursor string
	Full   bool // read everything again
	DryRun bool // imports report, and change nothing

	connection Connection
	options    Options
	claim      *db.ConnectionClaim
	report     catalog.ImportReport // of all its imports
	folder     string
}

// Import makes one all-or-nothing import of what write gives it, and stores the cursor that write returns
// in the same transaction. Other imports wait meanwhile, so download first, into Folder if there is much.
// A run may make several imports; those that have succeeded stay if a later one fails.
func (r *Run) Import(ctx context.Context, settings catalog.ImportSettings, write func(*load.Import) (cursor string, err error)) error {
	name, options := r.connection.Name, r.loadOptions(settings)
	if r.options.Unattended {
		_, decision, err := r.Store.HeldImport(ctx, catalog.FromSync, name)
		if err != nil {
			return err
		}
		if decision != catalog.DecisionConfirmed {
			options.Fingerprint, options.MaxRemoval = name, catalog.DefaultMaxRemoval
		}
	}
	return r.load(ctx, load.Run, options, write)
}

// Refresh is Import for changes of copy status, which are too frequent for the import history.
func (r *Run) Refresh(ctx context.Context, settings catalog.ImportSettings, write func(*load.Import) (cursor string, err error)) error {
	return r.load(ctx, load.Refresh, r.loadOptions(settings), write)
}

func (r *Run) loadOptions(settings catalog.ImportSettings) load.Options {
	settings.DryRun = r.DryRun
	return load.Options{ImportSettings: settings, Origin: catalog.FromSync, Names: []string{r.connection.Name}, Now: r.Now, Progress: r.options.Progress}
}

// loader is load.Run or load.Refresh.
type loader func(context.Context, *db.Store, load.Options, func(*load.Import) error) (catalog.ImportReport, error)

func (r *Run) load(ctx context.Context, with loader, options load.Options, write func(*load.Import) (string, error)) error {
	var cursor string
	report, err := with(ctx, r.Store, options, func(im *load.Import) (err error) {
		cursor, err = write(im)
		if err != nil || r.DryRun {
			return redactError(err, r.connection.Secrets)
		}
		return r.claim.MoveCursor(ctx, im.Tx(), cursor)
	})
	r.report = r.report.Plus(report)
	if err == nil {
		r.Cursor = cursor
	}
	return err
}

// MoveCursor is for when there was nothing to import. It adds no entry to the import history.
func (r *Run) MoveCursor(ctx context.Context, cursor string) error {
	if !r.DryRun {
		if err := r.claim.MoveCursor(ctx, nil, cursor); err != nil {
			return err
		}
	}
	r.Cursor = cursor
	return nil
}

// Notice tells the user something that did not stop the run.
func (r *Run) Notice(text string) {
	r.report.Notices = append(r.report.Notices, catalog.Notice{Text: Redact(text, r.connection.Secrets...), Times: 1})
}

// Progress shows what the run is doing between imports. total is 0 if it is unknown.
func (r *Run) Progress(step string, done, total int) {
	if r.options.Progress != nil {
		r.options.Progress(catalog.ImportProgress{Step: step, Done: int64(done), Total: int64(total)})
	}
}

// Folder is a private temporary folder, which is removed when the run ends.
func (r *Run) Folder() (path string, err error) {
	if r.folder == "" {
		r.folder, err = os.MkdirTemp("", "laurel-sync-")
	}
	return r.folder, err
}
