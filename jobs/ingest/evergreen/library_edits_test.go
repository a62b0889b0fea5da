package evergreen_test

import (
	"errors"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
)

func TestASyncRespectsStaffsEditsToLibraries(t *testing.T) {
	p := smallPair(t)
	p.sync()
	ctx, editor := t.Context(), load.Editor{Store: p.Store, Now: time.Now}
	tree, err := p.Store.Libraries(ctx)
	check(t, err)
	east, _ := tree.ByCode("EAST")
	west, _ := tree.ByCode("WEST")
	groups, err := p.Store.LocationGroups(ctx, tree.Top().ID)
	check(t, err)
	main, _ := catalog.FindLocationGroup(groups, "Main")
	main.Locations, main.Edited = []string{"Attic"}, true
	check(t, errors.Join(
		editor.EditLibrary(ctx, east.ID, func(l *catalog.Library) { l.Name, l.Parent = "Ours", tree.Top().ID }),
		editor.MergeLibrary(ctx, west.ID, east.ID), editor.SaveGroup(ctx, main)))

	p.change(`UPDATE actor.org_unit SET shortname = 'WEST2', name = 'Theirs' WHERE id = 4; UPDATE actor.org_unit SET name = 'Orient' WHERE id = 3;
		DELETE FROM asset.copy_location_group WHERE name = 'Main'; UPDATE asset.copy SET circ_lib = 4`)
	for range 2 {
		if report := p.sync(); report.Rejected() > 0 {
			t.Errorf("rejected %v", report.Rejects)
		}
		p.expect(`SELECT l.code, l.name, p.code FROM libraries l JOIN libraries p ON p.id = l.parent_id WHERE l.merged_into IS NULL`,
			"(EAST,Ours,CONS)", "(SYS,System,CONS)")
		p.expect(`SELECT DISTINCT code FROM libraries WHERE id IN (SELECT library_id FROM items UNION SELECT library_id FROM loans)`, "(EAST)")
		p.expect(`SELECT count(*) FROM loans`, "(3)")
		p.expect(`SELECT locations FROM location_groups WHERE name = 'Main'`, "({Attic})")
	}
}
