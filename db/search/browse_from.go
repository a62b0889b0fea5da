package search

import (
	"context"
	"strings"

	"laurel/db/catalog"
	"laurel/db/search/internal/browse"
	"laurel/ranking/sortkey"
)

// articleLanguages are those whose articles are recognised in what a patron types.
var articleLanguages = []string{"eng", "fre", "spa", "ger", "ita"}

// keyOfTyped finds the place in the list that a patron means.
func (b *browsing) keyOfTyped(ctx context.Context, text string) (string, error) {
	key := browse.Key(b.list, text)
	switch b.list {
	case catalog.BrowseAuthors, catalog.BrowseSeries:
		return sortkey.Stem(key), nil
	case catalog.BrowseTitles:
		// What looks like an article is dropped, unless a title is filed under it, as "Die hard" and "Los Angeles" are.
		for _, language := range articleLanguages {
			if filed := sortkey.WithoutArticle(text, 0, language); filed != text {
				title, err := b.firstBeginningWith(ctx, key)
				if title == "" {
					key = browse.Key(b.list, filed)
				}
				return key, err
			}
		}
	case catalog.BrowseCallNumbers:
		// Until its colon is typed, a government document's number, such as "A 13.2", looks like a decimal class.
		if stem := browse.Key(b.list, text+":"); stem != key {
			callNumber, err := b.firstBeginningWith(ctx, stem)
			if strings.Contains(callNumber, ":") {
				key = stem
			}
			return key, err
		}
	case catalog.BrowseSubjects:
	}
	return key, nil
}

// firstBeginningWith gives the first heading whose key has a prefix, or nothing.
func (b *browsing) firstBeginningWith(ctx context.Context, prefix string) (string, error) {
	next, err := b.headings.Scan(ctx, prefix, browse.Forwards, 1)
	if err != nil || len(next) == 0 || !strings.HasPrefix(next[0].Key, prefix) {
		return "", err
	}
	return next[0].Text, nil
}
