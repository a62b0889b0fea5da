package index

import "laurel/db/catalog"

// Segment identifies a segment and its documents, for what is stored beside its postings.
type Segment struct {
	ID      int32
	Token   string             // unique even across restores, so it can key a cache
	Records []catalog.RecordID // by document; 0 for a deleted one
}

// Segments lists the segments. The caller must not change their records.
func (r *Reader) Segments() []Segment {
	segments := make([]Segment, len(r.segments))
	for i, seg := range r.segments {
		segments[i] = Segment{r.segmentIDs[i], seg.token, seg.records}
	}
	return segments
}
