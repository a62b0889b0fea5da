package ingest

import (
	"context"
	"fmt"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/table"
)

func starSchema() schema {
	return schema{
		kind:  catalog.StarRatings,
		hints: commaList("ratings, stars"),
		columns: []column{
			recordColumn(),
			named("isbn", "isbn13, isbn10, ean"),
			named("stars", "star rating, rating value").orIfHinted("rating, average rating, mean rating"),
			named("votes", "rating count, ratings count, number of ratings").orIfHinted("count"),
		},
		needs:  [][]string{{"record", "isbn"}, {"stars"}},
		unless: commaList("list, list name, title, barcode"),
		key:    "record",
		row: func(c *cells) step {
			isbn, _ := identifier(c.get("isbn")) // One that is spoilt is refused below.
			line, rating := c.row.Line, load.StarRating{Record: c.id("record"), ISBN: longISBN(isbn), Stars: c.number("stars", 0), Votes: 1}
			if written := c.get("isbn"); rating.Record == "" && rating.ISBN == "" && written != "" {
				c.refuse("isbn", fmt.Errorf("%q is not an ISBN of 10 or 13 digits", written), "is not an ISBN of 10 or 13 digits")
			}
			if votes := c.get("votes"); votes != "" {
				var err error
				if rating.Votes, err = table.Count(votes); err != nil {
					c.refuse("votes", err, "is not a whole number")
				}
			}
			return func(ctx context.Context, f *load.File) error { return f.StarRating(ctx, line, rating) }
		},
	}
}
