// Package search keeps the search index and answers the public catalogue's questions from it.
// It only puts together the work of the packages under internal; docs/architecture.md follows a query through them.
package search

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/singleflight"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search/internal/browse"
	"laurel/db/search/internal/cache"
	"laurel/db/search/internal/groups"
	"laurel/db/search/internal/index"
	"laurel/db/search/internal/indexer"
	"laurel/db/search/internal/popularity"
	"laurel/db/search/internal/records"
	"laurel/db/search/internal/settings"
	"laurel/db/search/internal/source"
)

const (
	// DefaultTimeout is how long a search may take.
	DefaultTimeout = 10 * time.Second

	defaultMaxLag = 30 * time.Second
)

// Engine answers searches. It is safe for any number of goroutines, and holds nothing but caches.
type Engine struct {
	Timeout time.Duration
	// MaxReplicaLag is how far a replica may fall behind the primary and still be used.
	MaxReplicaLag time.Duration
	// OnReplicaLost, if set, hears when a replica that was in use fails or falls behind. They are numbered from 1.
	OnReplicaLost func(number int, cause error)

	primary     *db.Store
	hasReplicas bool
	router      *source.Router
	rebuild     singleflight.Group

	settings   *settings.Cache
	index      *index.Cache
	popularity *popularity.Cache
	lists      *browse.Cache
	groups     *groups.Cache
	shelves    cache.Cache[shelfKey, []catalog.RecordID]

	listShelves    cache.Cache[listShelfKey, listShelf]
	hasAuthorities cache.Cache[string, bool] // by the revision of the index
}

// New makes an engine that reads from the replicas in turn, or from the primary when none of them answers.
func New(primary *db.Store, replicas ...*db.Store) *Engine {
	servers := 1 + len(replicas)
	e := &Engine{
		Timeout: DefaultTimeout, MaxReplicaLag: defaultMaxLag,
		primary: primary, hasReplicas: len(replicas) > 0, router: source.NewRouter(primary, replicas, settings.FingerprintSQL),
		settings: settings.NewCache(servers), index: index.NewCache(servers), popularity: popularity.NewCache(),
		lists: browse.NewCache(), groups: groups.NewCache(),
	}
	e.shelves.Limit, e.hasAuthorities.Limit = shelvesKept, servers
	e.listShelves.Limit = listShelvesKept
	return e
}

// ReplicasInUse counts the replicas that are not behind, and have not failed since they last answered.
func (e *Engine) ReplicasInUse() int { return e.router.ReplicasInUse() }

// State is the small, slow-changing data that every page needs. It is shared, and must not be changed.
type State struct {
	Tree     catalog.Tree // hidden libraries too; patrons see Tree.Public()
	Flags    catalog.Flags
	Badges   []catalog.Badge
	Settings db.Settings
	Lists    []catalog.List // those that are published
	Rules    *catalog.SearchRules

	LocationGroups []catalog.LocationGroup // of public libraries

	// Rebuilding says that the index is from another release. Nothing can be searched until it has been rebuilt.
	Rebuilding bool
}

// InForce lists the badges that apply at a search location.
func (s *State) InForce(library catalog.LibraryID) []catalog.Badge {
	return catalog.InForce(s.Badges, s.Tree, library)
}

// State is the state as it is now, whichever process last changed it.
func (e *Engine) State(ctx context.Context) (*State, error) {
	if !e.hasReplicas {
		fingerprint, err := e.router.Fingerprint(ctx)
		if err != nil {
			return nil, fmt.Errorf("read the catalogue's state: %w", err)
		}
		if state, cached := e.settings.Cached(fingerprint); cached {
			return exported(state), nil
		}
	}
	return readCatalogue(ctx, e, func(_ context.Context, r *reader) (*State, error) { return exported(r.State), nil })
}

func exported(s *settings.State) *State {
	return &State{
		Tree: s.Tree, Flags: s.Flags, Badges: s.Badges, Settings: s.Settings, Lists: s.Lists, Rules: s.Rules,
		LocationGroups: s.LocationGroups, Rebuilding: indexer.Outdated(s.IndexVersion),
	}
}

// reader is one consistent view of the catalogue.
type reader struct {
	*settings.State
	tx      source.Tx
	records records.Reader
	index   *index.Reader // nil under readCatalogue
	engine  *Engine
}

// readCatalogue runs work that needs no index, and so goes on while that is rebuilt.
func readCatalogue[T any](ctx context.Context, e *Engine, work func(context.Context, *reader) (T, error)) (T, error) {
	options := source.Options{Timeout: e.Timeout, MaxLag: e.MaxReplicaLag, OnLost: e.OnReplicaLost}
	return source.Read(ctx, e.router, options, func(ctx context.Context, tx source.Tx) (result T, err error) {
		state, err := e.settings.Current(ctx, tx)
		if err != nil {
			return result, err
		}
		return work(ctx, &reader{State: state, tx: tx, records: records.Reader{Tx: tx, State: state}, engine: e})
	})
}

// read runs work with the index open. It never uses an outdated one.
func read[T any](ctx context.Context, e *Engine, work func(context.Context, *reader) (T, error)) (T, error) {
	withIndex := func(ctx context.Context, r *reader) (result T, err error) {
		if indexer.Outdated(r.IndexVersion) {
			return result, errRebuilding
		}
		if r.index, err = e.index.Open(ctx, r.tx, r.Revision); err != nil {
			return result, err
		}
		return work(ctx, r)
	}
	result, err := readCatalogue(ctx, e, withIndex)
	if errors.Is(err, errRebuilding) && e.awaitRebuild(ctx) {
		return readCatalogue(ctx, e, withIndex)
	}
	return result, err
}

// popularityAt is the popularity that the badges in force at a search location give.
func (r *reader) popularityAt(ctx context.Context, library catalog.LibraryID) (*popularity.Table, error) {
	return r.engine.popularity.Table(ctx, r.tx, r.InForce(library))
}
