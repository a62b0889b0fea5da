package db

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db/catalog"
)

const insightDaysSetting = "search_insights_days"

// InsightDays is how many days search insights are kept for. It is 0 while they are off.
func (s Settings) InsightDays() int {
	days, _ := strconv.Atoi(s[insightDaysSetting]) // anything else is off
	return max(days, 0)
}

// FirstOfDays is the first of a number of days that end today, as 2006-01-02.
func FirstOfDays(days int, now time.Time) string {
	return now.AddDate(0, 0, 1-days).Format(time.DateOnly)
}

// lockInsights makes those who write the totals take turns, so that a query's third sighting is noticed
// whichever processes made the three. Readers do not wait. It gives the number of days that are kept.
func lockInsights(ctx context.Context, tx *sqlx.Tx) (days int, err error) {
	if _, err := tx.ExecContext(ctx, `LOCK search_queries IN EXCLUSIVE MODE`); err != nil {
		return 0, err
	}
	settings, err := ReadSettings(ctx, tx)
	return settings.InsightDays(), err
}

// SetInsightDays turns search insights on for a number of days, or off for 0. It deletes the totals that are then too old: for 0, all of them.
func (s insightStore) SetInsightDays(ctx context.Context, days int, now time.Time) error {
	if days != 0 && !slices.Contains(catalog.InsightPeriods(), days) {
		return catalog.Errorf(catalog.Invalid, "search insights cannot be kept for %d days", days)
	}
	describe := func(days int) string {
		if days == 0 {
			return "Off"
		}
		return fmt.Sprintf("On, kept for %d days", days)
	}
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		old, err := lockInsights(ctx, tx)
		if err != nil || old == days {
			return err
		}
		if err := putSetting(ctx, tx, insightDaysSetting, strconv.Itoa(days)); err != nil {
			return err
		}
		if err := expireSearches(ctx, tx, days, now); err != nil {
			return err
		}
		const subject = "Search insights"
		changes := catalog.Differences{{Field: subject, From: describe(old), To: describe(days)}}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditSetting, Subject: subject, Action: "changed", Changes: changes})
	})
}

// ExpireSearches deletes the totals that are too old, and the text of queries that no longer have enough sightings.
func (s insightStore) ExpireSearches(ctx context.Context, now time.Time) error {
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		days, err := lockInsights(ctx, tx)
		if err != nil {
			return err
		}
		return expireSearches(ctx, tx, days, now)
	})
}

func expireSearches(ctx context.Context, tx *sqlx.Tx, days int, now time.Time) error {
	first := FirstOfDays(days, now)
	if days == 0 {
		first = "infinity"
	}
	var expired bool
	err := tx.GetContext(ctx, &expired, `
		WITH opens AS (DELETE FROM search_opens WHERE day < $1::date), counts AS (DELETE FROM search_counts WHERE day < $1::date RETURNING 1)
		SELECT count(*) > 0 FROM counts`, first)
	if err != nil || !expired {
		return err
	}
	_, err = tx.ExecContext(ctx, `
		DELETE FROM search_queries q WHERE (SELECT coalesce(sum(searches), 0) FROM search_counts WHERE digest = q.digest) < $1`, catalog.MinSightings)
	return err
}

// AddSearchCounts adds to the daily totals, unless search insights are off.
func (s insightStore) AddSearchCounts(ctx context.Context, counts map[catalog.SearchKey]catalog.SearchCount) error {
	var digests pq.ByteaArray
	var days pq.StringArray
	var libraries, records, numbers, empty, rescued, results pq.Int64Array
	for key, count := range counts {
		digests, days = append(digests, queryDigest(key)), append(days, key.Day)
		libraries, records, numbers = append(libraries, int64(key.Library)), append(records, int64(key.Opened)), append(numbers, int64(count.Count))
		empty, rescued, results = append(empty, int64(count.Empty)), append(rescued, int64(count.Rescued)), append(results, int64(count.Results))
	}
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		if kept, err := lockInsights(ctx, tx); err != nil || kept == 0 {
			return err
		}
		_, err := tx.ExecContext(ctx, `
			WITH given AS (
				SELECT * FROM unnest($1::bytea[], $2::date[], $3::integer[], $4::integer[], $5::integer[], $6::integer[], $7::integer[], $8::integer[])
				g (digest, day, library_id, record_id, count, empty, rescued, results)),
			opened AS (
				INSERT INTO search_opens AS o (digest, day, library_id, record_id, opens)
				SELECT digest, day, library_id, record_id, count FROM given WHERE record_id <> 0
				ON CONFLICT (digest, day, library_id, record_id) DO UPDATE SET opens = o.opens + excluded.opens)
			INSERT INTO search_counts AS c (digest, day, library_id, searches, empty, rescued, results)
			SELECT digest, day, library_id, count, empty, rescued, results FROM given WHERE record_id = 0
			ON CONFLICT (digest, day, library_id) DO UPDATE SET searches = c.searches + excluded.searches,
				empty = c.empty + excluded.empty, rescued = c.rescued + excluded.rescued, results = excluded.results`,
			digests, days, libraries, records, numbers, empty, rescued, results)
		if err != nil {
			return fmt.Errorf("add to the search totals: %w", err)
		}
		return storeCommonQueries(ctx, tx, digests, counts)
	})
}

func queryDigest(key catalog.SearchKey) []byte {
	sum := sha256.Sum256([]byte(string(key.Class) + "\n" + key.Query))
	return sum[:16]
}

// storeCommonQueries asks first which queries have enough sightings, so that the text of the others is never sent to the server or its log.
func storeCommonQueries(ctx context.Context, tx *sqlx.Tx, digests pq.ByteaArray, counts map[catalog.SearchKey]catalog.SearchCount) error {
	var found [][]byte
	err := tx.SelectContext(ctx, &found, `
		SELECT digest FROM search_counts WHERE digest = ANY($1::bytea[]) GROUP BY 1 HAVING sum(searches) >= $2`, digests, catalog.MinSightings)
	if err != nil {
		return err
	}
	common := map[string]bool{}
	for _, digest := range found {
		common[string(digest)] = true
	}
	var named pq.ByteaArray
	var queries, classes, readings pq.StringArray
	for key, count := range counts {
		if digest := queryDigest(key); common[string(digest)] {
			named, queries, classes, readings = append(named, digest), append(queries, key.Query), append(classes, string(key.Class)), append(readings, count.Reading)
		}
	}
	_, err = tx.ExecContext(ctx, `
		INSERT INTO search_queries AS q (digest, query, class, reading)
		SELECT digest, query, class, max(reading) FROM unnest($1::bytea[], $2::text[], $3::text[], $4::text[]) g (digest, query, class, reading) GROUP BY 1, 2, 3
		ON CONFLICT (digest) DO UPDATE SET reading = excluded.reading WHERE excluded.reading NOT IN ('', q.reading)`, named, queries, classes, readings)
	return err
}
