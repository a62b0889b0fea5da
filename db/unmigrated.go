package db

import (
	"context"
	"errors"
)

// OpenUnmigrated connects to a database that Laurel can use, and leaves its schema as it is.
func OpenUnmigrated(ctx context.Context, config Config) (*Store, error) {
	store, err := Connect(config)
	if err != nil {
		return nil, err
	}
	if err := store.checkServer(ctx); err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return store, nil
}
