-- +goose Up

-- The MARC codes of the languages that a document's words are stemmed in; empty for English.
ALTER TABLE search_documents
    ADD title_language       text NOT NULL DEFAULT '',
    ADD cataloguing_language text NOT NULL DEFAULT '';
