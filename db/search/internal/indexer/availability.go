package indexer

import (
	"bytes"
	"context"

	"github.com/bits-and-blooms/bitset"
	"github.com/jmoiron/sqlx"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
)

// availability gathers an import's changes to search_availability. It is kept
// out of the postings because it changes daily, and a segment is never edited.
type availability struct {
	changed bitset.BitSet                        // records
	now     map[catalog.LibraryID]*bitset.BitSet // those of them that each library has available
}

func (a *availability) set(record catalog.RecordID, libraries []catalog.LibraryID) {
	a.changed.Set(uint(record))
	for _, library := range libraries {
		a.at(library).Set(uint(record))
	}
}

func (a *availability) at(library catalog.LibraryID) *bitset.BitSet {
	if a.now == nil {
		a.now = map[catalog.LibraryID]*bitset.BitSet{}
	}
	if a.now[library] == nil {
		a.now[library] = bitset.New(0)
	}
	return a.now[library]
}

func (a *availability) write(ctx context.Context, tx *sqlx.Tx) error {
	if a.changed.None() {
		return nil
	}
	rows, err := tx.QueryContext(ctx, `SELECT library_id, records FROM search_availability`)
	if err != nil {
		return err
	}
	err = db.EachRow(rows, func() error {
		var library catalog.LibraryID
		var stored []byte
		if err := rows.Scan(&library, &stored); err != nil {
			return err
		}
		records := a.at(library)
		records.InPlaceUnion(postings.UnpackSet(stored).Difference(&a.changed))
		if bytes.Equal(postings.PackSet(records), stored) {
			delete(a.now, library)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for library, records := range a.now {
		_, err := tx.ExecContext(ctx, `
			INSERT INTO search_availability VALUES ($1, $2) ON CONFLICT (library_id) DO UPDATE SET records = excluded.records`,
			library, postings.PackSet(records))
		if err != nil {
			return err
		}
	}
	return nil
}
