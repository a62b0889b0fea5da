package db

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

// OnlineChoices reads the profiles and filters that libraries have chosen.
func (s onlineStore) OnlineChoices(ctx context.Context) (catalog.OnlineChoiceSet, error) {
	return readOnlineChoices(ctx, s.pool)
}

func readOnlineChoices(ctx context.Context, q sqlx.QueryerContext) (catalog.OnlineChoiceSet, error) {
	rows, err := q.QueryContext(ctx, `
		SELECT library_id, coalesce(profile, ''), coalesce(access_type, ''), coalesce(access_method, '') FROM online_choices`)
	if err != nil {
		return nil, err
	}
	set := catalog.OnlineChoiceSet{}
	return set, EachRow(rows, func() error {
		var library catalog.LibraryID
		var c catalog.OnlineChoices
		err := rows.Scan(&library, &c.Profile, &c.AccessType, &c.AccessMethod)
		set[library] = c
		return err
	})
}

// SetOnlineChoices stores a library's profile and filter, and queues the badges
// that use interest. Both apply when interest is read, so none is recomputed.
func (s onlineStore) SetOnlineChoices(ctx context.Context, library catalog.LibraryID, c catalog.OnlineChoices) error {
	switch {
	case c.Profile != "" && !slices.Contains(catalog.Profiles(), c.Profile):
		return catalog.Errorf(catalog.Invalid, "the profile must be total, unique or title")
	case !slices.Contains([]catalog.Access{"", catalog.AccessAll, catalog.AccessControlled, catalog.AccessOpen}, c.AccessType):
		return catalog.Errorf(catalog.Invalid, "the access type must be all, controlled or open")
	case !slices.Contains([]catalog.Access{"", catalog.AccessAll, catalog.AccessNormal, catalog.AccessTDM}, c.AccessMethod):
		return catalog.Errorf(catalog.Invalid, "the access method must be all, normal or tdm")
	}
	return s.inOnlineTx(ctx, func(tx *sqlx.Tx) error {
		set, err := readOnlineChoices(ctx, tx)
		if err != nil || set[library] == c {
			return err
		}
		var changes catalog.Differences
		changes.Note("Item requests", string(set[library].Profile), string(c.Profile))
		changes.Note("Access type", string(set[library].AccessType), string(c.AccessType))
		changes.Note("Access method", string(set[library].AccessMethod), string(c.AccessMethod))
		if err := auditOnline(ctx, tx, library, "what is counted", "changed", changes); err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `
			INSERT INTO online_choices VALUES ($1, nullif($2, ''), nullif($3, ''), nullif($4, ''))
			ON CONFLICT (library_id) DO UPDATE
			SET (profile, access_type, access_method) = (excluded.profile, excluded.access_type, excluded.access_method)`,
			library, c.Profile, c.AccessType, c.AccessMethod)
		if err != nil {
			return err
		}
		return queueOnlineBadges(ctx, tx)
	})
}

// InterestDefinitions lists the definitions in force.
func (s onlineStore) InterestDefinitions(ctx context.Context) ([]catalog.InterestDefinition, error) {
	return readDefinitions(ctx, s.pool)
}

func readDefinitions(ctx context.Context, q sqlx.QueryerContext) ([]catalog.InterestDefinition, error) {
	rows, err := q.QueryContext(ctx, `
		SELECT id, kind, report, metric, coalesce(profile, ''),
		       (SELECT coalesce(json_agg(f ORDER BY dimension), '[]') FROM interest_filters f WHERE f.definition_id = d.id)
		FROM interest_definitions d
		ORDER BY array_position('{full_text,multimedia,denial,search}', kind), profile, metric, report`)
	if err != nil {
		return nil, err
	}
	var definitions []catalog.InterestDefinition
	err = EachRow(rows, func() error {
		var d catalog.InterestDefinition
		var filters []byte
		if err := rows.Scan(&d.ID, &d.Kind, &d.Report, &d.Metric, &d.Profile, &filters); err != nil {
			return err
		}
		err := json.Unmarshal(filters, &d.Filters)
		definitions = append(definitions, d)
		return err
	})
	return definitions, err
}

// DimensionMappings lists the mappings in force, each dimension's default last.
func (s onlineStore) DimensionMappings(ctx context.Context) ([]catalog.DimensionMapping, error) {
	var mappings []catalog.DimensionMapping
	err := s.pool.SelectContext(ctx, &mappings, `
		SELECT dimension, reported, counted FROM interest_mappings ORDER BY dimension DESC, reported = '', counted, reported`)
	return mappings, err
}

// ReportTypes lists the reports that are taken, in order of precedence.
func (s onlineStore) ReportTypes(ctx context.Context) ([]catalog.ReportType, error) {
	var types []catalog.ReportType
	err := s.pool.SelectContext(ctx, &types, `SELECT report, release FROM online_reports ORDER BY precedence`)
	return types, err
}
