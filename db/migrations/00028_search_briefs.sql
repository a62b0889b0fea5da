-- +goose Up

-- What a line of JSON results shows, so that a page of them reads one narrow row for each.
-- Both are null only until the index has been rebuilt.
ALTER TABLE search_facets
    ADD code  text,
    ADD brief text;  -- catalog.Description as JSON, with only the title, author, year and formats
