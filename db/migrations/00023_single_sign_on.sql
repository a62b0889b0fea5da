-- +goose Up

-- identity is the name by which the identity provider knows the account's user, as an administrator typed it.
-- The first sign-in notes the provider's permanent id for them, so that whoever is later given that name does not get the account.
ALTER TABLE users
    ADD COLUMN identity         text NOT NULL DEFAULT '',
    ADD COLUMN identity_issuer  text NOT NULL DEFAULT '',
    ADD COLUMN identity_subject text NOT NULL DEFAULT '';
CREATE UNIQUE INDEX users_identity ON users (lower(identity)) WHERE identity <> '';
