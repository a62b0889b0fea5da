-- +goose Up

-- Records whose search rows are out of date. An import lists them here, in any
-- order and as often as it likes, and publishes them before it commits.
CREATE TABLE stale_records (
    record_id   integer NOT NULL,
    redescribed boolean NOT NULL  -- false if only its items or the library tree changed
);

-- One row, rewritten with the search rows, so that caches can tell that they changed.
CREATE TABLE search_generation (
    generation   bigint NOT NULL,
    edition      uuid NOT NULL,    -- new whenever search_documents changes
    changes      bigint NOT NULL,  -- rows changed since the lexemes of search_lists were chosen
    newest_first bytea NOT NULL    -- every record's id, in four bytes, by year and code
);
ALTER TABLE search_generation ALTER newest_first SET STORAGE EXTERNAL;
INSERT INTO search_generation VALUES (0, '00000000-0000-0000-0000-000000000000', 0, '');

-- A row for each record that patrons can find. Matching and filtering use terms;
-- ranking reads the folded text. Rows are kept whole and uncompressed.
CREATE TABLE search_documents (
    record_id    integer NOT NULL,
    year         smallint NOT NULL,  -- 0 if unknown
    sampled      boolean NOT NULL,   -- one record in 64, for estimates
    work         bigint NOT NULL,    -- shared by the formats and editions of a work
    code         text COLLATE "C" NOT NULL,
    titles       text NOT NULL,
    authors      text NOT NULL,
    subjects     text NOT NULL,
    series       text NOT NULL,
    identifiers  text NOT NULL,
    notes        text NOT NULL,
    call_numbers text NOT NULL,
    title_key    text COLLATE "C",
    author_key   text COLLATE "C",
    terms        tsvector NOT NULL
) WITH (toast_tuple_target = 8160);
ALTER TABLE search_documents
    ALTER titles SET STATISTICS 0, ALTER authors SET STATISTICS 0, ALTER subjects SET STATISTICS 0, ALTER series SET STATISTICS 0,
    ALTER identifiers SET STATISTICS 0, ALTER notes SET STATISTICS 0, ALTER call_numbers SET STATISTICS 0;
CREATE UNIQUE INDEX search_documents_record ON search_documents (record_id);
CREATE INDEX search_documents_terms ON search_documents USING gin (terms) WITH (gin_pending_list_limit = 65536);
CREATE INDEX search_documents_sampled_terms ON search_documents USING gin (terms) WITH (fastupdate = off) WHERE sampled;
CREATE INDEX search_documents_sampled ON search_documents (record_id) INCLUDE (work) WHERE sampled;
CREATE INDEX search_documents_work ON search_documents (work);
CREATE INDEX search_documents_newest ON search_documents (year DESC, code) INCLUDE (record_id);
CREATE INDEX search_documents_oldest ON search_documents (nullif(year, 0), code) INCLUDE (year, record_id);
CREATE INDEX search_documents_title ON search_documents (title_key, year DESC, code) INCLUDE (record_id);
CREATE INDEX search_documents_author ON search_documents (author_key, year DESC, code) INCLUDE (record_id);

-- The records that have each common lexeme, as Roaring bitmaps in their portable format.
CREATE TABLE search_lists (
    lexeme  text COLLATE "C" NOT NULL,
    part    integer NOT NULL,  -- a record's id divided by 2^20
    records bytea NOT NULL,
    PRIMARY KEY (lexeme, part)
);
ALTER TABLE search_lists ALTER records SET STORAGE EXTERNAL;

-- The narrow companion of each search row. Availability is here because it changes
-- daily, and rewriting a search row means making all its index entries again.
CREATE TABLE search_facets (
    shelving     bigint NOT NULL,     -- a digest of the terms that come from items and links
    record_id    integer NOT NULL,
    available_at integer[] NOT NULL,  -- libraries; 0 stands for all
    facets       text NOT NULL        -- values as they are displayed, a line each: the facet, a tab and the value
) WITH (fillfactor = 92);
CREATE UNIQUE INDEX search_facets_record ON search_facets (record_id);

-- The words of titles, names and headings, for spelling. A count only ever rises.
CREATE TABLE search_words (
    word text COLLATE "C" PRIMARY KEY,
    uses integer NOT NULL
) WITH (fillfactor = 80);
