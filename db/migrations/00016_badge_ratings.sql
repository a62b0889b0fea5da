-- +goose Up

-- More arrays parallel to records. Each is null unless the badge has need of it.
ALTER TABLE badge_results
    ADD thousandths smallint[],  -- the ratings of a smooth or demoting badge
    ADD reasons smallint[],      -- ranking.Reason
    ALTER thousandths SET STORAGE EXTERNAL;

CREATE OR REPLACE VIEW badge_scores AS
SELECT badge_id, s.record_id, s.value, s.rating, coalesce(s.thousandths / 1000::float8, s.rating) AS exact
FROM badge_results, unnest(records, raw_values, ratings, thousandths) AS s (record_id, value, rating, thousandths);

-- Each member of staff has an entry of their own on a list. The name is empty for other entries.
ALTER TABLE list_entries ADD rater text NOT NULL DEFAULT '';
DROP INDEX list_entries_key;
CREATE UNIQUE INDEX list_entries_key ON list_entries (list_id, record_id, origin, source_id, dated, rater) NULLS NOT DISTINCT;

-- Patrons' star ratings, summed for each record.
CREATE TABLE star_ratings (
    stars     double precision NOT NULL,
    votes     integer NOT NULL,
    record_id integer NOT NULL,
    source_id smallint NOT NULL,
    PRIMARY KEY (record_id, source_id)
);

-- When the lab next runs by itself. With no row, it does so as soon as there are loans.
CREATE TABLE lab_schedule (due timestamptz NOT NULL);

-- A row while the adoption of the starter badges can be undone.
CREATE TABLE starter_adoption (
    adopted timestamptz NOT NULL,
    badges  jsonb NOT NULL  -- each as it was before and after
);
