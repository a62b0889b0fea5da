-- +goose Up

-- An item that is hidden only because it is lost or missing. Unlike a suppressed item, it leaves its record's page open to patrons.
ALTER TABLE items ADD hidden_as_lost boolean NOT NULL DEFAULT false;
UPDATE items SET hidden_as_lost = true
WHERE hidden AND NOT withdrawn AND status ~* 'lost|missing|long.?ove?rdue|claim|clms|billed|on.?search|stolen';
