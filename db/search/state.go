package search

import (
	"context"
	"fmt"
	"sync"

	"github.com/jmoiron/sqlx"

	"laurel/db"
	"laurel/db/catalog"
)

// State is the small, slow-changing data that every page needs. It is shared, and must not be changed.
type State struct {
	Tree     catalog.Tree // hidden libraries too; patrons see Tree.Public()
	Flags    catalog.Flags
	Badges   []catalog.Badge
	Settings db.Settings

	fingerprint string
	edition     string   // of the search rows
	shelves     sync.Map // shelfKey to []*entry
}

// InForce lists the badges that apply at a search location.
func (s *State) InForce(library catalog.LibraryID) []catalog.Badge {
	return catalog.InForce(s.Badges, s.Tree, library)
}

// State is the state as it is now, whichever process last changed it.
func (e *Engine) State(ctx context.Context) (*State, error) {
	if len(e.replicas) == 0 {
		// Nothing has changed, nearly always, and one statement can tell.
		var fingerprint string
		if err := e.primary.store.Pool().GetContext(ctx, &fingerprint, `SELECT `+fingerprintSQL); err != nil {
			return nil, fmt.Errorf("read the catalogue's state: %w", err)
		}
		if state := e.state.Load(); state != nil && state.fingerprint == fingerprint {
			return state, nil
		}
	}
	return read(ctx, e, func(_ context.Context, r *reader) (*State, error) { return r.State, nil })
}

// fingerprintSQL changes with any write to the tables that State is read from:
// xmin is the transaction that wrote a row. Writers need not know that there is a cache.
const fingerprintSQL = `md5(concat_ws('/',
	(SELECT string_agg(xmin::text, ',') FROM libraries), (SELECT string_agg(xmin::text, ',') FROM settings),
	(SELECT string_agg(xmin::text, ',') FROM badges), (SELECT string_agg(xmin::text, ',') FROM search_generation)))`

// currentState also prepares the transaction. Searches are short and many, so
// they gain nothing from parallel workers or compilation; and the planner, which
// cannot estimate a combination of words, must not gamble on reading the whole table.
func (e *Engine) currentState(ctx context.Context, tx *sqlx.Tx) (*State, error) {
	var fingerprint string
	err := tx.GetContext(ctx, &fingerprint, fmt.Sprintf(`
		SET LOCAL statement_timeout = %d; SET LOCAL jit = off; SET LOCAL max_parallel_workers_per_gather = 0;
		SET LOCAL enable_seqscan = off; SET LOCAL work_mem = '64MB';
		SELECT `, e.Timeout.Milliseconds())+fingerprintSQL)
	if err != nil {
		return nil, err
	}
	if state := e.state.Load(); state != nil && state.fingerprint == fingerprint {
		return state, nil
	}
	state := &State{fingerprint: fingerprint}
	if err := tx.GetContext(ctx, &state.edition, `SELECT edition FROM search_generation`); err != nil {
		return nil, err
	}
	if state.Tree, err = db.ReadLibraries(ctx, tx); err != nil {
		return nil, err
	}
	if state.Badges, err = db.ReadBadges(ctx, tx); err != nil {
		return nil, err
	}
	if state.Settings, err = db.ReadSettings(ctx, tx); err != nil {
		return nil, err
	}
	if state.Flags, err = state.Settings.Flags(); err != nil {
		return nil, err
	}
	e.state.Store(state)
	return state, nil
}

// location checks a search location, taking 0 for the top.
func (s *State) location(id catalog.LibraryID) (catalog.Library, error) {
	if id == 0 {
		return s.Tree.Top(), nil
	}
	library, ok := s.Tree.Get(id)
	if !ok {
		return library, catalog.Errorf(catalog.NotFound, "There is no such library.")
	}
	return library, nil
}
