package db

import (
	"context"
	"database/sql"
	"fmt"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// inFilter is the condition on daily totals for the libraries $1, from the day $2.
const inFilter = `library_id = ANY($1::integer[]) AND day >= $2::date`

// SearchTotals sums every search that was counted, however rare its query. The filter's view plays no part.
func (s insightStore) SearchTotals(ctx context.Context, filter catalog.InsightFilter) (totals catalog.SearchTotals, err error) {
	err = s.pool.GetContext(ctx, &totals, `
		SELECT coalesce(sum(searches), 0) AS searches, coalesce(sum(empty), 0) AS empty, coalesce(sum(rescued), 0) AS rescued,
		       (SELECT coalesce(sum(opens), 0) FROM search_opens WHERE `+inFilter+`) AS opens
		FROM search_counts WHERE `+inFilter, bind.Array(filter.Libraries), filter.Since)
	return totals, err
}

// insightMeasures gives the number by which each view is ordered. A query is in the view if that is above 0.
var insightMeasures = map[catalog.InsightView]string{
	catalog.TopSearches:      `searches`,
	catalog.EmptySearches:    `empty`,
	catalog.RescuedSearches:  `rescued`,
	catalog.UnopenedSearches: `CASE WHEN opens IS NULL AND results > 0 THEN searches - empty END`,
}

// Insights lists a view's queries, the commonest first. Each has catalog.MinSightings or more within the filter.
func (s insightStore) Insights(ctx context.Context, filter catalog.InsightFilter, offset, limit int) ([]catalog.Insight, error) {
	measure, known := insightMeasures[filter.View]
	if !known {
		return nil, catalog.Errorf(catalog.Invalid, "the view must be %s", catalog.OneOf(catalog.InsightViews()))
	}
	rows, err := s.pool.QueryContext(ctx, `
		WITH searched AS (
			SELECT digest, sum(searches) AS searches, sum(empty) AS empty, sum(rescued) AS rescued,
			       (max(ARRAY[(library_id = ($1::integer[])[1])::integer, day - $2::date, searches, results]))[4] AS results
			FROM search_counts WHERE `+inFilter+` AND digest IN (SELECT digest FROM search_queries) GROUP BY 1 HAVING sum(searches) >= $3),
		opened AS (SELECT digest, sum(opens) AS opens FROM search_opens WHERE `+inFilter+` GROUP BY 1),
		page AS (
			SELECT *, `+measure+` AS measure FROM searched JOIN search_queries USING (digest) LEFT JOIN opened USING (digest)
			WHERE `+measure+` > 0 ORDER BY measure DESC, query, class OFFSET $4 LIMIT $5)
		SELECT query, class, reading, searches, empty, rescued, results, coalesce(opens, 0), coalesce(code, ''), coalesce(description, '{}')
		FROM page LEFT JOIN LATERAL (
			SELECT record_id FROM search_opens WHERE digest = page.digest AND `+inFilter+` GROUP BY 1 ORDER BY sum(opens) DESC, 1 LIMIT 1) most ON true
		LEFT JOIN (record_details JOIN records ON id = record_id) USING (record_id)
		ORDER BY measure DESC, query, class`, bind.Array(filter.Libraries), filter.Since, catalog.MinSightings, offset, limit)
	if err != nil {
		return nil, fmt.Errorf("read the search insights: %w", err)
	}
	return scanInsights(rows)
}

func scanInsights(rows *sql.Rows) (insights []catalog.Insight, err error) {
	err = EachRow(rows, func() error {
		var i catalog.Insight
		err := rows.Scan(&i.Query, &i.Class, &i.Reading, &i.Searches, &i.Empty, &i.Rescued, &i.Results, &i.Opens, &i.MostOpened.Code, DescriptionOf(&i.MostOpened))
		insights = append(insights, i)
		return err
	})
	return insights, err
}
