package search

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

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
	words := query.Words(cut(prefix, longestPrefix))
	// One letter is not searched as a prefix: go by the words before it.
	if last := len(words) - 1; last > 0 && len(words[last]) == 1 {
		words = words[:last]
	}
	text := strings.Join(words, " ")
	if len(text) < 2 || utf8.RuneCountInString(text) < 2 {
		return nil, nil
	}
	return read(ctx, e, func(ctx context.Context, r *reader) ([]catalog.Suggestion, error) {
		search := catalog.Search{Text: text + "*", Class: query.Title, Library: library, Sort: ranking.ByPopularity, PerPage: 4 * suggestedTitles}
		titles, err := r.search(ctx, search)
		if err != nil {
			return nil, err
		}
		search.Class, search.PerPage = query.Author, 4*suggestedAuthors
		authors, err := r.search(ctx, search)
		return append(titleSuggestions(titles.Hits, words), authorSuggestions(authors.Hits, words)...), err
	})
}

// titleSuggestions puts titles that begin with the words ahead of those that only have them.
func titleSuggestions(hits []catalog.Hit, words []string) []catalog.Suggestion {
	var leading, others []catalog.Suggestion
	seen, typed := map[int64]bool{}, strings.Join(words, " ")
	for _, hit := range hits {
		title, work := hit.Record.Title, workOf(&hit.Record)
		if seen[work] {
			continue
		}
		for _, vernacular := range hit.Record.Vernacular {
			if !completes(title.String(), words) {
				title = vernacular
			}
		}
		seen[work] = true
		suggestion := catalog.Suggestion{Text: title.Short(), Class: query.Title, Author: hit.Record.Author.Heading}
		filed := query.Filing(query.TitleLine(title.Proper, "", title.Skip, languageOf(&hit.Record.Description)))
		if strings.HasPrefix(filed, typed) || strings.HasPrefix(strings.Join(query.Words(title.Proper), " "), typed) {
			leading = append(leading, suggestion)
		} else {
			others = append(others, suggestion)
		}
	}
	suggestions := slices.Concat(leading, others)
	return suggestions[:min(len(suggestions), suggestedTitles)]
}

func authorSuggestions(hits []catalog.Hit, words []string) []catalog.Suggestion {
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
