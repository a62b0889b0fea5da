package load

import (
	"context"
	"encoding/json"

	"github.com/lib/pq"
)

// redescribeAuthorities stores the authority records whose MARC is now described differently, and has their headings indexed again.
func (im *Import) redescribeAuthorities(ctx context.Context) error {
	if im.options.DescribeAuthority == nil {
		return nil
	}
	for after := ""; ; {
		var batch []struct {
			Code, Description string
			MARC              []byte
		}
		err := im.tx.SelectContext(ctx, &batch, `SELECT code, description, marc FROM authorities WHERE code > $1 ORDER BY code LIMIT $2`, after, batchRecords)
		if err != nil || len(batch) == 0 {
			return err
		}
		var codes, descriptions pq.StringArray
		for _, old := range batch {
			record, err := im.options.DescribeAuthority(old.MARC)
			if err != nil {
				im.Notice("an authority record could not be read again, and keeps its description: " + err.Error())
				continue
			}
			description, err := json.Marshal(record)
			if err != nil {
				return err
			}
			if string(description) != old.Description {
				codes, descriptions = append(codes, old.Code), append(descriptions, string(description))
			}
		}
		_, err = im.tx.ExecContext(ctx, `
			WITH changed AS (
				UPDATE authorities a SET description = new.description FROM unnest($1::text[], $2::text[]) new (code, description)
				WHERE a.code = new.code RETURNING heading)
			INSERT INTO stale_headings SELECT heading FROM changed`, codes, descriptions)
		if err != nil {
			return err
		}
		after = batch[len(batch)-1].Code
	}
}
