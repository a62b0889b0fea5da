-- +goose Up

-- A segment's authors, subjects, series, titles or call numbers, in filing order. Package browse describes the form.
CREATE TABLE browse_lists (
    segment_id integer NOT NULL REFERENCES search_segments ON DELETE CASCADE,
    list       text NOT NULL,
    directory  bytea NOT NULL,
    headings   bytea NOT NULL,
    PRIMARY KEY (segment_id, list)
);
ALTER TABLE browse_lists ALTER directory SET STORAGE EXTERNAL, ALTER headings SET STORAGE EXTERNAL,
    ALTER directory SET STATISTICS 0, ALTER headings SET STATISTICS 0;

-- The records that have a copy in a location group, and an available one, with a bit for each record id.
-- There is no foreign key, so that staff need not wait for an import to edit or delete a group.
CREATE TABLE search_location_groups (
    group_id   integer PRIMARY KEY,
    definition bigint NOT NULL,  -- a digest of the libraries and locations that the sets were made from
    held       bytea NOT NULL,
    available  bytea NOT NULL
);

-- The lists are written with their segments, so have the index rebuilt.
UPDATE search_generation SET index_version = 1 WHERE index_version IS NOT NULL;
