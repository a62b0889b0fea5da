// Package settings caches the small, slow-changing data that every page needs.
package settings

import (
	"context"
	"database/sql"
	"slices"

	"github.com/jmoiron/sqlx"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search/internal/cache"
	"laurel/db/search/internal/source"
)

// State is the data at one moment. It is shared, and must not be changed.
type State struct {
	Tree     catalog.Tree // hidden libraries too
	Flags    catalog.Flags
	Badges   []catalog.Badge
	Settings db.Settings
	// A change to either of these also changes a setting, so the fingerprint need not read their tables.
	Lists []catalog.List // those that are published
	Rules *catalog.SearchRules

	LocationGroups []catalog.LocationGroup // of public libraries

	Fingerprint  string        // changes with any of these, and with any import that changes what a search finds
	Revision     string        // of the search index's segments
	Generation   int64         // rises with any import that changes a record or its copies
	IndexVersion sql.NullInt32 // null while there has been nothing to index

	public []catalog.LibraryID
}

// Cache keeps a State for each server, since a replica may be behind the others.
type Cache struct{ states cache.Cache[string, *State] }

// NewCache makes a cache for so many servers.
func NewCache(servers int) *Cache { return &Cache{cache.Cache[string, *State]{Limit: servers}} }

// FingerprintSQL changes with any write to the tables that State is read from:
// xmin is the transaction that wrote a row. Writers need not know that there is a cache.
const FingerprintSQL = `md5(concat_ws('/',
	(SELECT string_agg(xmin::text, ',') FROM libraries), (SELECT string_agg(xmin::text, ',') FROM settings),
	(SELECT string_agg(xmin::text, ',') FROM badges), (SELECT string_agg(xmin::text, ',') FROM location_groups),
	(SELECT string_agg(xmin::text, ',') FROM search_generation)))`

// Cached gives the state with that fingerprint if it is cached, as it nearly always is.
func (c *Cache) Cached(fingerprint string) (state *State, cached bool) {
	return c.states.Get(fingerprint)
}

// Current is the state as the transaction sees it.
func (c *Cache) Current(ctx context.Context, tx source.Tx) (*State, error) {
	return c.states.Load(ctx, tx.Server(), tx.Fingerprint, func() (*State, int, error) {
		state := &State{Fingerprint: tx.Fingerprint}
		return state, 1, state.read(ctx, tx.Tx)
	})
}

func (s *State) read(ctx context.Context, tx *sqlx.Tx) (err error) {
	if err := tx.QueryRowContext(ctx, `SELECT revision, generation, index_version FROM search_generation`).Scan(&s.Revision, &s.Generation, &s.IndexVersion); err != nil {
		return err
	}
	if s.Tree, err = db.ReadLibraries(ctx, tx); err != nil {
		return err
	}
	s.public = s.Tree.Public().IDs()
	if s.LocationGroups, err = db.ReadLocationGroups(ctx, tx); err != nil {
		return err
	}
	s.LocationGroups = slices.DeleteFunc(s.LocationGroups, func(g catalog.LocationGroup) bool { return !slices.Contains(s.public, g.Owner) })
	if s.Badges, err = db.ReadBadges(ctx, tx); err != nil {
		return err
	}
	if s.Settings, err = db.ReadSettings(ctx, tx); err != nil {
		return err
	}
	if s.Lists, err = db.ReadPublishedLists(ctx, tx); err != nil {
		return err
	}
	rules, err := db.ReadSearchRules(ctx, tx)
	if err != nil {
		return err
	}
	s.Rules = catalog.NewSearchRules(rules)
	s.Flags, err = s.Settings.Flags()
	return err
}

// InForce lists the badges that apply at a search location.
func (s *State) InForce(library catalog.LibraryID) []catalog.Badge {
	return catalog.InForce(s.Badges, s.Tree, library)
}

// Location checks a search location, taking 0 for the top.
func (s *State) Location(id catalog.LibraryID) (catalog.LibraryID, error) {
	if id == 0 {
		return s.Tree.Top().ID, nil
	}
	if _, ok := s.Tree.Get(id); !ok {
		return 0, catalog.Errorf(catalog.NotFound, "There is no such library.")
	}
	return id, nil
}

// Public drops the libraries that are hidden from patrons.
func (s *State) Public(ids []catalog.LibraryID) []catalog.LibraryID {
	return slices.DeleteFunc(ids, func(id catalog.LibraryID) bool { return !slices.Contains(s.public, id) })
}
