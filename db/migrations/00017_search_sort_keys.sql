-- +goose Up

-- A line for each call number and each series of a record: its sort key, a tab, and its searchable text.
ALTER TABLE search_documents ADD shelf_keys text COLLATE "C" NOT NULL DEFAULT '', ADD volume_keys text NOT NULL DEFAULT '';
