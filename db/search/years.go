package search

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"
)

const lastYear = 9999

// years is a range of publication years, with both its ends.
type years struct{ from, to int }

func (s *run) limitYears(from, to int) {
	if s.years == nil {
		s.years = &years{1, lastYear}
	}
	s.years.from, s.years.to = min(max(s.years.from, from), lastYear+1), max(min(s.years.to, to), 0)
}

// published finds the records of those years, which lie together when the newest come first.
func (r *reader) published(ctx context.Context, y years) (*roaring.Bitmap, error) {
	d, err := r.directory(ctx)
	if err != nil {
		return nil, err
	}
	var ends [2]int
	for i, newest := range []int{y.to, y.from - 1} {
		st := &statement{}
		st.text = `(SELECT record_id FROM search_documents WHERE year <= ` + st.Int(newest) + newestFirst + ` LIMIT 1) first`
		first, err := r.recordsFrom(ctx, st)
		if err != nil {
			return nil, err
		}
		if ends[i] = len(d.newestFirst); !first.IsEmpty() {
			ends[i] = int(d.ages[first.Minimum()])
		}
	}
	return bitmapOf(d.newestFirst[ends[0]:max(ends[0], ends[1])]), nil
}
