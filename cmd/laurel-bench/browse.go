package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"laurel/cmd/laurel-bench/synthetic"
	"laurel/db/catalog"
)

const browseLimit = 50 * time.Millisecond

// browseFilter is a way of narrowing the lists, as parameters.
type browseFilter struct{ name, parameters string }

// browseAnswer is a page of a list from the JSON API.
type browseAnswer struct {
	Entries []struct {
		Count  int    `json:"count"`
		Search string `json:"search"`
	} `json:"entries"`
	Previous string `json:"previous"`
}

// browse times the page of each list at places drawn from the records, and the page before each, under several filters.
func (b *bench) browse(ctx context.Context) error {
	sample := newSample(b.manifest.Library)
	rows := [][]string{{"List", "Filter", "Median", "p95", "Slowest", "Largest count"}}
	var all, cold times
	var counts tally
	_, err := b.serve(ctx, func(s *site) error {
		filters, err := s.browseFilters(ctx)
		if err != nil {
			return err
		}
		for _, list := range catalog.BrowseLists() {
			first, err := s.fetch(ctx, "/browse?by="+string(list))
			if err != nil {
				return err
			}
			cold = append(cold, first.took)
			places, err := s.browsePlaces(ctx, sample, list, max(1, b.PerKind/4))
			if err != nil {
				return err
			}
			for _, filter := range filters {
				took, largest, err := s.timeBrowsing(ctx, "by="+string(list)+"&"+filter.parameters, places, &counts)
				if err != nil {
					return err
				}
				all = append(all, took...)
				rows = append(rows, []string{
					string(list), filter.name, duration(took.percentile(50)), duration(took.percentile(95)), duration(took.percentile(100)), strconv.Itoa(largest),
				})
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	b.report.under(fmt.Sprintf("Browse page, p95 of %d", len(all)), all.percentile(95), browseLimit)
	b.report.under("Browse page, slowest", all.percentile(100), browseLimit)
	b.report.add(row{work: "Browse page, first of a list in a new process, slowest", laurel: duration(cold.percentile(100))})
	b.report.all("A browse entry's count is its search's total", counts)
	b.report.details = append(b.report.details, markdownTable(rows))
	return nil
}

// browseFilters names each filter with the number of records that pass it. The last passes so few that a whole list is searched for them.
func (s *site) browseFilters(ctx context.Context) ([]browseFilter, error) {
	branch := "library=" + synthetic.Branch
	filters := []browseFilter{
		{"none", ""}, {"a branch", branch}, {"popularity of 4", "min_popularity=4"},
		{"a branch's most popular DVDs", branch + "&min_popularity=5&format=dvd"},
	}
	for i, filter := range filters {
		found, err := s.search(ctx, "", filter.parameters)
		if err != nil {
			return nil, err
		}
		filters[i].name += fmt.Sprintf(" (%d records)", found.Total)
	}
	return filters, nil
}

// browsePlaces gives both ends of a list, and the headings of n records. The commonest headings are the likeliest to be drawn.
func (s *site) browsePlaces(ctx context.Context, sample *sample, list catalog.BrowseList, n int) ([]string, error) {
	const mostTries = 20
	places := []string{"", "zzzz"}
	for tries := 0; len(places) < n+2 && tries < n*mostTries; tries++ {
		found, err := s.get(ctx, "/api/v1/records/"+sample.records[sample.random.IntN(len(sample.records))].ID)
		if err != nil {
			return nil, err
		}
		var record struct {
			Title      string   `json:"title"`
			Author     string   `json:"author"`
			Subjects   []string `json:"subjects"`
			Series     []string `json:"series"`
			CallNumber string   `json:"call_number"`
		}
		if err := json.Unmarshal(found.body, &record); err != nil {
			return nil, err
		}
		headings := map[catalog.BrowseList][]string{
			catalog.BrowseAuthors: {record.Author}, catalog.BrowseSubjects: record.Subjects, catalog.BrowseSeries: record.Series,
			catalog.BrowseTitles: {record.Title}, catalog.BrowseCallNumbers: {record.CallNumber},
		}[list]
		if len(headings) > 0 && headings[0] != "" {
			const longest = 200 // bytes
			places = append(places, headings[0][:min(len(headings[0]), longest)])
		}
	}
	return places, nil
}

// timeBrowsing times the HTML pages. It then reads the same page as JSON, to check its first count.
func (s *site) timeBrowsing(ctx context.Context, parameters string, places []string, counts *tally) (took times, largest int, err error) {
	for _, place := range places {
		path := "/browse?" + parameters + "&from=" + url.QueryEscape(place)
		page, err := s.fetch(ctx, path)
		if err != nil {
			return nil, 0, err
		}
		took = append(took, page.took)
		listed, err := fetchJSON[browseAnswer](ctx, s, "/api/v1"+path)
		if err != nil {
			return nil, 0, err
		}
		if listed.Previous != "" {
			if page, err = s.fetch(ctx, strings.TrimPrefix(listed.Previous, "/api/v1")); err != nil {
				return nil, 0, err
			}
			took = append(took, page.took)
		}
		for _, entry := range listed.Entries {
			largest = max(largest, entry.Count)
		}
		if len(listed.Entries) > 0 && listed.Entries[0].Count > 0 {
			found, err := fetchJSON[answer](ctx, s, listed.Entries[0].Search)
			if err != nil {
				return nil, 0, err
			}
			counts.count(found.Total == listed.Entries[0].Count)
		}
	}
	return took, largest, nil
}

func fetchJSON[T any](ctx context.Context, s *site, path string) (value T, err error) {
	r, err := s.fetch(ctx, path)
	if err == nil {
		err = json.Unmarshal(r.body, &value)
	}
	return value, err
}
