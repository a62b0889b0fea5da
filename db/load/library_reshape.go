package load

import (
	"context"
	"fmt"
	"slices"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking"
)

// reshape runs a change that hides or shows a library, or puts it or its contents below a parent, and brings up to
// date what depends on the shape of the tree. It fails if a badge would lose its location group or its list.
func (ed edit) reshape(ctx context.Context, id, parent catalog.LibraryID, change func() error) error {
	affected := append(ed.libraries.tree.Line(id), ed.libraries.tree.Upward(parent)...)
	before, err := ed.brokenBadges(ctx)
	if err != nil {
		return err
	}
	if err := ed.markStale(ctx, ed.libraries.tree.Within(id), affected); err != nil {
		return err
	}
	if err := change(); err != nil {
		return err
	}
	ed.libraries.reshaped = true
	if err := inOrder(ctx, ed.readLibraries, ed.netLoanCounts); err != nil {
		return err
	}
	after, err := ed.brokenBadges(ctx)
	if err != nil {
		return err
	}
	for _, broken := range after {
		if !slices.ContainsFunc(before, func(b brokenBadge) bool { return b.ID == broken.ID }) {
			return catalog.Errorf(catalog.Conflict, "The badge “%s” would be out of reach of its %s. Change or delete the badge first.", broken.Name, broken.lacks)
		}
	}
	return db.QueueBadgesAt(ctx, ed.tx, affected)
}

// markStale lists the records with a copy at some libraries, or a link at some others. A link of the top library's always shows everywhere.
func (ed edit) markStale(ctx context.Context, shelvedAt, linkedAt []catalog.LibraryID) error {
	_, err := ed.tx.ExecContext(ctx, `
		INSERT INTO stale_records
		SELECT record_id, false FROM items WHERE library_id = ANY($1::integer[]) AND NOT withdrawn
		UNION SELECT record_id, false FROM links WHERE library_id = ANY($2::integer[]) AND library_id <> $3`,
		bind.Array(shelvedAt), bind.Array(linkedAt), ed.libraries.top.ID)
	if err != nil {
		return err
	}
	return ed.markPeersStale(ctx)
}

// brokenBadge names a location group or a list that its library cannot use.
type brokenBadge struct {
	catalog.Badge
	lacks string
}

func (ed edit) brokenBadges(ctx context.Context) (broken []brokenBadge, err error) {
	badges, err := db.ReadBadges(ctx, ed.tx)
	if err != nil {
		return nil, err
	}
	groups, err := db.ReadLocationGroups(ctx, ed.tx)
	if err != nil {
		return nil, err
	}
	var lists []catalog.List
	err = ed.tx.SelectContext(ctx, &lists, `SELECT coalesce(library_id, $1) AS library_id, name, imported_as FROM lists`, ed.libraries.top.ID)
	for _, badge := range badges {
		_, hasGroup := ed.groupOf(badge, groups)
		_, hasList := catalog.FindList(lists, ed.libraries.tree, badge.Library, badge.List)
		if badge.LocationGroupFilter != "" && !hasGroup {
			broken = append(broken, brokenBadge{badge, fmt.Sprintf("location group, “%s”", badge.LocationGroupFilter)})
		} else if badge.Parameter == ranking.ListValue && !hasList {
			broken = append(broken, brokenBadge{badge, fmt.Sprintf("list, “%s”", badge.List)})
		}
	}
	return broken, err
}
