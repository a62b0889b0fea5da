-- +goose Up

-- What the last sync read from Evergreen, as a digest of each row. A block is a
-- run of consecutive ids; a sync looks inside only those whose own digest has changed.
CREATE TABLE evergreen_blocks (
    kind    text NOT NULL,
    number  bigint NOT NULL,
    digest  bigint NOT NULL,
    digests bigint[] NOT NULL,  -- by id within the block; 0 where there is no row
    PRIMARY KEY (kind, number)
);

-- Which library each organisational unit became, so that a new short name renames it.
CREATE TABLE evergreen_libraries (
    unit       integer PRIMARY KEY,
    library_id integer NOT NULL REFERENCES libraries ON DELETE CASCADE
);

-- The location groups that came from Evergreen, and may therefore go with it.
CREATE TABLE evergreen_groups (
    group_id integer PRIMARY KEY REFERENCES location_groups ON DELETE CASCADE
);
