package dbtest

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/jmoiron/sqlx"
	"golang.org/x/sync/errgroup"

	"laurel/db"
	"laurel/db/local"
)

// session is one test binary's use of the shared server. Its databases are
// named after it, and so is its connection, which shows that they are in use.
type session struct {
	server   *local.Server
	admin    *sqlx.DB
	conn     *sqlx.Conn // stays open, so that other sessions see this one is alive
	name     string
	template string
	made     atomic.Int64
	drops    errgroup.Group
}

func openSession(ctx context.Context, dir string) (*session, error) {
	digest, err := digestOf(db.Migrations())
	if err != nil {
		return nil, err
	}
	server, err := local.Start(ctx, local.Options{Dir: dir, Throwaway: true})
	if err != nil {
		return nil, err
	}
	s := &session{server: server, name: "test_" + strings.ToLower(rand.Text()[:12]), template: "migrated_" + digest}
	if s.admin, err = sqlx.Open("postgres", server.URL()+"&application_name="+s.name+"."+s.template); err != nil {
		return nil, errors.Join(err, server.Close())
	}
	if s.conn, err = s.admin.Connx(ctx); err == nil {
		err = s.prepare(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, s.close())
	}
	return s, nil
}

func (s *session) close() error {
	dropped := s.drops.Wait()
	if s.conn != nil {
		_ = s.conn.Close()
	}
	return errors.Join(dropped, s.admin.Close(), s.server.Close())
}

// prepare tidies the server and makes the template, one session at a time.
func (s *session) prepare(ctx context.Context) error {
	if _, err := s.conn.ExecContext(ctx, `SELECT pg_advisory_lock(1)`); err != nil {
		return err
	}
	if err := errors.Join(s.dropAbandoned(ctx), s.makeTemplate(ctx)); err != nil {
		return err
	}
	_, err := s.conn.ExecContext(ctx, `SELECT pg_advisory_unlock(1)`)
	return err
}

// dropAbandoned drops the databases of sessions that were killed, and templates that are old and idle.
func (s *session) dropAbandoned(ctx context.Context) error {
	var names []string
	err := s.admin.SelectContext(ctx, &names, `
		SELECT d.datname FROM pg_database d
		WHERE (d.datname ~ '^test_' OR d.datname ~ '^migrated_'
		       AND (pg_stat_file(format('base/%s/PG_VERSION', d.oid), true)).modification < now() - interval '1 day')
		  AND NOT EXISTS (SELECT FROM pg_stat_activity
		                  WHERE substring(d.datname FROM '^[^_]+_[^_]+') = ANY (string_to_array(application_name, '.')))`)
	if err != nil {
		return err
	}
	for _, name := range names {
		if err := s.drop(ctx, name); err != nil {
			return err
		}
	}
	return nil
}

// makeTemplate migrates under the session's own name, so that a template is never half made.
func (s *session) makeTemplate(ctx context.Context) error {
	var exists bool
	err := s.admin.GetContext(ctx, &exists, `SELECT EXISTS (SELECT FROM pg_database WHERE datname = $1)`, s.template)
	if err != nil || exists {
		return err
	}
	name, err := s.create(ctx, "template0")
	if err != nil {
		return err
	}
	store, err := db.Open(ctx, db.Config{URL: s.url(name)})
	if err != nil {
		return err
	}
	if err := store.Close(); err != nil {
		return err
	}
	_, err = s.admin.ExecContext(ctx, `ALTER DATABASE `+name+` RENAME TO `+s.template)
	return err
}

func (s *session) fresh(t testing.TB, template string) string {
	t.Helper()
	name, err := s.create(t.Context(), template)
	if err != nil {
		t.Fatal(err)
	}
	// Dropping waits for a checkpoint and for the database's connections to end, which the next test need not.
	t.Cleanup(func() { s.drops.Go(func() error { return s.drop(context.Background(), name) }) })
	return s.url(name)
}

func (s *session) create(ctx context.Context, template string) (string, error) {
	name := fmt.Sprintf("%s_%d", s.name, s.made.Add(1))
	_, err := s.admin.ExecContext(ctx, `CREATE DATABASE `+name+` TEMPLATE `+template)
	return name, err
}

func (s *session) drop(ctx context.Context, name string) error {
	_, err := s.admin.ExecContext(ctx, `DROP DATABASE IF EXISTS `+name+` WITH (FORCE)`)
	return err
}

func (s *session) url(database string) string {
	u, err := url.Parse(s.server.URL())
	if err != nil {
		panic(err)
	}
	u.Path = "/" + database
	return u.String()
}

// digestOf tells sets of migrations apart, since checkouts of different commits may share the server.
func digestOf(migrations fs.FS) (string, error) {
	names, err := fs.Glob(migrations, "*")
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	for _, name := range names {
		text, err := fs.ReadFile(migrations, name)
		if err != nil {
			return "", err
		}
		_, _ = fmt.Fprintf(hash, "%s\x00%s\x00", name, text)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:8]), nil
}
