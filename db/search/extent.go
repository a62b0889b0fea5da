package search

import (
	"context"
	"math"

	"github.com/RoaringBitmap/roaring/v2"
)

// extent is what is known of a search's matches before any is read.
type extent struct {
	finder *finder
	terms  tsquery // what every match has
	// candidates has every match. If the terms are listed, it has only records with those terms.
	candidates *roaring.Bitmap
	listed     bool

	total int
	exact bool
	some  *roaring.Bitmap // all of the matches, or a fair sample

	few   bool      // every match can be read
	where condition // the quickest way to read them all
}

// probes is how many of a large set of records are read to speak for all of it.
const probes = 800

// measure counts the matches from the lists if they can tell, and otherwise estimates them.
func (s *run) measure(ctx context.Context) (e extent, err error) {
	if e.finder, err = s.finder(ctx); err != nil {
		return e, err
	}
	e.where, e.candidates = s.where, s.where.narrow(e.finder.records)
	var complete bool
	e.terms, complete = s.where.indexed()
	if e.listed, _ = e.finder.answers(e.terms); e.listed {
		if e.candidates, err = e.finder.findWithin(ctx, s.where, e.terms); err != nil {
			return e, err
		}
		e.some, e.total, e.exact = e.candidates, int(e.candidates.GetCardinality()), complete
		switch {
		case e.total <= s.engine.tuning.few:
			e.few, e.where = true, s.where.among(e.some)
			return e, nil
		case e.exact:
			return e, nil
		case e.total > probes*sampleRate: // testing some is less work than the sample, and will do unless few match
			if e.some, err = s.matching(ctx, s.where.among(thin(e.some, probes))); err != nil || e.some.GetCardinality() >= probes/4 {
				e.total = e.total * int(e.some.GetCardinality()) / probes
				return e, err
			}
		}
	}
	inSample := s.where
	inSample.sampled = true
	e.some, err = s.matching(ctx, inSample)
	sampled := int(e.some.GetCardinality())
	e.total, e.few = sampled*sampleRate, sampled <= s.engine.tuning.sample
	return e, err
}

func (s *run) matching(ctx context.Context, where condition) (*roaring.Bitmap, error) {
	st := &statement{}
	st.text = "search_documents d WHERE " + where.sql(&st.Args)
	return s.recordsFrom(ctx, st)
}

// estimateWorks scales a number of records by how many of them a work has: a
// record that shares its work with n matches, itself included, counts 1/n.
func (s *run) estimateWorks(ctx context.Context, e extent) (int, error) {
	const works = 64
	st := &statement{}
	st.text = `SELECT coalesce(avg(1.0 / (
			SELECT count(*) FROM search_documents d WHERE work = probe.work AND ` + opaque(s.where.sql(&st.Args)) + `)), 1)
		FROM (SELECT work FROM search_documents WHERE ` + inSet(thin(e.some, works), &st.Args) + `) probe`
	var share float64
	err := s.tx.GetContext(ctx, &share, st.text, st.Values()...)
	return int(share * float64(e.total)), err
}

// roughly keeps two significant figures, which is more than a sample knows.
func roughly(n int) int {
	unit := math.Pow(10, max(0, math.Floor(math.Log10(float64(max(n, 1))))-1))
	return int(math.Round(float64(n)/unit) * unit)
}
