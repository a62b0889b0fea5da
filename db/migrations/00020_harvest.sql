-- +goose Up

-- The libraries whose search shows the record, less the top one; 0 stands for all.
-- The index is marked as outdated, so Laurel fills the column when it next opens the database.
ALTER TABLE search_facets ADD visible_at integer[];
UPDATE search_generation SET index_version = 0 WHERE index_version IS NOT NULL;

-- A row for each import that changed records. Change 1 is the catalogue as it first was: after
-- its first import, or else after the rebuild above.
CREATE TABLE harvest_changes (
    id        integer PRIMARY KEY,
    datestamp timestamptz NOT NULL  -- in whole seconds; never before that of an earlier change
);
CREATE INDEX harvest_changes_datestamp ON harvest_changes (datestamp);

-- The last change to each record. One that has not changed since change 1 has no row.
CREATE TABLE harvest_records (
    record_id      integer PRIMARY KEY,
    change_id      integer NOT NULL,
    was_visible_at integer[]  -- every library in its earlier visible_at; null if patrons could never find it
);
CREATE INDEX harvest_records_change ON harvest_records (change_id, record_id);

-- A change gets its datestamp as it commits, however long its import took. The lock is locks.Datestamp.
-- Harvests read the clock under that lock, so a change that one of them does not see is stamped after its reading.
-- +goose StatementBegin
CREATE FUNCTION stamp_harvest_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(x'4c41555354414d50'::bigint);
    UPDATE harvest_changes SET datestamp = greatest(date_trunc('second', clock_timestamp()), (SELECT max(datestamp) FROM harvest_changes))
    WHERE id = NEW.id;
    RETURN NULL;
END $$;
-- +goose StatementEnd
CREATE CONSTRAINT TRIGGER stamp AFTER INSERT ON harvest_changes DEFERRABLE INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION stamp_harvest_change();
