// Package copyin sends rows to PostgreSQL with COPY.
package copyin

import (
	"context"
	"errors"

	"github.com/jmoiron/sqlx"
)

// Send sends one row, with a value for each column.
type Send func(values ...any) error

// Rows runs a COPY … FROM STDIN statement on the rows that produce sends.
// The transaction can be used for nothing else meanwhile.
func Rows(ctx context.Context, tx *sqlx.Tx, statement string, produce func(Send) error) error {
	copier, err := tx.PrepareContext(ctx, statement)
	if err != nil {
		return err
	}
	send := func(values ...any) error {
		_, err := copier.ExecContext(ctx, values...)
		return err
	}
	if err = produce(send); err == nil {
		err = send() // no values end the COPY, and bring the server's verdict on it
	}
	return errors.Join(err, copier.Close())
}
