-- +goose Up

-- Totals of loans, as they were imported. They may overlap each other and the single loans.
CREATE TABLE loan_counts (
    starts     timestamptz NOT NULL,  -- -infinity for a lifetime count
    ends       timestamptz NOT NULL,  -- exclusive; infinity for a count up to the day of the export
    counted    timestamptz NOT NULL,  -- when an import last changed the count; it holds no later loan
    record_id  integer NOT NULL,
    item_id    integer NOT NULL,      -- 0 if it is for the whole record
    library_id integer NOT NULL,      -- 0 if it names none
    count      integer NOT NULL,
    source_id  smallint NOT NULL
);
CREATE UNIQUE INDEX loan_counts_key ON loan_counts (record_id, item_id, library_id, source_id, starts, ends);

-- What each count adds to the single loans and the narrower counts. Imports keep it
-- current, so that these rows and the single loans can simply be added up.
CREATE TABLE net_loan_counts (
    starts     timestamptz NOT NULL,  -- the loans are taken as spread evenly from starts to ends
    ends       timestamptz NOT NULL,
    known      timestamptz NOT NULL,  -- the end of the count's own period
    count      double precision NOT NULL,
    record_id  integer NOT NULL,
    library_id integer NOT NULL,
    item_id    integer
);
CREATE INDEX net_loan_counts_record ON net_loan_counts (record_id);
CREATE INDEX net_loan_counts_library ON net_loan_counts (library_id, ends);
