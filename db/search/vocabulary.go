package search

import (
	"context"
	"unicode/utf8"

	"github.com/lib/pq"

	"laurel/db"
	"laurel/ranking/query"
)

// vocabulary counts the uses of the words in titles, names and headings.
type vocabulary struct{ *reader }

// Uses implements reading.Catalogue.
func (v vocabulary) Uses(ctx context.Context, words []string) (map[string]int, error) {
	return v.query(ctx, `SELECT word, uses FROM search_words WHERE word = ANY($1)`, pq.StringArray(words))
}

// Similar implements reading.Catalogue. The database picks the words of about the right length that have
// few letters which the typed one lacks, and the caller counts their slips.
func (v vocabulary) Similar(ctx context.Context, typed string) (map[string]int, error) {
	first, _ := utf8.DecodeRuneInString(typed)
	return v.query(ctx, `
		SELECT word, uses FROM search_words
		WHERE word >= $1 AND word < $2 AND length(word) BETWEEN length($3) - $4 AND length($3) + $4
		  AND length(translate(word, $3, '')) <= $4`,
		string(first), string(first)+string(utf8.MaxRune), typed, query.Tolerance(typed))
}

func (v vocabulary) query(ctx context.Context, statement string, args ...any) (map[string]int, error) {
	rows, err := v.tx.QueryContext(ctx, statement, args...)
	if err != nil {
		return nil, err
	}
	found := map[string]int{}
	return found, db.EachRow(rows, func() error {
		var word string
		var uses int
		err := rows.Scan(&word, &uses)
		found[word] = uses
		return err
	})
}
