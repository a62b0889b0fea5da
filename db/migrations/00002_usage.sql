-- +goose Up

-- Usage is anonymous. Each event carries its record, so that rating needs no
-- join. key is a hash of what identifies the event: its source and id, or else
-- its content and its place among equal rows, in which case it is negative. The
-- indexes that begin with a library let a branch's badge read only that branch's
-- events; those on the item let events follow it to another record.

CREATE TABLE loans (
    key        bigint NOT NULL,
    checkout   timestamptz NOT NULL,
    checkin    timestamptz,
    record_id  integer NOT NULL,
    library_id integer NOT NULL,
    item_id    integer,  -- null if the loan names only a record
    source_id  smallint NOT NULL DEFAULT 0,
    renewal    boolean NOT NULL DEFAULT false,
    lost       boolean NOT NULL DEFAULT false
);
CREATE UNIQUE INDEX loans_key ON loans (key);
CREATE INDEX loans_library ON loans (library_id, checkout) INCLUDE (record_id) WHERE NOT renewal;
CREATE INDEX loans_item ON loans (item_id);

CREATE TABLE holds (
    key        bigint NOT NULL,
    placed     timestamptz NOT NULL,
    filled     timestamptz,
    cancelled  timestamptz,
    record_id  integer NOT NULL,
    library_id integer NOT NULL,  -- the pickup library
    source_id  smallint NOT NULL DEFAULT 0
);
CREATE UNIQUE INDEX holds_key ON holds (key);
CREATE INDEX holds_library ON holds (library_id);

CREATE TABLE uses (
    key        bigint NOT NULL,
    used       timestamptz NOT NULL,
    record_id  integer NOT NULL,
    library_id integer NOT NULL,
    item_id    integer,
    source_id  smallint NOT NULL DEFAULT 0
);
CREATE UNIQUE INDEX uses_key ON uses (key);
CREATE INDEX uses_library ON uses (library_id);
CREATE INDEX uses_item ON uses (item_id);
