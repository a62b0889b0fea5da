-- +goose Up

CREATE TABLE authorities (
    code        text COLLATE "C" PRIMARY KEY,
    source_id   smallint NOT NULL,
    heading     text COLLATE "C" NOT NULL,  -- as authority.Key spells it
    description text NOT NULL,              -- catalog.Authority as JSON
    marc        bytea NOT NULL
);
CREATE INDEX authorities_heading ON authorities (heading);

-- The headings whose references an import has changed. Their records are indexed again before it commits.
CREATE TABLE stale_headings (
    heading text COLLATE "C" NOT NULL
);
