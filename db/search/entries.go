package search

import (
	"context"
	"database/sql"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

// entry is a matching record, or in a grouped search a work.
type entry struct {
	ranking.Candidate
	match   query.Relevance
	work    int64
	members []*entry // of a work: its matching records, in order
}

// fetch reads and scores matching records, in no order. A limit of 0 means all of them.
func (s *run) fetch(ctx context.Context, where condition, limit int) ([]*entry, error) {
	// The texts come as one, since the driver's work is mostly by the column. Only the last can hold a tab.
	fields, filed := s.query.Fields(), "''"
	if s.search.Sort == ranking.ByTitle || s.search.Sort == ranking.ByAuthor {
		filed = "coalesce(" + string(s.search.Sort) + "_key, '')"
	}
	texts := "concat_ws(E'\\t', "
	for _, field := range fields {
		texts += textColumns[field] + ", "
	}
	st := &statement{}
	st.text = "SELECT record_id, year, work, " + texts + filed + ", code) FROM search_documents d WHERE " + where.sql(&st.Args)
	if limit > 0 {
		st.text += " LIMIT " + strconv.Itoa(limit)
	}

	var entries []*entry
	var id, year, work int64
	var rest string
	var text query.Document
	err := s.each(ctx, st, func(rows *sql.Rows) error {
		if err := rows.Scan(&id, &year, &work, &rest); err != nil {
			return err
		}
		for _, field := range fields {
			text[field], rest, _ = strings.Cut(rest, "\t")
		}
		filing, code, _ := strings.Cut(strings.Clone(rest), "\t") // the entry must not keep the whole text alive
		record, match := catalog.RecordID(id), s.scorer.Score(&text)
		entries = append(entries, &entry{match: match, work: work, Candidate: ranking.Candidate{
			Record: record, Code: code, Year: int(year), Filing: filing, Relevance: match.Value(), Standing: s.scope.Of(record),
		}})
		return nil
	})
	return entries, err
}

func (s *run) sort(entries []*entry) {
	slices.SortFunc(entries, func(a, b *entry) int { return s.order.Compare(&a.Candidate, &b.Candidate) })
}

// arrange puts records in order, as works if the search is grouped. A work's matching records must all be there.
func (s *run) arrange(records []*entry) []*entry {
	s.sort(records)
	if !s.search.Group {
		return records
	}
	var works []*entry
	byWork := map[int64]*entry{}
	for _, record := range records {
		work := byWork[record.work]
		if work == nil {
			work = &entry{match: record.match, work: record.work}
			byWork[record.work], works = work, append(works, work)
		}
		work.members = append(work.members, record)
	}
	var members []*ranking.Candidate
	for _, work := range works {
		members = members[:0]
		for _, member := range work.members {
			members = append(members, &member.Candidate)
		}
		work.Candidate = ranking.Group(members)
	}
	s.sort(works)
	return works
}

// complete is arrange for some of the matching records: it fetches the rest of their works.
func (s *run) complete(ctx context.Context, records []*entry) (_ []*entry, err error) {
	if s.search.Group && len(records) > 0 {
		where := s.where
		for _, record := range records {
			where.works = append(where.works, record.work)
		}
		if records, err = s.fetch(ctx, where, 0); err != nil {
			return nil, err
		}
	}
	return s.arrange(records), nil
}
