package load

import (
	"context"
	"slices"
	"strings"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/ranking"
)

var errNoGroup = catalog.Errorf(catalog.NotFound, "There is no such location group.")

// SaveGroup adds a location group if its ID is 0, and otherwise replaces the name, locations and Edited of the
// stored one. The badges that use it follow. The error is ranking.Problems for faulty fields.
func (e Editor) SaveGroup(ctx context.Context, group catalog.LocationGroup) error {
	group.Locations = slices.Compact(slices.Sorted(slices.Values(group.Locations)))
	if problems := group.Problems(); len(problems) > 0 {
		return problems
	}
	return e.change(ctx, func(ed edit) (entry catalog.AuditEntry, err error) {
		groups, err := db.ReadLocationGroups(ctx, ed.tx)
		if err != nil {
			return entry, err
		}
		var old catalog.LocationGroup
		if group.ID != 0 {
			if old, err = groupWithID(groups, group.ID); err != nil {
				return entry, err
			}
			group.Owner = old.Owner
		}
		if _, found := ed.libraries.tree.Get(group.Owner); !found {
			return entry, errNoLibrary
		}
		if slices.ContainsFunc(groups, func(g catalog.LocationGroup) bool {
			return g.ID != group.ID && g.Owner == group.Owner && strings.EqualFold(g.Name, group.Name)
		}) {
			return entry, ranking.Problems{{Field: "name", Message: "the library already has a group of that name"}}
		}
		users, err := ed.badgesUsing(ctx, groups, group.ID)
		if err != nil {
			return entry, err
		}
		if err := ed.writeGroup(ctx, old, group); err != nil {
			return entry, err
		}
		return ed.groupEntry(old, group), ed.followGroup(ctx, group, users)
	})
}

func (ed edit) writeGroup(ctx context.Context, old, group catalog.LocationGroup) error {
	if old.ID != 0 && !strings.EqualFold(old.Name, group.Name) {
		if err := ed.retireGroupName(ctx, old); err != nil {
			return err
		}
	}
	statement := `UPDATE location_groups SET name = $2, locations = $3, edited = $4 WHERE id = $5`
	if old.ID == 0 {
		statement = `INSERT INTO location_groups (owner_id, name, locations, edited) SELECT $1, $2, $3, $4 WHERE $5 = 0`
	}
	_, err := ed.tx.ExecContext(ctx, `WITH revived AS (DELETE FROM removed_location_groups WHERE owner_id = $1 AND lower(name) = lower($2)) `+statement,
		group.Owner, group.Name, pq.StringArray(group.Locations), group.Edited, group.ID)
	return err
}

func (ed edit) retireGroupName(ctx context.Context, group catalog.LocationGroup) error {
	_, err := ed.tx.ExecContext(ctx, `INSERT INTO removed_location_groups VALUES ($1, $2)`, group.Owner, group.Name)
	return err
}

// followGroup gives a group's badges its name, and has them recalculated.
func (ed edit) followGroup(ctx context.Context, group catalog.LocationGroup, badges []catalog.Badge) error {
	var libraries []catalog.LibraryID
	for _, badge := range badges {
		badge.LocationGroupFilter, libraries = group.Name, append(libraries, badge.Library)
		if _, err := db.PutBadge(ctx, ed.tx, badge.Badge); err != nil {
			return err
		}
	}
	return db.QueueBadgesAt(ctx, ed.tx, libraries)
}

// DeleteGroup removes a location group that no badge uses.
func (e Editor) DeleteGroup(ctx context.Context, id catalog.LocationGroupID) error {
	return e.change(ctx, func(ed edit) (entry catalog.AuditEntry, err error) {
		groups, err := db.ReadLocationGroups(ctx, ed.tx)
		if err != nil {
			return entry, err
		}
		group, err := groupWithID(groups, id)
		if err != nil {
			return entry, err
		}
		users, err := ed.badgesUsing(ctx, groups, id)
		if err != nil {
			return entry, err
		}
		if len(users) > 0 {
			return entry, catalog.Errorf(catalog.Conflict, "The badge “%s” uses this group. Change or delete the badge first.", users[0].Name)
		}
		if _, err := ed.tx.ExecContext(ctx, `DELETE FROM location_groups WHERE id = $1`, id); err != nil {
			return entry, err
		}
		return ed.groupEntry(group, catalog.LocationGroup{}), ed.retireGroupName(ctx, group)
	})
}

func groupWithID(groups []catalog.LocationGroup, id catalog.LocationGroupID) (catalog.LocationGroup, error) {
	i := slices.IndexFunc(groups, func(g catalog.LocationGroup) bool { return g.ID == id })
	if i < 0 {
		return catalog.LocationGroup{}, errNoGroup
	}
	return groups[i], nil
}

func (ed edit) groupEntry(old, group catalog.LocationGroup) catalog.AuditEntry {
	named, action := group, "changed"
	if old.ID == 0 {
		action = "added"
	} else if group.ID == 0 {
		named, action = old, "deleted"
	}
	owner, _ := ed.libraries.tree.Get(named.Owner)
	kept := map[bool]string{true: "yes"}
	entry := catalog.AuditEntry{Kind: catalog.AuditLocationGroup, Subject: named.Name + " (" + owner.Code + ")", Action: action}
	entry.Changes.Note("Name", old.Name, group.Name)
	entry.Changes.Note("Locations", strings.Join(old.Locations, "; "), strings.Join(group.Locations, "; "))
	entry.Changes.Note("Kept from imports", kept[old.Edited], kept[group.Edited])
	if len(entry.Changes) == 0 {
		return catalog.AuditEntry{}
	}
	return entry
}

// badgesUsing lists the badges whose filter names the group with an id.
func (ed edit) badgesUsing(ctx context.Context, groups []catalog.LocationGroup, id catalog.LocationGroupID) ([]catalog.Badge, error) {
	badges, err := db.ReadBadges(ctx, ed.tx)
	return slices.DeleteFunc(badges, func(b catalog.Badge) bool {
		group, found := ed.groupOf(b, groups)
		return !found || group.ID != id
	}), err
}

func (ed edit) groupOf(badge catalog.Badge, groups []catalog.LocationGroup) (catalog.LocationGroup, bool) {
	return catalog.FindLocationGroup(catalog.GroupsInReach(groups, ed.libraries.tree, badge.Library), badge.LocationGroupFilter)
}
