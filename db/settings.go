package db

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// Settings are the rows of the settings table: the global flags, and whatever
// else a feature stores there under a name of its own.
type Settings map[string]string

// Settings reads every setting.
func (s *Store) Settings(ctx context.Context) (Settings, error) { return ReadSettings(ctx, s.pool) }

// ReadSettings reads every setting as a transaction sees it.
func ReadSettings(ctx context.Context, q sqlx.QueryerContext) (Settings, error) {
	rows, err := q.QueryContext(ctx, `SELECT name, value FROM settings`)
	if err != nil {
		return nil, fmt.Errorf("read settings: %w", err)
	}
	settings := Settings{}
	err = EachRow(rows, func() error {
		var name, value string
		err := rows.Scan(&name, &value)
		settings[name] = value
		return err
	})
	return settings, err
}

// Flags picks out the global flags. One that was never set has its default.
func (s Settings) Flags() (catalog.Flags, error) {
	flags := catalog.DefaultFlags()
	for _, name := range catalog.FlagNames() {
		if value, ok := s[string(name)]; ok {
			if err := flags.Set(name, value); err != nil {
				return flags, fmt.Errorf("stored flag %s: %w", name, err)
			}
		}
	}
	return flags, nil
}

// Flags reads the global flags.
func (s *Store) Flags(ctx context.Context) (catalog.Flags, error) {
	settings, err := s.Settings(ctx)
	if err != nil {
		return catalog.Flags{}, err
	}
	return settings.Flags()
}

// SetFlag validates and stores one global flag.
func (s *Store) SetFlag(ctx context.Context, name catalog.FlagName, value string) error {
	var flags catalog.Flags
	if err := flags.Set(name, value); err != nil {
		return err
	}
	return putSetting(ctx, s.pool, string(name), flags.Get(name))
}

func putSetting(ctx context.Context, e sqlx.ExecerContext, name, value string) error {
	_, err := e.ExecContext(ctx, `
		INSERT INTO settings (name, value) VALUES ($1, $2)
		ON CONFLICT (name) DO UPDATE SET value = excluded.value`, name, value)
	return err
}
