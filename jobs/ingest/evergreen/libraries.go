package evergreen

import (
	"context"
	"fmt"

	"laurel/db/catalog"
	"laurel/db/load"
)

// unitsQuery lists the organisational units. Unless $1, hiding one hides those
// below it; but hiding the top does not hide the whole catalogue.
const unitsQuery = `
	WITH RECURSIVE hidden AS (
		SELECT id FROM actor.org_unit WHERE NOT opac_visible AND parent_ou IS NOT NULL
		UNION SELECT u.id FROM actor.org_unit u JOIN hidden h ON u.parent_ou = h.id WHERE NOT $1::boolean
	)
	SELECT u.id, btrim(u.shortname) AS code, u.name, coalesce(btrim(p.shortname), '') AS parent, u.id IN (SELECT id FROM hidden) AS hidden
	FROM actor.org_unit u LEFT JOIN actor.org_unit p ON p.id = u.parent_ou ORDER BY u.id`

type unit struct {
	ID                 int64
	Code, Name, Parent string
	Hidden             bool
}

func (s *session) syncLibraries(ctx context.Context) error {
	_, apart := s.flags[visibilityFlag]
	units, err := read[unit](ctx, s.from, unitsQuery, apart)
	if err != nil {
		return err
	}
	if len(units) == 0 {
		return catalog.Errorf(catalog.Invalid, "this Evergreen database has no libraries; is it the right one?")
	}
	var ids []int64
	var codes []string
	for _, u := range units {
		ids, codes = append(ids, u.ID), append(codes, u.Code)
	}
	gone, err := s.state.FollowLibraries(ctx, ids, codes)
	if err != nil {
		return err
	}
	for _, code := range gone {
		s.im.Notice(fmt.Sprintf("library %s is no longer in Evergreen, and has been hidden", code))
		units = append(units, unit{Code: code, Hidden: true})
	}
	err = s.im.File(ctx, input("actor.org_unit", catalog.Libraries), func(f *load.File) error {
		return each(putUnit)(ctx, f, units)
	})
	if err != nil {
		return err
	}
	return s.state.RememberLibraries(ctx, ids, codes)
}

func putUnit(_ context.Context, f *load.File, u unit) error {
	return f.Library(int(u.ID), load.Library{Code: u.Code, Name: u.Name, Parent: u.Parent, Hidden: &u.Hidden})
}

const membersQuery = `
	SELECT m.id, g.name AS "group", btrim(o.shortname) AS owner, l.name AS location
	FROM asset.copy_location_group_map m JOIN asset.copy_location_group g ON g.id = m.lgroup
	JOIN asset.copy_location l ON l.id = m.location JOIN actor.org_unit o ON o.id = g.owner
	WHERE NOT l.deleted ORDER BY m.id`

type member struct {
	ID int
	load.GroupMember
}

func (s *session) syncGroups(ctx context.Context) error {
	members, err := read[member](ctx, s.from, membersQuery)
	if err != nil {
		return err
	}
	err = s.im.File(ctx, input("asset.copy_location_group_map", catalog.LocationGroups), func(f *load.File) error {
		return each(func(_ context.Context, f *load.File, m member) error { return f.GroupMember(m.ID, m.GroupMember) })(ctx, f, members)
	})
	if err != nil {
		return err
	}
	removed, err := s.state.FollowGroups(ctx)
	if removed > 0 {
		s.im.Notice(fmt.Sprintf("location groups removed, as they are gone or empty in Evergreen: %d", removed))
	}
	return err
}
