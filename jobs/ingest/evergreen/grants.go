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
)

// readableQuery goes by the catalogues, since even to name a table needs the use of its schema.
const readableQuery = `
	SELECT count(*) = cardinality($2::text[]) FROM pg_attribute a JOIN pg_class c ON c.oid = a.attrelid JOIN pg_namespace n ON n.oid = c.relnamespace
	WHERE n.nspname || '.' || c.relname = $1 AND a.attname = ANY($2) AND NOT a.attisdropped
	  AND has_schema_privilege(n.oid, 'USAGE') AND has_column_privilege(c.oid, a.attnum, 'SELECT')`

// checkGrants finds which features the role can read, and gives the grants for the others.
func (s *session) checkGrants(ctx context.Context) error {
	role, err := read[string](ctx, s.from, `SELECT quote_ident(current_user)`)
	if err != nil {
		return err
	}
	s.readable = map[*feature]bool{}
	for _, f := range []*feature{uriTables, transcendent, peerBibs, parts, serialUnits, frozenHolds} {
		var needed []string
		for _, g := range f.grants {
			readable, err := read[bool](ctx, s.from, readableQuery, g.table, pq.StringArray(strings.Split(g.columns, ", ")))
			if err != nil {
				return err
			}
			if readable[0] {
				continue
			}
			if f == serialUnits {
				needed = append(needed, fmt.Sprintf("GRANT USAGE ON SCHEMA serial TO %s;", role[0]))
			}
			needed = append(needed, fmt.Sprintf("GRANT SELECT (%s) ON %s TO %s;", g.columns, g.table, role[0]))
		}
		s.readable[f] = needed == nil
		if needed != nil {
			s.im.Notice(fmt.Sprintf("the sync cannot read %s; run this in Evergreen: %s", f.name, strings.Join(needed, " ")))
		}
	}
	return nil
}

// ifReadable is an expression that needs a feature, or else the one to use without it.
func (s *session) ifReadable(f *feature, expression, otherwise string) string {
	if s.readable[f] {
		return expression
	}
	return otherwise
}
