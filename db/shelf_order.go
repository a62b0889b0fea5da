package db

import (
	"context"
	"strconv"
	"strings"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

const auditShelves catalog.AuditKind = "Shelves"

// shelfOrderSetting names the setting that holds a library's shelves, with spaces between their ids.
func shelfOrderSetting(library catalog.LibraryID) string {
	return "shelf_order:" + strconv.Itoa(int(library))
}

// ShelfOrder is the order of a library's home page, and the library that set it: itself, the nearest
// above, or its sole branch. That is 0 if none has.
func (s Settings) ShelfOrder(tree catalog.Tree, library catalog.LibraryID) (order []catalog.ShelfID, setBy catalog.LibraryID) {
	for _, id := range append(tree.Upward(library), tree.Narrowest(library)) {
		for shelf := range strings.FieldsSeq(s[shelfOrderSetting(id)]) {
			order = append(order, catalog.ShelfID(shelf))
		}
		if len(order) > 0 {
			return order, id
		}
	}
	return nil, 0
}

// SetShelfOrder stores a library's own order, which takes the place of the one shown before. With no shelves, the library has no order of its own.
func (s settingsStore) SetShelfOrder(ctx context.Context, library catalog.Library, before, after []catalog.HomeShelf) error {
	describe := func(shelves []catalog.HomeShelf) (ids, names string) {
		var idList, nameList []string
		for _, shelf := range shelves {
			idList, nameList = append(idList, string(shelf.ID())), append(nameList, shelf.Name())
		}
		return strings.Join(idList, " "), strings.Join(nameList, "; ")
	}
	_, from := describe(before)
	order, to := describe(after)
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		if err := putSetting(ctx, tx, shelfOrderSetting(library.ID), order); err != nil {
			return err
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{
			Kind: auditShelves, Subject: library.Name + " (" + library.Code + ")", Action: "changed", Changes: catalog.Differences{{Field: "Order", From: from, To: to}},
		})
	})
}
