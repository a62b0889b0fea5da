package evergreen

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/ranking"
)

// parameters has the popularity parameters by their ids in Evergreen, whose names may be translated.
var parameters = map[int]ranking.Parameter{
	1: ranking.HoldsFilled, 2: ranking.HoldsRequested, 3: ranking.CurrentHolds, 4: ranking.Circulations,
	5: ranking.CurrentCirculations, 6: ranking.OutTotalRatio, 7: ranking.HoldsTotalRatio, 8: ranking.HoldsHoldableRatio,
	9: ranking.PercentTimeCirculating, 10: ranking.RecordAge, 11: ranking.PublicationAge, 12: ranking.HasLinks,
	13: ranking.HasCopies, 14: ranking.HasCopiesOrLinks, 15: ranking.HasAttributes, 16: ranking.CopyCount,
	17: ranking.LibraryCount, 18: ranking.InHouseUse,
}

// badgesQuery also finds whether a badge's location group has a location whose name is also used outside the group.
const badgesQuery = `
	SELECT b.id, b.name, coalesce(b.description, '') AS description, btrim(o.shortname) AS scope, b.popularity_parameter AS parameter, b.weight,
	       coalesce(b.horizon_age::text, '') AS age, coalesce(b.importance_age::text, '') AS importance,
	       coalesce(b.importance_interval::text, '1 day') AS step, coalesce(b.importance_scale, 1)::float8 AS scale,
	       coalesce(b.recalc_interval::text, '1 month') AS recalculation,
	       coalesce(b.percentile, 0)::float8 AS percentile, coalesce(b.discard, 0) AS discard, b.fixed_rating AS fixed,
	       coalesce(b.attr_filter, '') AS attributes, coalesce(s.source, '') AS source,
	       coalesce(b.circ_mod_filter, '') AS modifier, coalesce(g.name, '') AS "group",
	       EXISTS (
			SELECT FROM asset.copy_location_group_map m JOIN asset.copy_location l ON l.id = m.location
			JOIN asset.copy_location other ON lower(other.name) = lower(l.name) AND NOT other.deleted
			WHERE m.lgroup = g.id AND other.id NOT IN (SELECT location FROM asset.copy_location_group_map WHERE lgroup = g.id)
	       ) AS namesakes
	FROM rating.badge b JOIN actor.org_unit o ON o.id = b.scope
	LEFT JOIN config.bib_source s ON s.id = b.src_filter LEFT JOIN asset.copy_location_group g ON g.id = b.loc_grp_filter
	ORDER BY b.id`

type badgeRow struct {
	ID, Parameter, Weight, Discard       int
	Name, Description, Scope             string
	Age, Importance, Step, Recalculation string
	Scale, Percentile                    float64
	Fixed                                sql.Null[int]
	Attributes, Source, Modifier, Group  string
	Namesakes                            bool
}

// adoptBadges brings Evergreen's badges, and reports what it could not. The input
// names no kind, so that the starter badges still come if none of these does.
func (s *session) adoptBadges(ctx context.Context) error {
	rows, err := read[badgeRow](ctx, s.from, badgesQuery)
	if err != nil {
		return err
	}
	own, err := db.ReadBadges(ctx, s.im.Tx())
	if err != nil {
		return err
	}
	return s.im.File(ctx, load.Input{Name: "rating.badge", Format: "Evergreen's badges", Unit: "id"}, func(f *load.File) error {
		for _, row := range rows {
			badge, changes, err := row.convert()
			if slices.ContainsFunc(own, func(b catalog.Badge) bool {
				return strings.EqualFold(b.Name, badge.Name) && strings.EqualFold(b.Scope, badge.Scope)
			}) {
				err = errors.New("a badge of that name is in Laurel already, and stays as it is")
			}
			if err != nil {
				f.Notice(fmt.Sprintf("badge %q of %s cannot carry over: %v", row.Name, row.Scope, err))
				continue
			}
			for _, change := range changes {
				f.Notice(fmt.Sprintf("badge %q of %s: %s", row.Name, row.Scope, change))
			}
			if err := f.Badge(ctx, row.ID, badge); err != nil {
				return err
			}
		}
		return nil
	})
}

// convert makes Laurel's badge, and lists the ways in which it will not be the same.
func (row badgeRow) convert() (badge ranking.Badge, changes []string, err error) {
	badge = ranking.Badge{
		Name: ranking.BadgeName(row.Name), Description: row.Description, Scope: row.Scope, Parameter: parameters[row.Parameter],
		Weight: row.Weight, Percentile: row.Percentile, Discard: row.Discard, FixedRating: row.Fixed.V, SourceFilter: row.Source,
	}
	switch {
	case badge.Parameter == "":
		return badge, nil, fmt.Errorf("its popularity parameter (number %d) is not one of Evergreen's own", row.Parameter)
	case row.Fixed.V > ranking.MaxRating:
		return badge, nil, fmt.Errorf("its fixed rating is %d, and Laurel's ratings go up to %d", row.Fixed.V, ranking.MaxRating)
	case row.Fixed.Valid && (row.Fixed.V == 0 || row.Fixed.V < -ranking.MaxRating):
		badge.FixedRating = min(max(row.Fixed.V, -ranking.MaxRating), -1)
		changes = append(changes, fmt.Sprintf("its fixed rating is %d, and has become %d, since Laurel demotes with -1 to -5", row.Fixed.V, badge.FixedRating))
	}
	if badge.AttributeFilter, err = convertFilter(row.Attributes); err != nil {
		return badge, nil, err
	}
	var faults [4]error
	badge.AgeHorizon, faults[0] = ranking.ParseInterval(row.Age)
	badge.ImportanceHorizon, faults[1] = ranking.ParseInterval(row.Importance)
	badge.ImportanceInterval, faults[2] = ranking.ParseInterval(row.Step)
	badge.RecalculationInterval, faults[3] = ranking.ParseInterval(row.Recalculation)
	if err := errors.Join(faults[:]...); err != nil {
		return badge, nil, err
	}
	if horizon, step := badge.ImportanceHorizon.Seconds(), badge.ImportanceInterval.Seconds(); horizon > 0 && step > 0 {
		// Evergreen multiplies its scale by the steps that are left; Laurel's is the newest event's whole weight.
		badge.ImportanceScale = min(max(row.Scale*(math.Round(horizon/step)-1), 1), ranking.MaxScale)
	}
	if badge.Info().ItemRelated() {
		badge.CircModifierFilter, badge.LocationGroupFilter = row.Modifier, row.Group
		if row.Namesakes {
			changes = append(changes, fmt.Sprintf("Laurel knows locations by name, so the group %q also takes in other libraries' locations of the same names", row.Group))
		}
	} else if row.Modifier != "" || row.Group != "" {
		changes = append(changes, "its item filters were left out, since they do not apply to "+badge.Info().Label)
	}
	return badge, changes, badge.Validate()
}
