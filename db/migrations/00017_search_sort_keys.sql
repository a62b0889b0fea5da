-- +goose Up

-- A line for each call number and each series of a record: its sort key, a tab, and its searchable text.
ALTER TABLE search_documents ADD shelf_keys text COLLATE "C" NOT NULL DEFAULT '', ADD volume_keys text NOT NULL DEFAULT '';

-- The first of those call numbers' keys, which is the record's place in the stored shelf order.
ALTER TABLE search_documents ADD shelf_key text COLLATE "C";
CREATE INDEX search_documents_shelf ON search_documents (shelf_key, year DESC, code) INCLUDE (record_id);
