package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

const (
	auditSearchRule catalog.AuditKind = "Search rule"
	// rulesRevision is the setting that changes with any search rule, so that every process reads them again.
	rulesRevision = "search_rules_revision"
)

const searchRulesSQL = `
	SELECT s.id, library_id, kind, query, partial, text, record, coalesce(r.id, 0) AS record_id, url, coalesce(to_char(last_day, 'YYYY-MM-DD'), '') AS last_day
	FROM search_rules s LEFT JOIN records r ON s.kind = 'pin' AND r.code = s.record COLLATE "C" AND NOT r.deleted`

// SearchRules lists every search rule, by query.
func (s insightStore) SearchRules(ctx context.Context) ([]catalog.SearchRule, error) {
	return ReadSearchRules(ctx, s.pool)
}

// ReadSearchRules is SearchRules as a transaction sees them.
func ReadSearchRules(ctx context.Context, q sqlx.QueryerContext) ([]catalog.SearchRule, error) {
	var rules []catalog.SearchRule
	if err := sqlx.SelectContext(ctx, q, &rules, searchRulesSQL+` ORDER BY lower(query), s.id`); err != nil {
		return nil, fmt.Errorf("read the search rules: %w", err)
	}
	return rules, nil
}

// SearchRule reads one search rule.
func (s insightStore) SearchRule(ctx context.Context, id catalog.RuleID) (catalog.SearchRule, error) {
	return readSearchRule(ctx, s.pool, id)
}

func readSearchRule(ctx context.Context, q sqlx.QueryerContext, id catalog.RuleID) (rule catalog.SearchRule, err error) {
	err = sqlx.GetContext(ctx, q, &rule, searchRulesSQL+` WHERE s.id = $1`, id)
	if errors.Is(err, sql.ErrNoRows) {
		return rule, catalog.Errorf(catalog.NotFound, "There is no such synonym, pin or message.")
	}
	return rule, err
}

// SaveSearchRule adds the rule if its ID is 0, and otherwise replaces it. One that repeats another is a Conflict.
func (s insightStore) SaveSearchRule(ctx context.Context, rule catalog.SearchRule) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		// This comes first because it also makes writers take turns.
		if err := raiseRevision(ctx, tx, rulesRevision); err != nil {
			return err
		}
		if err := checkSearchRule(ctx, tx, rule); err != nil {
			return err
		}
		var old catalog.SearchRule
		var err error
		action, statement := "added", `
			INSERT INTO search_rules (library_id, kind, query, partial, text, record, url, last_day)
			VALUES (:library_id, :kind, :query, :partial, :text, :record, :url, CAST(nullif(:last_day, '') AS date))`
		if rule.ID != 0 {
			if old, err = readSearchRule(ctx, tx, rule.ID); err != nil {
				return err
			}
			action, statement = "changed", `
				UPDATE search_rules SET library_id = :library_id, query = :query, partial = :partial, text = :text, record = :record, url = :url,
				       last_day = CAST(nullif(:last_day, '') AS date) WHERE id = :id`
		}
		if _, err := tx.NamedExecContext(ctx, statement, rule); err != nil {
			return fmt.Errorf("save the search rule: %w", err)
		}
		return auditRule(ctx, tx, rule, action, old, rule)
	})
}

func checkSearchRule(ctx context.Context, tx *sqlx.Tx, rule catalog.SearchRule) error {
	var others int
	var repeated bool
	err := tx.QueryRowContext(ctx, `
		SELECT count(*), count(*) FILTER (WHERE (library_id, kind, lower(query), lower(text), record, url) = ($2, $3, lower($4), lower($5), $6, $7)) > 0
		FROM search_rules WHERE id <> $1`, rule.ID, rule.Library, rule.Kind, rule.Query, rule.Text, rule.Record, rule.URL).Scan(&others, &repeated)
	switch {
	case err != nil:
		return err
	case repeated:
		return catalog.Errorf(catalog.Conflict, "That search has this %s already. Change the one that it has.", rule.Kind)
	case others >= catalog.MaxSearchRules:
		return catalog.Errorf(catalog.Conflict, "There can be %d synonyms, pins and messages at most. Delete one first.", catalog.MaxSearchRules)
	}
	return nil
}

// DeleteSearchRule removes a search rule.
func (s insightStore) DeleteSearchRule(ctx context.Context, id catalog.RuleID) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		if err := raiseRevision(ctx, tx, rulesRevision); err != nil {
			return err
		}
		old, err := readSearchRule(ctx, tx, id)
		if err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, `DELETE FROM search_rules WHERE id = $1`, id); err != nil {
			return err
		}
		return auditRule(ctx, tx, old, "deleted", old, catalog.SearchRule{})
	})
}

func auditRule(ctx context.Context, tx *sqlx.Tx, rule catalog.SearchRule, action string, from, to catalog.SearchRule) error {
	tree, err := ReadLibraries(ctx, tx)
	if err != nil {
		return err
	}
	code := func(id catalog.LibraryID) string {
		library, _ := tree.Get(id)
		return library.Code
	}
	oldTitle, err := namePinned(ctx, tx, from.Record)
	if err != nil {
		return err
	}
	newTitle, err := namePinned(ctx, tx, to.Record)
	if err != nil {
		return err
	}
	entry := catalog.AuditEntry{Kind: auditSearchRule, Action: action, Subject: fmt.Sprintf("%s for “%s” (%s)", rule.Kind, rule.Query, code(rule.Library))}
	entry.Changes.Note("Search", from.Query, to.Query)
	entry.Changes.Note("Library", code(from.Library), code(to.Library))
	entry.Changes.Note("In longer searches", strconv.FormatBool(from.Partial), strconv.FormatBool(to.Partial))
	entry.Changes.Note("Text", from.Text, to.Text)
	entry.Changes.Note("Title", oldTitle, newTitle)
	entry.Changes.Note("Link", from.URL, to.URL)
	entry.Changes.Note("Last day", from.LastDay, to.LastDay)
	if len(entry.Changes) == 0 {
		return nil
	}
	return writeAudit(ctx, tx, entry)
}

// namePinned gives a pinned record's title and code, or just the code if there is no such record.
func namePinned(ctx context.Context, tx *sqlx.Tx, code string) (string, error) {
	var records []int32
	if err := tx.SelectContext(ctx, &records, `SELECT id FROM records WHERE code = $1`, code); err != nil || len(records) == 0 {
		return code, err
	}
	names, err := nameRecords(ctx, tx, records...)
	return strings.Join(names, ""), err
}
