-- +goose Up

-- Kept out of settings, which every process holds in memory.
CREATE TABLE site_logo (
    only_row     boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    content_type text NOT NULL,
    content      bytea NOT NULL
);
