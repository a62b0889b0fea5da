package ingest

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/load"
)

const (
	pieceBytes = 1 << 20
	// maxRunning keeps uploads, which queue on database connections, from using them all.
	maxRunning  = 4
	spoolPrefix = "laurel-upload-"
)

var errOtherBrowser = catalog.Errorf(catalog.Forbidden, "Only the browser that uploaded those files can import them. Upload them again from this one.")

// Upload is a file that a user has sent.
type Upload struct {
	Name string
	Open func() (io.ReadCloser, error)
}

// Job is an import of uploaded files that shows as running. Its Run must be called.
type Job struct {
	importer Importer
	claim    *db.ImportClaim
	key      UploadKey
}

// ID is the job's entry in the history.
func (j *Job) ID() catalog.ImportID { return j.claim.ID }

// Key is what it takes to run the same files again.
func (j *Job) Key() UploadKey { return j.key }

// Accept stores uploaded files, and returns the job for their dry run.
func (i Importer) Accept(ctx context.Context, actor string, settings catalog.ImportSettings, uploads []Upload) (*Job, error) {
	if err := i.checkRoom(ctx); err != nil {
		return nil, err
	}
	settings.DryRun = true
	entry := catalog.Import{Origin: catalog.FromUpload, Actor: actor, Settings: settings, Started: i.Now()}
	for _, upload := range uploads {
		entry.Names = append(entry.Names, upload.Name)
	}
	claim, err := i.Store.StartImport(ctx, entry)
	if err != nil {
		return nil, err
	}
	job := &Job{i, claim, UploadKey(rand.Text())}
	for n, upload := range uploads {
		if err := job.hold(ctx, n, upload); err != nil {
			claim.Release(ctx)
			// A partly stored file must not be kept, or a retry would import it.
			_ = i.Store.DiscardUpload(context.WithoutCancel(ctx), claim.ID)
			return nil, err
		}
	}
	return job, nil
}

// Again returns the job that runs held files once more: as another dry run, or for real.
func (i Importer) Again(ctx context.Context, id catalog.ImportID, key UploadKey, settings catalog.ImportSettings) (*Job, error) {
	first, err := i.Store.FirstHeld(ctx, id)
	if err != nil {
		return nil, err
	}
	if _, err := key.open(id, first); err != nil {
		return nil, errOtherBrowser
	}
	if err := i.checkRoom(ctx); err != nil {
		return nil, err
	}
	claim, err := i.Store.RestartUpload(ctx, id, settings, i.Now())
	if err != nil {
		return nil, err
	}
	return &Job{i, claim, key}, nil
}

func (i Importer) checkRoom(ctx context.Context) error {
	running, err := i.Store.RunningImports(ctx)
	if err == nil && running >= maxRunning {
		err = catalog.Errorf(catalog.Conflict, "%d imports are already under way or waiting. Try again when they have ended.", running)
	}
	return err
}

func (j *Job) hold(ctx context.Context, n int, upload Upload) error {
	content, err := upload.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	buffer := make([]byte, pieceBytes)
	for piece := (db.UploadPiece{File: n}); ; piece.Piece++ {
		size, end := io.ReadFull(content, buffer)
		if end != nil && !errors.Is(end, io.EOF) && !errors.Is(end, io.ErrUnexpectedEOF) {
			return end
		}
		if piece.Content, err = j.key.encrypt(j.ID(), piece, buffer[:size]); err != nil {
			return err
		}
		if err := j.claim.Hold(ctx, piece); err != nil || end != nil {
			return err
		}
	}
}

// Run does the import, and calculates new badges after a real one. How it went is in the history too.
func (j *Job) Run(ctx context.Context) error {
	defer j.claim.Release(ctx)
	clearOldSpools()
	folder, err := os.MkdirTemp("", spoolPrefix)
	var files []file
	if err == nil {
		defer func() { _ = os.RemoveAll(folder) }()
		files, err = j.spool(ctx, folder)
	}
	if err != nil {
		return errors.Join(err, j.claim.Fail(ctx, "The uploaded files could not be unpacked: "+err.Error(), j.importer.Now()))
	}
	if _, err := j.importer.run(ctx, load.Options{ImportSettings: j.claim.Settings, Claim: j.claim}, files); err != nil || j.claim.Settings.DryRun {
		return err
	}
	_, err = j.importer.RateNewBadges(ctx)
	return err
}

// spool writes the files to a folder, under names of our own.
func (j *Job) spool(ctx context.Context, folder string) ([]file, error) {
	files := make([]file, len(j.claim.Names))
	for n, name := range j.claim.Names {
		files[n] = file{path: filepath.Join(folder, strconv.Itoa(n)), name: name}
	}
	return files, j.claim.EachHeld(ctx, func(piece db.UploadPiece) error {
		content, err := j.key.open(j.ID(), piece)
		if err != nil {
			return err
		}
		out, err := os.OpenFile(files[piece.File].path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
		if err != nil {
			return err
		}
		_, err = out.Write(content)
		return errors.Join(err, out.Close())
	})
}

// clearOldSpools removes what a process that was killed left behind. Files are dated by the real clock.
func clearOldSpools() {
	folders, _ := filepath.Glob(filepath.Join(os.TempDir(), spoolPrefix+"*"))
	for _, folder := range folders {
		if info, err := os.Lstat(folder); err == nil && time.Since(info.ModTime()) > db.UploadLifetime {
			_ = os.RemoveAll(folder)
		}
	}
}
