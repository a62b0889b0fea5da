package indexer

import (
	"context"
	"database/sql"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
	"laurel/db/internal/copyin"
	"laurel/db/search/internal/browse"
	"laurel/db/search/internal/postings"
	"laurel/ranking/query"
)

// maxSegmentBytes ends a segment of very long records early, to bound memory.
const maxSegmentBytes = 128 << 20

// segment is a row of search_segments, with its postings.
type segment struct {
	records  []catalog.RecordID
	years    []int16
	works    []int64
	postings []postings.Row
	lists    browse.Lists
}

// segmentBuilder gathers documents into segments. It is for one goroutine.
type segmentBuilder struct {
	segment
	inverter postings.Builder
	filer    browse.Builder
	words    map[string]int // the finished segments' counts, for search_words
	merging  bool           // the documents were indexed before, so their words have been counted
}

func newSegmentBuilder() *segmentBuilder {
	return &segmentBuilder{words: map[string]int{}}
}

func (b *segmentBuilder) add(d *document) {
	doc := postings.Doc(len(b.records))
	b.records, b.years, b.works = append(b.records, d.record.ID), append(b.years, d.year()), append(b.works, d.work)
	for field := range postings.FilterField {
		b.inverter.AddField(doc, d.text.Tokens(field), d.languages().Of(field), field <= query.SeriesTitles && !b.merging)
	}
	b.filer.Add(doc, d.entries)
	for _, library := range d.visibleAt {
		b.inverter.AddFilter(doc, postings.VisibleAt(library), "")
	}
	for _, value := range d.facets {
		label := ""
		if postings.Coded(value.Facet) {
			label = value.Value
		}
		b.inverter.AddFilter(doc, value.word, label)
	}
}

func (b *segmentBuilder) full() bool {
	return len(b.records) == postings.MaxDocs || b.inverter.Size() >= maxSegmentBytes || b.filer.Size() >= maxSegmentBytes
}

// finish gives the segment, and begins the next.
func (b *segmentBuilder) finish() segment {
	finished := b.segment
	finished.postings, b.segment = b.inverter.Rows(), segment{}
	finished.lists = b.filer.Finish()
	for _, row := range finished.postings {
		if row.Uses > 0 && query.Spellable(row.Term.Word) {
			b.words[row.Term.Word] += row.Uses
		}
	}
	return finished
}

func (s segment) write(ctx context.Context, tx *sqlx.Tx) error {
	if len(s.records) == 0 {
		return nil
	}
	var id int64
	err := tx.GetContext(ctx, &id, `INSERT INTO search_segments (records, years, works) VALUES ($1, $2, $3) RETURNING id`,
		postings.Pack(s.records), postings.Pack(s.years), postings.Pack(s.works))
	if err != nil {
		return err
	}
	if err := s.lists.Write(ctx, tx, id); err != nil {
		return err
	}
	return copyin.Rows(ctx, tx, `COPY search_postings (segment_id, word, stem, postings) FROM STDIN`, func(send copyin.Send) (err error) {
		for i := 0; i < len(s.postings) && err == nil; i++ {
			row := &s.postings[i]
			err = send(id, row.Term.Word, sql.NullString{String: row.Term.Stem, Valid: row.Term.Stem != row.Term.Word}, row.Postings)
		}
		return err
	})
}
