-- +goose Up

-- What a line of JSON results shows, so that a page of them reads one narrow row for each.
-- Both are null only until the index has been rebuilt.
ALTER TABLE search_facets
    ADD record_code text,
    ADD brief       text;  -- catalog.Description as JSON, with only the title, author, year and formats

-- When only a copy's status has changed, an import need not touch the record's row: search_availability
-- has its availability, and the index its digest. That works only on pages that have been vacuumed.
ALTER TABLE search_facets DROP available_at, RESET (fillfactor), SET (autovacuum_vacuum_scale_factor = 0.005);
DROP INDEX search_facets_record;
CREATE UNIQUE INDEX search_facets_record ON search_facets (record_id) INCLUDE (shelving);

-- Room for a revised document on its own page, so that none of the five indexes need change.
ALTER TABLE search_documents SET (fillfactor = 85);
