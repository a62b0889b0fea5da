package index

import (
	"context"
	"database/sql"
	"slices"
	"unicode/utf8"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/topk"
	"laurel/ranking"
)

// Ranks gives each record's rank under a sort, by its id. A sort that goes by
// relevance has the ranks that settle its ties, which are those of the newest first.
func (r *Reader) Ranks(ctx context.Context, sort ranking.Sort) ([]uint32, error) {
	if ByRelevance(sort) {
		sort = ranking.ByNewest
	}
	return r.ranks.Load(ctx, r.tx.Server(), sort, func() ([]uint32, int, error) {
		order, err := r.order(ctx, sort)
		ranks := make([]uint32, len(r.locations))
		for rank, record := range order {
			ranks[record] = uint32(rank)
		}
		return ranks, 1, err
	})
}

// ByRelevance reports whether relevance has a part in the sort.
func ByRelevance(sort ranking.Sort) bool {
	return sort == ranking.ByRelevance || sort == ranking.ByAdjusted || sort == ranking.ByPopularity
}

func (r *Reader) order(ctx context.Context, sort ranking.Sort) ([]catalog.RecordID, error) {
	if sort != ranking.ByOldest {
		packed, err := r.tx.Bytes(ctx, `SELECT records FROM search_orders WHERE sort = $1`, string(sort))
		return postings.Unpack[catalog.RecordID](packed), err
	}
	// The years come in reverse, and each keeps its own order.
	newest, err := r.order(ctx, ranking.ByNewest)
	var oldest, undated []catalog.RecordID
	for end := len(newest); end > 0; {
		year, begin := r.years[newest[end-1]], end
		for begin > 0 && r.years[newest[begin-1]] == year {
			begin--
		}
		if year == 0 {
			undated = newest[begin:end]
		} else {
			oldest = append(oldest, newest[begin:end]...)
		}
		end = begin
	}
	return slices.Concat(oldest, undated), err
}

// filedSQL finds the first and last record that is filed between two keys.
func filedSQL(key string) string {
	between := `SELECT record_id FROM search_documents WHERE ` + key + ` >= $1 AND ` + key + ` < $2 ORDER BY ` + key
	return `SELECT (` + between + `, year DESC, code LIMIT 1), (` + between + ` DESC, year, code DESC LIMIT 1)`
}

// FiledUnder is the records whose title or author, as the sort says, is filed under a prefix.
func (r *Reader) FiledUnder(ctx context.Context, sort ranking.Sort, prefix string) (*bitset.BitSet, error) {
	query := filedSQL("title_key")
	if sort == ranking.ByAuthor {
		query = filedSQL("author_key")
	}
	var first, last sql.NullInt32
	filed := r.newSet()
	err := r.tx.Each(ctx, query, func(rows *sql.Rows) error { return rows.Scan(&first, &last) }, prefix, prefix+string(utf8.MaxRune))
	if err != nil || !first.Valid {
		return filed, err
	}
	ranks, err := r.Ranks(ctx, sort)
	if err != nil {
		return nil, err
	}
	from, to := ranks[first.Int32], ranks[last.Int32]
	for record, rank := range ranks {
		if rank-from <= to-from { // unsigned, so this tests both ends
			filed.Set(uint(record))
		}
	}
	return filed, nil
}

// Works says which records are of one work.
func (r *Reader) Works(ctx context.Context) (*topk.Works, error) {
	return r.works.Load(ctx, r.tx.Server(), struct{}{}, func() (*topk.Works, int, error) {
		works := &topk.Works{Next: make([]catalog.RecordID, len(r.locations)), First: make([]catalog.RecordID, len(r.locations))}
		firstOf, seg := map[int64]catalog.RecordID{}, 0
		err := r.tx.Each(ctx, `SELECT works FROM search_segments ORDER BY id`, func(rows *sql.Rows) error {
			var packed sql.RawBytes
			if err := rows.Scan(&packed); err != nil {
				return err
			}
			keys := postings.Unpack[int64](packed)
			for doc := range r.live[seg].All() {
				record := r.segments[seg].Records[doc]
				first, known := firstOf[keys[doc]]
				if !known {
					first, firstOf[keys[doc]], works.Next[record] = record, record, record
				}
				works.First[record] = first
				works.Next[record], works.Next[first] = works.Next[first], record
			}
			seg++
			return nil
		})
		return works, 1, err
	})
}

// Available is the records that have a copy on the shelf at a search location, or a link.
func (r *Reader) Available(ctx context.Context, library catalog.LibraryID) (*bitset.BitSet, error) {
	available := r.newSet()
	err := r.tx.Each(ctx, `SELECT records FROM search_availability WHERE library_id IN ($1, $2)`, func(rows *sql.Rows) error {
		var packed sql.RawBytes
		err := rows.Scan(&packed)
		available.InPlaceUnion(postings.UnpackSet(packed))
		return err
	}, postings.Everywhere, library)
	return available, err
}
