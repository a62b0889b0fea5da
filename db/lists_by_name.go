package db

import (
	"context"

	"laurel/db/catalog"
)

// The methods in this file name a list of the top library, as an import does.

// AddToList is RateTitle by a list's name. A new name starts a list.
func (s listStore) AddToList(ctx context.Context, recordCode string, entry catalog.ListEntry) error {
	if _, err := liveRecord(ctx, s.pool, recordCode); err != nil {
		return err
	}
	list, err := s.topList(ctx, entry.List)
	if catalog.KindOf(err) == catalog.NotFound {
		list, err = s.SaveList(ctx, list)
	}
	if err != nil {
		return err
	}
	return s.RateTitle(ctx, list.ID, recordCode, entry)
}

// RemoveFromList is RemoveTitle by a list's name, for every entry that staff made.
func (s listStore) RemoveFromList(ctx context.Context, recordCode, list string) error {
	return s.ifTopList(ctx, list, func(id catalog.ListID) error { return s.RemoveTitle(ctx, id, recordCode, false) })
}

// WithdrawFromList is RemoveTitle by a list's name, for the acting user's entry.
func (s listStore) WithdrawFromList(ctx context.Context, recordCode, list string) error {
	return s.ifTopList(ctx, list, func(id catalog.ListID) error { return s.RemoveTitle(ctx, id, recordCode, true) })
}

// ListedRecords is ListTitles by a list's name.
func (s listStore) ListedRecords(ctx context.Context, list string, offset, limit int) (records []catalog.ListedRecord, err error) {
	err = s.ifTopList(ctx, list, func(id catalog.ListID) error {
		records, err = s.ListTitles(ctx, id, offset, limit)
		return err
	})
	return records, err
}

// DeleteList is RemoveList by a list's name.
func (s listStore) DeleteList(ctx context.Context, list string) error {
	found, err := s.topList(ctx, list)
	if err != nil {
		return err
	}
	return s.RemoveList(ctx, found.ID)
}

// ifTopList does nothing if there is no such list.
func (s listStore) ifTopList(ctx context.Context, name string, use func(catalog.ListID) error) error {
	list, err := s.topList(ctx, name)
	if catalog.KindOf(err) == catalog.NotFound {
		return nil
	}
	if err != nil {
		return err
	}
	return use(list.ID)
}

// topList gives a list that is ready to save along with its NotFound error.
func (s listStore) topList(ctx context.Context, name string) (catalog.List, error) {
	tree, err := ReadLibraries(ctx, s.pool)
	if err != nil {
		return catalog.List{}, err
	}
	lists, err := readLists(ctx, s.pool)
	if err != nil {
		return catalog.List{}, err
	}
	if list, found := catalog.FindList(lists, tree, tree.Top().ID, name); found {
		return list, nil
	}
	return catalog.List{Library: tree.Top().ID, Name: name}, catalog.Errorf(catalog.NotFound, "there is no list called %q", name)
}
