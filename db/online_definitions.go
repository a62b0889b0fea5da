package db

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
)

// A trigger has every batch recomputed after any of these changes; see RecomputeInterest.

// PutInterestDefinition adds a definition or, if it has an ID, changes one.
func (s onlineStore) PutInterestDefinition(ctx context.Context, d catalog.InterestDefinition) error {
	if err := d.Validate(); err != nil {
		return err
	}
	return s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		if err := checkDefinition(ctx, tx, d); err != nil {
			return err
		}
		action := "added"
		var changes catalog.Differences
		if d.ID != 0 {
			old, err := deleteDefinition(ctx, tx, d.ID)
			if err != nil {
				return err
			}
			action = "changed"
			changes.Note("Definition", old.String(), d.String())
		}
		err := tx.GetContext(ctx, &d.ID, `
			INSERT INTO interest_definitions (id, kind, report, metric, profile)
			VALUES (coalesce(nullif($1, 0), nextval(pg_get_serial_sequence('interest_definitions', 'id'))), $2, $3, $4, nullif($5, '')) RETURNING id`,
			d.ID, d.Kind, d.Report, d.Metric, d.Profile)
		if err != nil {
			return err
		}
		for _, f := range d.Filters {
			_, err := tx.ExecContext(ctx, `INSERT INTO interest_filters VALUES ($1, $2, $3, $4)`, d.ID, f.Dimension, f.Negated, pq.StringArray(f.Among))
			if err != nil {
				return err
			}
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditOnlineUse, Subject: "Definition: " + d.String(), Action: action, Changes: changes})
	})
}

// checkDefinition refuses a report that is not taken, and a definition that would count another's figures a second time.
func checkDefinition(ctx context.Context, tx *sqlx.Tx, d catalog.InterestDefinition) error {
	var taken, doubled bool
	err := tx.QueryRowContext(ctx, `
		SELECT EXISTS (SELECT FROM online_reports WHERE report = $1), EXISTS (
			SELECT FROM interest_definitions
			WHERE (report, kind, lower(metric)) = ($1, $2, lower($3)) AND id <> $5 AND ((profile IS NULL) <> ($4 = '') OR metric <> $3))`,
		d.Report, d.Kind, d.Metric, d.Profile, d.ID).Scan(&taken, &doubled)
	switch {
	case err != nil:
		return err
	case !taken:
		return catalog.Errorf(catalog.Invalid, "%q is not a report that Laurel takes", d.Report)
	case doubled:
		return catalog.Errorf(catalog.Invalid, "another definition already counts %s of %s as that kind, so it would count twice; change that one instead", d.Metric, d.Report)
	}
	return nil
}

// DeleteInterestDefinition removes a definition.
func (s onlineStore) DeleteInterestDefinition(ctx context.Context, id catalog.DefinitionID) error {
	return s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		old, err := deleteDefinition(ctx, tx, id)
		if err != nil {
			return err
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditOnlineUse, Subject: "Definition: " + old.String(), Action: "deleted"})
	})
}

// InterestDefinition reads one definition.
func (s onlineStore) InterestDefinition(ctx context.Context, id catalog.DefinitionID) (catalog.InterestDefinition, error) {
	return readDefinition(ctx, s.pool, id)
}

func readDefinition(ctx context.Context, q sqlx.QueryerContext, id catalog.DefinitionID) (catalog.InterestDefinition, error) {
	definitions, err := readDefinitions(ctx, q)
	for _, d := range definitions {
		if d.ID == id {
			return d, err
		}
	}
	return catalog.InterestDefinition{}, cmp.Or(err, catalog.Errorf(catalog.NotFound, "there is no such definition"))
}

func deleteDefinition(ctx context.Context, tx *sqlx.Tx, id catalog.DefinitionID) (catalog.InterestDefinition, error) {
	old, err := readDefinition(ctx, tx, id)
	if err == nil {
		_, err = tx.ExecContext(ctx, `DELETE FROM interest_definitions WHERE id = $1`, id)
	}
	return old, err
}

// PutDimensionMapping says how a report's value is counted or, if Counted is empty, leaves it to the default.
func (s onlineStore) PutDimensionMapping(ctx context.Context, m catalog.DimensionMapping) error {
	if err := m.Validate(); err != nil {
		return err
	}
	return s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		var old catalog.Access
		err := tx.GetContext(ctx, &old, `
			DELETE FROM interest_mappings WHERE dimension = $1 AND lower(reported) = lower($2) RETURNING counted`, m.Dimension, m.Reported)
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		if m.Counted != "" {
			if _, err := tx.ExecContext(ctx, `INSERT INTO interest_mappings VALUES ($1, $2, $3)`, m.Dimension, m.Reported, m.Counted); err != nil {
				return err
			}
		}
		var changes catalog.Differences
		changes.Note("Counted as", string(old), string(m.Counted))
		subject := fmt.Sprintf("%s %s", m.Dimension, cmp.Or(m.Reported, "by default"))
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditOnlineUse, Subject: subject, Action: "changed", Changes: changes})
	})
}
