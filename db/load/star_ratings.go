package load

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/ranking"
)

const maxVotes = 10_000_000

// StarRating is one patron's rating of a record, or the mean of several. Nothing says whose.
type StarRating struct {
	Record string
	ISBN   string // the long form; it names every record that has it, if Record is unknown
	Stars  float64
	Votes  int64
}

func starStage() stage {
	return stage{name: "incoming_stars", columns: `place bigint, record text COLLATE "C", isbn text COLLATE "C", stars float8, votes integer`}
}

// StarRating adds to a record's totals, which replace those that the same source gave in an earlier import.
func (f *File) StarRating(ctx context.Context, place int, r StarRating) error {
	cause := cmp.Or(checkCode("record", r.Record, false), checkCode("record or ISBN", cmp.Or(r.Record, r.ISBN), true))
	switch {
	case cause != "":
	case r.Stars == 0 || r.Votes == 0: // how systems write "not rated"
		f.Tally(catalog.StarRatings).Unchanged++
		return nil
	case r.Stars < 1 || r.Stars > ranking.MaxRating:
		cause = "its stars are not from 1 to 5"
	case r.Votes < 0 || r.Votes > maxVotes:
		cause = fmt.Sprintf("its votes are not from 0 to %d", maxVotes)
	}
	if cause != "" {
		f.Reject(catalog.StarRatings, place, cause)
		return f.Keep(ctx, catalog.StarRatings, r.Record)
	}
	f.stars.int(int64(place)).optionalString(r.Record).optionalString(r.ISBN).string(strconv.FormatFloat(r.Stars, 'g', -1, 64)).int(r.Votes)
	return f.stars.add(ctx, f.im)
}

// mergeStarRatings keeps the import's votes in star_votes, so that those of several files add up.
func (f *File) mergeStarRatings(ctx context.Context) error {
	if f.stars.count == 0 {
		return nil
	}
	im, tally := f.im, f.Tally(catalog.StarRatings)
	before := *tally
	if err := f.stars.ready(ctx, im); err != nil {
		return err
	}
	if err := im.temporary(ctx, "star_votes", `record_id integer, stars float8, votes integer`); err != nil {
		return err
	}
	err := im.exec(ctx, `
		CREATE TEMPORARY TABLE star_matches ON COMMIT DROP AS
		SELECT s.*, coalesce(r.id, i.record_id) AS record_id FROM incoming_stars s
		LEFT JOIN records r ON r.code = s.record AND NOT r.deleted
		LEFT JOIN record_identifiers i ON r.id IS NULL AND i.identifier = 'isbn:' || s.isbn;
		INSERT INTO star_votes SELECT record_id, stars, votes FROM star_matches WHERE record_id IS NOT NULL`)
	if err != nil {
		return err
	}
	cause := `'there is no ' || concat_ws(' and no ', 'record "' || record || '"', 'record with ISBN ' || isbn)`
	if f.input.Private {
		cause = `'its record is unknown'`
	}
	if err := f.rejectRows(ctx, catalog.StarRatings, `SELECT place, `+cause+` FROM star_matches WHERE record_id IS NULL`); err != nil {
		return err
	}
	var added, changed int
	err = im.tx.QueryRowContext(ctx, `
		WITH stored AS (
			INSERT INTO star_ratings AS e (record_id, source_id, stars, votes)
			SELECT record_id, $1::smallint, sum(stars::numeric * votes), least(sum(votes), 2000000000) FROM star_votes GROUP BY 1
			ON CONFLICT (record_id, source_id) DO UPDATE SET stars = excluded.stars, votes = excluded.votes
			WHERE (e.stars, e.votes) <> (excluded.stars, excluded.votes)
			RETURNING record_id)
		SELECT count(DISTINCT place) FILTER (WHERE record_id NOT IN (SELECT record_id FROM star_ratings WHERE source_id = $1)), count(DISTINCT place)
		FROM star_matches JOIN stored USING (record_id)`, im.source).Scan(&added, &changed)
	if err != nil {
		return err
	}
	tally.Added, tally.Updated = tally.Added+added, tally.Updated+changed-added
	countUnchanged(tally, before, f.stars.count)
	if changed > 0 {
		if err := db.QueueBadgesOf(ctx, im.tx, ranking.StarRating); err != nil {
			return err
		}
	}
	if err := im.keepAll(ctx, catalog.StarRatings, `SELECT DISTINCT code FROM star_matches JOIN records ON id = record_id`); err != nil {
		return err
	}
	return im.exec(ctx, `DROP TABLE star_matches; TRUNCATE incoming_stars`)
}

func (im *Import) removeOtherStarRatings(ctx context.Context) (int, error) {
	removed, err := im.count(ctx, `
		DELETE FROM star_ratings e USING records r
		WHERE r.id = e.record_id AND e.source_id = $1 AND NOT EXISTS (SELECT FROM kept_star_ratings WHERE key = r.code)`, im.source)
	if err == nil && removed > 0 {
		err = db.QueueBadgesOf(ctx, im.tx, ranking.StarRating)
	}
	return removed, err
}
