package search

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bits-and-blooms/bitset"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

const (
	suggestedTitles  = 6
	suggestedAuthors = 2
	longestPrefix    = 100
)

// Suggest completes the beginning of a title or an author's name, favouring what is popular at the search location.
func (e *Engine) Suggest(ctx context.Context, prefix string, library catalog.LibraryID) ([]catalog.Suggestion, error) {
	words := query.Words(strings.ToValidUTF8(prefix[:min(len(prefix), longestPrefix)], ""))
	// One letter is not searched as a prefix: go by the words before it.
	if last := len(words) - 1; last > 0 && len(words[last]) == 1 {
		words = words[:last]
	}
	text := strings.Join(words, " ")
	if utf8.RuneCountInString(text) < 2 {
		return nil, nil
	}
	return read(ctx, e, func(ctx context.Context, r *reader) ([]catalog.Suggestion, error) {
		titles, err := r.completions(ctx, query.Title, text, library, suggestedTitles)
		if err != nil {
			return nil, err
		}
		authors, err := r.completions(ctx, query.Author, text, library, suggestedAuthors)
		return append(titleSuggestions(titles, words), authorSuggestions(authors, words)...), err
	})
}

// completions lists records for up to a few times n suggestions, the most popular first. It looks
// for titles or authors that begin with the text, and further in only if those are too few.
func (r *reader) completions(ctx context.Context, class query.Class, text string, library catalog.LibraryID, n int) ([]catalog.Edition, error) {
	s, err := r.start(ctx, catalog.Search{Library: library, Group: true})
	if err != nil {
		return nil, err
	}
	filed, err := s.index.FiledUnder(ctx, ranking.Sort(class), query.Filing(query.TitleLine(text, "", 0, "")))
	if err != nil {
		return nil, err
	}
	visible, err := s.match(ctx)
	if err != nil {
		return nil, err
	}
	found, err := s.mostPopular(ctx, filed.Intersection(visible.Records()), 4*n)
	if err != nil {
		return nil, err
	}
	if len(found) < n {
		s.query = query.Parse(text+"*", class)
		further, err := s.match(ctx)
		if err != nil {
			return nil, err
		}
		for _, record := range found {
			s.dropWork(further.Records(), record)
		}
		more, err := s.mostPopular(ctx, further.Records(), 4*n-len(found))
		if err != nil {
			return nil, err
		}
		found = append(found, more...)
	}
	return r.records.EditionsInOrder(ctx, found, s.search.Library)
}

// mostPopular gives the most popular record of each of the n most popular works.
func (s *request) mostPopular(ctx context.Context, records *bitset.BitSet, n int) ([]catalog.RecordID, error) {
	return s.firstOfEachWork(ctx, records, n, func(catalog.RecordID) float64 { return 0 })
}

// titleSuggestions gives each title in the script that was typed.
func titleSuggestions(hits []catalog.Edition, words []string) []catalog.Suggestion {
	var suggestions []catalog.Suggestion
	for _, hit := range hits {
		title := hit.Record.Title
		for _, vernacular := range hit.Record.Vernacular {
			if !completes(title.String(), words) {
				title = vernacular
			}
		}
		suggestions = append(suggestions, catalog.Suggestion{Text: title.Short(), Class: query.Title, Author: hit.Record.Author.Heading})
	}
	return suggestions[:min(len(suggestions), suggestedTitles)]
}

func authorSuggestions(hits []catalog.Edition, words []string) []catalog.Suggestion {
	var suggestions []catalog.Suggestion
	for _, hit := range hits {
		for _, name := range slices.Concat([]catalog.Name{hit.Record.Author}, hit.Record.Contributors) {
			suggestion := catalog.Suggestion{Text: name.Heading, Class: query.Author}
			if completes(name.Heading, words) && !slices.Contains(suggestions, suggestion) {
				suggestions = append(suggestions, suggestion)
			}
		}
	}
	return suggestions[:min(len(suggestions), suggestedAuthors)]
}

// completes reports whether each typed word begins some word of the text.
func completes(text string, typed []string) bool {
	words := slices.Collect(query.EachWord(query.Fold(text)))
	return !slices.ContainsFunc(typed, func(prefix string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, prefix) })
	})
}
