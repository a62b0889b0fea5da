package search

import (
	"context"
	"database/sql"
	"math"

	"github.com/RoaringBitmap/roaring/v2"
)

// extent is what is known of a search's matches before any is read.
type extent struct {
	finder *finder
	total  int
	exact  bool
	some   *roaring.Bitmap // all of the matches, or the sampled ones

	few   bool      // every match can be read
	where condition // the quickest way to read them all
}

// measure counts the matches from the lists if they can tell, and otherwise from the sample.
func (s *run) measure(ctx context.Context) (e extent, err error) {
	if e.finder, err = s.finder(ctx); err != nil {
		return e, err
	}
	terms, complete := s.where.indexed()
	if listed, _ := e.finder.answers(terms); listed {
		found, err := e.finder.find(ctx, terms)
		if err != nil {
			return e, err
		}
		e.some = s.where.narrow(found)
		e.total, e.exact, e.where = int(e.some.GetCardinality()), complete, s.where
		if e.few = e.total <= s.engine.tuning.few; e.few {
			e.where = s.where.among(e.some)
		}
		if e.few || e.exact {
			return e, nil
		}
	}

	var packed []byte
	st := &statement{}
	st.text = "SELECT " + packedIDsSQL + " FROM search_documents d WHERE sampled AND " + s.where.sql(&st.Args)
	err = s.each(ctx, st, func(rows *sql.Rows) error { return rows.Scan(&packed) })
	sample := unpackIDs(packed)
	e.some, e.total, e.where, e.few = bitmapOf(sample), len(sample)*sampleRate, s.where, len(sample) <= s.engine.tuning.sample
	return e, err
}

// estimateWorks scales a number of records by how many of them a work has: a
// record that shares its work with n matches, itself included, counts 1/n.
func (s *run) estimateWorks(ctx context.Context, e extent) (int, error) {
	const probes = 64
	st := &statement{}
	st.text = `SELECT coalesce(avg(1.0 / (
			SELECT count(*) FROM search_documents d WHERE work = probe.work AND (` + s.where.sql(&st.Args) + `) IS TRUE)), 1)
		FROM (SELECT work FROM search_documents WHERE ` + inSet(bitmapOf(thin(e.some, probes)), &st.Args) + `) probe`
	var share float64
	err := s.tx.GetContext(ctx, &share, st.text, st.Values()...)
	return int(share * float64(e.total)), err
}

// roughly keeps two significant figures, which is more than a sample knows.
func roughly(n int) int {
	unit := math.Pow(10, max(0, math.Floor(math.Log10(float64(max(n, 1))))-1))
	return int(math.Round(float64(n)/unit) * unit)
}
