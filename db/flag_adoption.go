package db

import (
	"context"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// AdoptFlag gives a global flag another system's value, unless someone has set
// it here. It reports whether it did. A bad value is an Invalid error.
func AdoptFlag(ctx context.Context, tx *sqlx.Tx, name catalog.FlagName, value string) (bool, error) {
	settings, err := ReadSettings(ctx, tx)
	if _, set := settings[string(name)]; set || err != nil {
		return false, err
	}
	flags := catalog.DefaultFlags()
	old := flags.Get(name)
	if err := flags.Set(name, value); err != nil {
		return false, err
	}
	return true, changeFlag(ctx, tx, name, old, flags.Get(name))
}
