package load

import (
	"context"

	"laurel/db/catalog"
)

// MaxOAIIdentifier is the greatest length in bytes of an OAI-PMH identifier.
const MaxOAIIdentifier = 1000

// Harvest follows the identifiers of the records that an OAI-PMH harvest gives to a File, and removes
// what the repository no longer has. Each identifier may be noted once.
type Harvest struct {
	file       *File
	connection string
	noted      stage
}

// Harvest begins to follow a connection's identifiers. An import may have one.
func (f *File) Harvest(connection string) *Harvest {
	return &Harvest{f, connection, stage{
		name: "harvested", columns: `identifier text COLLATE "C", code text COLLATE "C", has_items boolean, deleted boolean`,
	}}
}

// Stored notes that the File has been given the identifier's record.
func (h *Harvest) Stored(ctx context.Context, identifier, code string, hasItems bool) error {
	h.noted.string(identifier).optionalString(code).bool(hasItems).bool(false)
	return h.noted.add(ctx, h.file.im)
}

// Unreadable notes that the identifier's record is still in the repository. Any stored version of it stays.
func (h *Harvest) Unreadable(ctx context.Context, identifier string) error {
	return h.Stored(ctx, identifier, "", false)
}

// Deleted notes that the identifier's record has left the repository.
func (h *Harvest) Deleted(ctx context.Context, identifier string) error {
	h.noted.string(identifier).optionalString("").bool(false).bool(true)
	return h.noted.add(ctx, h.file.im)
}

// Finish removes the deleted records and, if the harvest was complete, those that it did not note. A record
// stays while any other identifier stands for it. Items that their records no longer have are withdrawn.
func (h *Harvest) Finish(ctx context.Context, complete bool) error {
	f, im := h.file, h.file.im
	if err := f.Flush(ctx); err != nil {
		return err
	}
	if err := h.noted.ready(ctx, im); err != nil {
		return err
	}
	if err := h.updateIdentifiers(ctx, complete); err != nil {
		return err
	}
	if err := h.withdrawOtherItems(ctx); err != nil {
		return err
	}
	var gone []string
	if err := im.tx.SelectContext(ctx, &gone, `SELECT DISTINCT code FROM former_identifiers WHERE gone`); err != nil {
		return err
	}
	for _, code := range gone {
		if err := f.RemoveRecord(ctx, 0, code); err != nil {
			return err
		}
	}
	return nil
}

// updateIdentifiers leaves in former_identifiers what the rows that it changed used to say.
func (h *Harvest) updateIdentifiers(ctx context.Context, complete bool) error {
	im := h.file.im
	if err := im.temporary(ctx, "former_identifiers", `code text COLLATE "C", has_items boolean, gone boolean`); err != nil {
		return err
	}
	condition := `EXISTS (SELECT FROM harvested n WHERE n.identifier = o.identifier
		AND (n.deleted OR n.code IS NOT NULL AND (n.code, n.has_items) <> (o.code, o.has_items)))`
	if complete {
		condition += ` OR NOT EXISTS (SELECT FROM harvested n WHERE n.identifier = o.identifier)`
	}
	for _, statement := range []string{
		`WITH former AS (DELETE FROM oai_identifiers o WHERE connection = $1 AND (` + condition + `) RETURNING code, has_items)
		 INSERT INTO former_identifiers SELECT * FROM former`,
		`INSERT INTO oai_identifiers SELECT $1, identifier, code, has_items FROM harvested WHERE code IS NOT NULL ON CONFLICT DO NOTHING`,
	} {
		if _, err := im.tx.ExecContext(ctx, statement, h.connection); err != nil {
			return err
		}
	}
	return im.exec(ctx, `
		UPDATE former_identifiers f SET gone = NOT EXISTS (SELECT FROM oai_identifiers WHERE code = f.code);
		ANALYZE former_identifiers`)
}

// withdrawOtherItems leaves alone a record that has never come with items, since those must come some other way.
func (h *Harvest) withdrawOtherItems(ctx context.Context) error {
	f, im := h.file, h.file.im
	if err := f.items.ready(ctx, im); err != nil {
		return err
	}
	removed, err := im.withdrawItems(ctx, `embedded AND source_id = $1
		AND record_id IN (SELECT id FROM records WHERE id <= $2 AND code IN (
			SELECT code FROM harvested WHERE has_items
			UNION SELECT code FROM former_identifiers WHERE has_items AND (gone OR code IN (SELECT code FROM harvested))))
		AND NOT EXISTS (SELECT FROM incoming_items s WHERE s.barcode = items.barcode)
		AND NOT EXISTS (SELECT FROM incoming_items s WHERE s.number = items.number)`, im.source, im.records.before)
	if removed > 0 {
		f.Tally(catalog.Items).Removed += removed
	}
	return err
}
