package db

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// Mappings lists the saved mappings by name.
func (s importStore) Mappings(ctx context.Context) ([]catalog.SavedMapping, error) {
	return ReadMappings(ctx, s.pool)
}

// ReadMappings is Mappings within a transaction.
func ReadMappings(ctx context.Context, q sqlx.QueryerContext) ([]catalog.SavedMapping, error) {
	rows, err := q.QueryContext(ctx, `SELECT id, definition FROM import_mappings ORDER BY lower(name)`)
	if err != nil {
		return nil, err
	}
	var mappings []catalog.SavedMapping
	err = EachRow(rows, func() error {
		var saved catalog.SavedMapping
		var definition []byte
		err := errors.Join(rows.Scan(&saved.ID, &definition), json.Unmarshal(definition, &saved.Mapping))
		mappings = append(mappings, saved)
		return err
	})
	return mappings, err
}

// SaveMapping stores a mapping in place of any for the same header. A name that another header's has is a Conflict.
func (s importStore) SaveMapping(ctx context.Context, mapping catalog.Mapping) error {
	definition, err := json.Marshal(mapping)
	if err != nil {
		return err
	}
	signature := catalog.Signature(mapping.Header)
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		var id catalog.MappingID
		if _, err := tx.ExecContext(ctx, `DELETE FROM import_mappings WHERE signature = $1`, signature); err != nil {
			return err
		}
		err := tx.GetContext(ctx, &id, `
			INSERT INTO import_mappings (name, signature, definition) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING id`,
			mapping.Name, signature, string(definition))
		if errors.Is(err, sql.ErrNoRows) {
			return catalog.Errorf(catalog.Conflict, "a mapping for files with other columns has that name")
		}
		if err != nil {
			return err
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditImport, Subject: "Mapping " + mapping.Name, Action: "saved"})
	})
}

// DeleteMapping removes a saved mapping. What was imported with it stays.
func (s importStore) DeleteMapping(ctx context.Context, id catalog.MappingID) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		var name string
		err := tx.GetContext(ctx, &name, `DELETE FROM import_mappings WHERE id = $1 RETURNING name`, id)
		if errors.Is(err, sql.ErrNoRows) {
			return catalog.Errorf(catalog.NotFound, "There is no such mapping.")
		}
		if err != nil {
			return err
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditImport, Subject: "Mapping " + name, Action: "deleted"})
	})
}
