package db

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/ranking"
)

// Settings are the rows of the settings table: the global flags, and whatever
// else a feature stores there under a name of its own.
type Settings map[string]string

// Settings reads every setting.
func (s settingsStore) Settings(ctx context.Context) (Settings, error) {
	return ReadSettings(ctx, s.pool)
}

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
func (s settingsStore) Flags(ctx context.Context) (catalog.Flags, error) {
	settings, err := s.Settings(ctx)
	if err != nil {
		return catalog.Flags{}, err
	}
	return settings.Flags()
}

// SetFlag validates and stores one global flag.
func (s settingsStore) SetFlag(ctx context.Context, name catalog.FlagName, value string) error {
	return s.SetFlags(ctx, map[catalog.FlagName]string{name: value})
}

// SetFlags validates and stores some of the global flags: all of those given, or none.
func (s settingsStore) SetFlags(ctx context.Context, values map[catalog.FlagName]string) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		// Writers take turns, so that the audit log has the true old values. Readers do not wait.
		if err := lockInTx(ctx, tx, lockFlags); err != nil {
			return err
		}
		settings, err := ReadSettings(ctx, tx)
		if err != nil {
			return err
		}
		flags, _ := settings.Flags() // a damaged flag must not stand in the way of its repair
		for _, name := range slices.Sorted(maps.Keys(values)) {
			old, stored := settings[string(name)]
			if !stored {
				old = flags.Get(name)
			}
			if err := flags.Set(name, values[name]); err != nil {
				return err
			}
			if err := changeFlag(ctx, tx, name, old, flags.Get(name)); err != nil {
				return err
			}
		}
		return nil
	})
}

func changeFlag(ctx context.Context, tx *sqlx.Tx, name catalog.FlagName, from, to string) error {
	if err := putSetting(ctx, tx, string(name), to); err != nil || from == to {
		return err
	}
	if name == catalog.FlagDefaultSort {
		from, to = ranking.Sort(from).Label(), ranking.Sort(to).Label()
	}
	changes := catalog.Differences{{Field: name.Label(), From: from, To: to}}
	return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditSetting, Subject: name.Label(), Action: "changed", Changes: changes})
}

func putSetting(ctx context.Context, e sqlx.ExecerContext, name, value string) error {
	_, err := e.ExecContext(ctx, `
		INSERT INTO settings (name, value) VALUES ($1, $2)
		ON CONFLICT (name) DO UPDATE SET value = excluded.value`, name, value)
	return err
}
