package search

import (
	"cmp"
	"context"
	"slices"

	"laurel/db/catalog"
	"laurel/db/search/internal/postings"
	"laurel/db/search/internal/records"
	"laurel/ranking/query"
	"laurel/ranking/sortkey"
)

const (
	maxSeriesTried    = 3  // of one record
	maxVolumeEditions = 30 // read to choose among the formats of a neighbour
)

// SeriesPosition finds the volumes before and after a record that a search location shows. A record often names
// its series in more than one form, so it takes the first in which the record has a number and a neighbour.
func (e *Engine) SeriesPosition(ctx context.Context, record catalog.Record, library catalog.LibraryID) (catalog.SeriesPosition, error) {
	numbered := slices.DeleteFunc(slices.Clone(record.Series), func(s catalog.Series) bool { return sortkey.Volume(s.Volume) == "" })
	if len(numbered) == 0 {
		return catalog.SeriesPosition{}, nil
	}
	return read(ctx, e, func(ctx context.Context, r *reader) (catalog.SeriesPosition, error) {
		for _, series := range numbered[:min(len(numbered), maxSeriesTried)] {
			position, err := r.positionIn(ctx, series, &record, library)
			if err != nil || position.Previous != nil || position.Next != nil {
				return position, err
			}
		}
		return catalog.SeriesPosition{Series: numbered[0]}, nil
	})
}

// volume is a record's number in one series.
type volume struct {
	records.SortKeys
	key string
}

func (r *reader) positionIn(ctx context.Context, series catalog.Series, record *catalog.Record, library catalog.LibraryID) (catalog.SeriesPosition, error) {
	position := catalog.SeriesPosition{Series: series}
	s, err := r.start(ctx, catalog.Search{Library: library, Filters: []catalog.Filter{{Facet: catalog.FacetSeries, Value: series.Title}}})
	if err != nil {
		return position, err
	}
	matches, err := s.match(ctx)
	if err != nil || matches.Count() > maxKeyed {
		return position, err
	}
	ids := postings.IDsOf(matches.Records())
	if !matches.Has(record.ID) {
		ids = append(ids, record.ID) // the location does not show it, but its keys are needed
	}
	all, err := r.records.SortKeys(ctx, query.SeriesTitles, ids)
	if err != nil {
		return position, err
	}
	before, after := neighbours(volumesOf(all, series.Title), record.ID)
	if position.Previous, err = s.chooseEdition(ctx, before, record, series.Title); err != nil {
		return position, err
	}
	position.Next, err = s.chooseEdition(ctx, after, record, series.Title)
	return position, err
}

// volumesOf lists the numbered volumes of a series in order. An omnibus is listed for each of its numbers.
func volumesOf(all []records.SortKeys, series string) []volume {
	var volumes []volume
	words := query.Words(series)
	for _, keys := range all {
		for _, line := range keys.Lines {
			if line.Key != "" && isSeries(line.Text, words) {
				volumes = append(volumes, volume{keys, line.Key})
			}
		}
	}
	slices.SortFunc(volumes, func(a, b volume) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.Code, b.Code)) })
	return volumes
}

// neighbours gives the records of the nearest number below a record's own, and those of the nearest above.
func neighbours(volumes []volume, record catalog.RecordID) (before, after []volume) {
	own := slices.DeleteFunc(slices.Clone(volumes), func(v volume) bool { return v.Record != record })
	if len(own) == 0 {
		return nil, nil
	}
	first, last := own[0], own[len(own)-1]
	if isSharedName(volumes) {
		volumes = slices.DeleteFunc(volumes, func(v volume) bool { return v.AuthorKey != first.AuthorKey })
	}
	for _, v := range volumes {
		switch {
		case v.Work == first.Work: // another edition, numbered differently
		case v.key < first.key && len(before) > 0 && before[0].key != v.key:
			before = []volume{v}
		case v.key < first.key:
			before = append(before, v)
		case v.key > last.key && (after == nil || after[0].key == v.key):
			after = append(after, v)
		}
	}
	return before, after
}

// isSharedName reports whether the volumes seem to be of several authors' series with one name, such as
// "Chronicles", and not of one series by several hands: a tenth of them have the number of another author's.
func isSharedName(volumes []volume) bool {
	clashes := 0
	for i := 1; i < len(volumes); i++ {
		if a, b := volumes[i-1], volumes[i]; a.key == b.key && a.Work != b.Work && a.AuthorKey != b.AuthorKey {
			clashes++
		}
	}
	return clashes*10 >= len(volumes)
}

// chooseEdition prefers the language of the record that the patron is looking at, and then its format.
func (s *request) chooseEdition(ctx context.Context, volumes []volume, like *catalog.Record, series string) (*catalog.Volume, error) {
	var ids []catalog.RecordID
	for _, v := range volumes[:min(len(volumes), maxVolumeEditions)] {
		ids = append(ids, v.Record)
	}
	editions, err := s.records.EditionsInOrder(ctx, ids, s.search.Library)
	if err != nil || len(editions) == 0 {
		return nil, err
	}
	similarity := func(e catalog.Edition) (points int) {
		if slices.Equal(e.Record.Languages, like.Languages) {
			points += 2
		}
		if e.Record.Format() == like.Format() {
			points++
		}
		return points
	}
	chosen := &catalog.Volume{Edition: slices.MaxFunc(editions, func(a, b catalog.Edition) int { return similarity(a) - similarity(b) })}
	for _, its := range chosen.Record.Series {
		if sortkey.Volume(its.Volume) == volumes[0].key && slices.Equal(query.Words(its.Title), query.Words(series)) {
			chosen.Numbering = its.Volume
		}
	}
	return chosen, nil
}
