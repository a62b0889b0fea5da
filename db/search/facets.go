package search

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking"
)

const (
	facetValues = 20 // shown for one facet
)

var facetOrder = []catalog.Facet{
	catalog.FacetFormat, catalog.FacetBadge, catalog.FacetMinPopularity, catalog.FacetAuthor, catalog.FacetSubject,
	catalog.FacetSeries, catalog.FacetLanguage, catalog.FacetAudience, catalog.FacetYear,
}

// Facets counts a search's matches by facet: records, or in a grouped search works.
func (e *Engine) Facets(ctx context.Context, search catalog.Search) (catalog.Facets, error) {
	return read(ctx, e, func(ctx context.Context, r *reader) (facets catalog.Facets, err error) {
		s, err := r.start(ctx, search)
		if err != nil {
			return facets, err
		}
		size, err := s.measure(ctx)
		if err != nil {
			return facets, err
		}
		where, scale := size.where, 1.0
		if facets.Sampled = !size.few; facets.Sampled {
			probed := thin(size.some, probes)
			where, scale = condition{root: catalogue}.among(probed), float64(size.total)/float64(probed.GetCardinality())
		}
		counts, err := s.countFacets(ctx, where)
		facets.Groups = counts.groups(scale)
		return facets, err
	})
}

// tally counts records or works. They come work by work, so it need remember only the last.
type tally struct {
	catalog.Filter // as it was first spelt
	count          int
	last           int64
}

type facetCounts struct {
	unit    int64                     // the record or work being counted
	tallies map[string]*tally         // by facetKey
	spelt   map[catalog.Filter]*tally // the same, by each spelling seen
}

func (s *run) countFacets(ctx context.Context, where condition) (*facetCounts, error) {
	counts := &facetCounts{tallies: map[string]*tally{}, spelt: map[catalog.Filter]*tally{}}
	unit := "record_id"
	if s.search.Group {
		unit = "work"
	}
	st := &statement{}
	st.text = `SELECT ` + unit + `, record_id, year, (SELECT facets FROM search_facets f WHERE f.record_id = d.record_id)
		FROM search_documents d WHERE ` + where.sql(&st.Args) + ` ORDER BY ` + unit + ` + 0, code`
	badges := s.InForce(s.search.Library)
	yearsChosen := s.years != nil && s.years.to-s.years.from < 10
	err := s.each(ctx, st, func(rows *sql.Rows) error {
		var record catalog.RecordID
		var year int
		var lines string
		if err := rows.Scan(&counts.unit, &record, &year, &lines); err != nil {
			return err
		}
		for line := range strings.Lines(lines) {
			facet, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
			counts.add(catalog.Facet(facet), value)
		}
		if decade := year - year%10; yearsChosen {
			counts.add(catalog.FacetYear, strconv.Itoa(year))
		} else if year != 0 {
			counts.add(catalog.FacetYear, strconv.Itoa(decade)+"-"+strconv.Itoa(decade+9))
		}
		for _, earned := range s.scope.earned(badges, record) {
			counts.add(catalog.FacetBadge, earned.Badge.Name)
		}
		for least := 1; least <= min(int(s.scope.Of(record).Popularity()), ranking.MaxRating); least++ {
			counts.add(catalog.FacetMinPopularity, strconv.Itoa(least))
		}
		return nil
	})
	return counts, err
}

func (c *facetCounts) add(facet catalog.Facet, value string) {
	filter := catalog.Filter{Facet: facet, Value: value}
	t := c.spelt[filter]
	if t == nil {
		key := facetKey(filter)
		if t = c.tallies[key]; t == nil {
			t = &tally{Filter: filter}
			c.tallies[key] = t
		}
		c.spelt[filter] = t
	}
	if t.count == 0 || t.last != c.unit {
		t.count, t.last = t.count+1, c.unit
	}
}

func (c *facetCounts) groups(scale float64) []catalog.FacetGroup {
	values := map[catalog.Facet][]catalog.FacetValue{}
	for _, t := range c.tallies {
		count := t.count
		if scale > 1 {
			count = roughly(int(float64(count) * scale))
		}
		values[t.Facet] = append(values[t.Facet], catalog.FacetValue{Value: t.Value, Count: count})
	}
	var groups []catalog.FacetGroup
	for _, facet := range facetOrder {
		list := values[facet]
		slices.SortFunc(list, func(a, b catalog.FacetValue) int {
			if facet == catalog.FacetYear || facet == catalog.FacetMinPopularity {
				return cmp.Or(cmp.Compare(len(b.Value), len(a.Value)), cmp.Compare(b.Value, a.Value))
			}
			return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Value, b.Value))
		})
		if len(list) > 0 {
			groups = append(groups, catalog.FacetGroup{Facet: facet, Values: list[:min(len(list), facetValues)]})
		}
	}
	return groups
}
