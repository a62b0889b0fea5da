-- +goose Up

-- The record that each OAI-PMH identifier stands for. A deletion gives only the identifier.
CREATE TABLE oai_identifiers (
    connection text NOT NULL,
    identifier text COLLATE "C" NOT NULL,
    code       text COLLATE "C" NOT NULL,  -- of the record
    has_items  boolean NOT NULL,           -- it last came with items
    PRIMARY KEY (connection, identifier)
);
CREATE INDEX oai_identifiers_code ON oai_identifiers (code);
