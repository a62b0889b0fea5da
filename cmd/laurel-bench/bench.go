package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/jmoiron/sqlx"

	"laurel/cmd/laurel-bench/synthetic"
	"laurel/db"
	"laurel/db/local"
)

// What the work folder holds.
const (
	manifestFile = "bench.json"
	filesFolder  = "files"
	textFolder   = "text"
	nightFolder  = "night"
	dataFolder   = "data"
	luceneFolder = "lucene"
)

// manifest is what one run leaves for the next.
type manifest struct {
	Library           synthetic.Library
	MARC              string // the folder of real records; empty for made-up ones
	RealRecords       int    // how many of its records are used
	Generated, Lucene bool
	Baseline, Import  time.Duration // how long each took; 0 until it has been done
	Nights            int           // imported since the first import
	Recalculations    int
}

// bench is one run in a work folder.
type bench struct {
	options
	manifest manifest
	report   report
	server   *local.Server // nil until startDatabase
	baseline *db.Store
	ran      []string       // the stages of this run so far
	queries  []countedQuery // nil until pickQueries
}

func openBench(o options) (*bench, error) {
	b := &bench{options: o}
	text, err := os.ReadFile(b.path(manifestFile))
	if errors.Is(err, fs.ErrNotExist) {
		return b, b.claimFolder()
	}
	if err == nil {
		err = json.Unmarshal(text, &b.manifest)
	}
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", b.path(manifestFile), err)
	}
	if l := b.manifest.Library; cmp.Or(o.Records, l.Records) != l.Records || cmp.Or(o.Seed, l.Seed) != l.Seed {
		return nil, fmt.Errorf("%s holds a library of %d records from seed %d; name another folder", o.Work, l.Records, l.Seed)
	}
	if o.MARC != "" && o.MARC != b.manifest.MARC {
		return nil, fmt.Errorf("%s was not made from %s; name another folder", o.Work, o.MARC)
	}
	return b, b.readCorpus()
}

// readCorpus reads the real records, if the library is made of them.
func (b *bench) readCorpus() error {
	m := &b.manifest
	if m.MARC == "" {
		return nil
	}
	corpus, err := synthetic.ReadCorpus(m.MARC, m.Library.Records)
	if err != nil {
		return err
	}
	if m.RealRecords != 0 && m.RealRecords != corpus.Len() {
		return fmt.Errorf("%s had %d records when %s was made, and now has %d; name another work folder", m.MARC, m.RealRecords, b.Work, corpus.Len())
	}
	m.Library.Corpus, m.RealRecords = corpus, corpus.Len()
	return nil
}

// claimFolder takes only an empty folder, since the benchmark drops the databases that it finds there.
func (b *bench) claimFolder() error {
	if entries, _ := os.ReadDir(b.Work); len(entries) > 0 {
		return fmt.Errorf("%s is neither empty nor a work folder of the benchmark", b.Work)
	}
	if err := os.MkdirAll(b.Work, 0o750); err != nil {
		return err
	}
	b.manifest.Library = synthetic.Library{
		Records: cmp.Or(b.Records, 100_000), Seed: cmp.Or(b.Seed, 1), Now: time.Now().UTC().Truncate(time.Second),
	}
	b.manifest.MARC = b.MARC
	if err := b.readCorpus(); err != nil {
		return err
	}
	return b.save()
}

func (b *bench) path(names ...string) string { return filepath.Join(b.Work, filepath.Join(names...)) }

func (b *bench) save() error {
	text, err := json.MarshalIndent(b.manifest, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(b.path(manifestFile), text, 0o600)
}

// startDatabase holds the private server open, so that no command's time includes starting it.
func (b *bench) startDatabase(ctx context.Context) (err error) {
	if b.server != nil {
		return nil
	}
	if err := b.buildLaurel(ctx); err != nil {
		return err
	}
	if b.server, err = local.Start(ctx, local.Options{Dir: b.path(dataFolder)}); err != nil {
		return err
	}
	if b.baseline, err = b.connect(baselineDatabase); err != nil {
		return err
	}
	return b.inDatabase("postgres", func(pool *sqlx.DB) error {
		return pool.GetContext(ctx, &b.report.postgres, "SHOW server_version")
	})
}

func (b *bench) connect(database string) (*db.Store, error) {
	address, err := url.Parse(b.server.URL())
	if err != nil {
		return nil, err
	}
	address.Path = "/" + database
	return db.Connect(db.Config{URL: address.String()})
}

func (b *bench) inDatabase(database string, work func(*sqlx.DB) error) error {
	store, err := b.connect(database)
	if err != nil {
		return err
	}
	return errors.Join(work(store.Pool()), store.Close())
}

// recreate leaves a database empty, and the server with nothing still to write.
func (b *bench) recreate(ctx context.Context, database string) error {
	return b.inDatabase("postgres", func(pool *sqlx.DB) error {
		return execAll(ctx, pool, "DROP DATABASE IF EXISTS "+database+" WITH (FORCE)", "CREATE DATABASE "+database, "CHECKPOINT")
	})
}

func execAll(ctx context.Context, pool *sqlx.DB, statements ...string) error {
	for _, statement := range statements {
		if _, err := pool.ExecContext(ctx, statement); err != nil {
			return fmt.Errorf("%s: %w", statement, err)
		}
	}
	return nil
}

func (b *bench) close() (err error) {
	if b.baseline != nil {
		err = b.baseline.Close()
	}
	if b.server != nil {
		err = errors.Join(err, b.server.Close())
	}
	return err
}
