package evergreen

import (
	"context"
	"fmt"
	"strings"

	"github.com/lib/pq"
)

// feature is something that a sync can do without, since roles made for the first release cannot read it.
type feature struct {
	name   string
	grants []grant
}

type grant struct{ table, columns string }

var (
	uriTables    = &feature{"the addresses and labels of located URIs", []grant{{"asset.uri", "id, href, label, use_restriction, active"}, {"asset.uri_call_number_map", "uri, call_number"}}}
	transcendent = &feature{"transcendent sources", []grant{{"config.bib_source", "transcendant"}}}
	peerBibs     = &feature{"peer bibs", []grant{{"biblio.peer_bib_copy_map", "peer_record, target_copy"}}}
	parts        = &feature{"the labels of parts", []grant{{"biblio.monograph_part", "id, label, deleted"}, {"asset.copy_part_map", "target_copy, part"}}}
	serialUnits  = &feature{"the labels of serial units", []grant{{"serial.unit", "id, summary_contents"}}}
	frozenHolds  = &feature{"which holds are frozen", []grant{{"action.all_hold_request", "frozen"}}}
	dueDates     = &feature{"due dates", []grant{{"action.all_circulation_slim", "due_date"}}}
	statusTimes  = &feature{"when statuses changed, so it compares every item", []grant{{"asset.copy", "status_changed_time"}}}

	syncFeatures = []*feature{uriTables, transcendent, peerBibs, parts, serialUnits, frozenHolds, dueDates}
)

// grantQuery goes by the catalogues, since even to name a table needs the use of its schema.
const grantQuery = `
	SELECT count(*) = cardinality($2::text[]) AS present, quote_ident(current_user) AS role,
	       bool_and(has_schema_privilege(n.oid, 'USAGE') AND has_column_privilege(c.oid, a.attnum, 'SELECT')) IS TRUE AS granted
	FROM pg_attribute a JOIN pg_class c ON c.oid = a.attrelid JOIN pg_namespace n ON n.oid = c.relnamespace
	WHERE n.nspname = split_part($1, '.', 1)::name AND c.relname = split_part($1, '.', 2)::name AND a.attname = ANY($2) AND NOT a.attisdropped`

type grantState struct {
	Present, Granted bool
	Role             string
}

// checkGrants finds which of the features the role can read. It returns advice for those that only lack a grant.
func (s *snapshot) checkGrants(ctx context.Context, features ...*feature) (advice []string, err error) {
	for _, f := range features {
		var needed []string
		present := true
		for _, g := range f.grants {
			found, err := read[grantState](ctx, s, grantQuery, g.table, pq.StringArray(strings.Split(g.columns, ", ")))
			if err != nil {
				return nil, err
			}
			present = present && found[0].Present
			if found[0].Granted {
				continue
			}
			if f == serialUnits {
				needed = append(needed, fmt.Sprintf("GRANT USAGE ON SCHEMA serial TO %s;", found[0].Role))
			}
			needed = append(needed, fmt.Sprintf("GRANT SELECT (%s) ON %s TO %s;", g.columns, g.table, found[0].Role))
		}
		s.readable[f] = present && needed == nil
		if present && needed != nil {
			advice = append(advice, fmt.Sprintf("the sync cannot read %s; run this in Evergreen: %s", f.name, strings.Join(needed, " ")))
		}
	}
	return advice, nil
}

func (s *session) noticeMissingGrants(ctx context.Context, features ...*feature) error {
	advice, err := s.from.checkGrants(ctx, features...)
	for _, text := range advice {
		s.im.Notice(text)
	}
	return err
}

// ifReadable is an expression that needs a feature, or else the one to use without it.
func (s *snapshot) ifReadable(f *feature, expression, otherwise string) string {
	if s.readable[f] {
		return expression
	}
	return otherwise
}
