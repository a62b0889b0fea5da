-- +goose Up

-- Records whose search rows are out of date. An import lists them here, in any
-- order and as often as it likes, and publishes them before it commits.
CREATE TABLE stale_records (
    record_id   integer NOT NULL,
    redescribed boolean NOT NULL  -- false if only its items or the library tree changed
);
