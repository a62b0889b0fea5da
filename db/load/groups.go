package load

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lib/pq"

	"laurel/db/catalog"
)

const maxGroupMembers = 100_000

// GroupMember puts a shelving location in a group.
type GroupMember struct {
	Group    string
	Owner    string // library code
	Location string
}

type groupKey struct {
	owner catalog.LibraryID
	name  string // in lower case
}

// GroupMember adds a location to its group. A group that an import names ends up with just the members given.
func (f *File) GroupMember(place int, member GroupMember) error {
	if len(f.members) >= maxGroupMembers {
		return catalog.Errorf(catalog.Invalid, "location groups may have at most %d members in all", maxGroupMembers)
	}
	cause := cmp.Or(checkCode("group", member.Group, true), checkCode("location", member.Location, true),
		checkCode("owner", cmp.Or(member.Owner, f.im.options.Library), true))
	if cause != "" {
		f.Reject(catalog.LocationGroups, place, cause)
	} else {
		f.members = append(f.members, located[GroupMember]{place, member})
	}
	return nil
}

func (f *File) mergeGroups(ctx context.Context) error {
	var keys []groupKey
	groups := map[groupKey][]GroupMember{}
	for _, member := range f.members {
		owner, err := f.LibraryID(ctx, member.value.Owner)
		if err != nil {
			return err
		}
		key := groupKey{owner, strings.ToLower(member.value.Group)}
		if groups[key] == nil {
			keys = append(keys, key)
		}
		groups[key] = append(groups[key], member.value)
	}
	for _, key := range keys {
		if err := f.mergeGroup(ctx, key.owner, groups[key]); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) mergeGroup(ctx context.Context, owner catalog.LibraryID, members []GroupMember) error {
	im, tally, name := f.im, f.Tally(catalog.LocationGroups), members[0].Group
	var id int32
	var stored, locations pq.StringArray
	var edited bool
	err := im.tx.QueryRowContext(ctx, `
		SELECT id, locations, edited FROM location_groups WHERE owner_id = $1 AND lower(name) = lower($2)
		UNION ALL SELECT 0, '{}', true FROM removed_location_groups WHERE owner_id = $1 AND lower(name) = lower($2)
		ORDER BY id DESC LIMIT 1`, owner, name).Scan(&id, &stored, &edited)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	if edited {
		f.Notice(fmt.Sprintf("location group %q was left as staff have it", name))
		tally.Unchanged += len(members)
		return nil
	}
	if slices.Contains(im.kept.groups, id) { // an earlier file began the group
		locations = slices.Clone(stored)
	}
	added := 0
	for _, member := range members {
		if !slices.Contains(locations, member.Location) {
			locations = append(locations, member.Location)
			if !slices.Contains(stored, member.Location) {
				added++
			}
		}
	}
	tally.Added, tally.Unchanged = tally.Added+added, tally.Unchanged+len(members)-added
	tally.Removed += len(stored) + added - len(locations)
	slices.Sort(locations)
	if !slices.Equal(locations, stored) {
		err = im.tx.GetContext(ctx, &id, `
			INSERT INTO location_groups (owner_id, name, locations) VALUES ($1, $2, $3)
			ON CONFLICT (owner_id, lower(name)) DO UPDATE SET locations = excluded.locations RETURNING id`, owner, name, locations)
	}
	im.kept.groups = append(im.kept.groups, id)
	return err
}
