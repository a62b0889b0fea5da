-- +goose Up

ALTER TABLE items ADD due timestamptz;  -- null unless it is on loan and the date is known

-- When an import or a refresh last gave the status of the source's items.
ALTER TABLE sources ADD status_checked timestamptz;
UPDATE sources SET status_checked = (SELECT imported FROM freshness WHERE kind = 'items');

-- For the length of a record's queue.
CREATE INDEX holds_open ON holds (record_id) WHERE filled IS NULL AND cancelled IS NULL;
