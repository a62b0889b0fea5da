package load

import (
	"context"
	"database/sql"
	"errors"
	"strings"

	"laurel/db/catalog"
)

const maxSources = 10_000

// sourceID is a row of sources; 0 stands for none.
type sourceID int32

// sourceNamed finds a source, or adds it. Ids are not drawn from the sequence, which dry runs would use up.
func (im *Import) sourceNamed(ctx context.Context, name string) (sourceID, error) {
	name = strings.TrimSpace(name)
	id, known := im.sources[name]
	if known || name == "" {
		return id, nil
	}
	if cause := checkCode("name", name, true); cause != "" {
		return 0, catalog.Errorf(catalog.Invalid, "the source cannot be used: %s", cause)
	}
	err := im.tx.GetContext(ctx, &id, `SELECT id FROM sources WHERE lower(name) = lower($1)`, name)
	if errors.Is(err, sql.ErrNoRows) {
		err = im.tx.GetContext(ctx, &id, `INSERT INTO sources (id, name) SELECT max(id) + 1, $1 FROM sources RETURNING id`, name)
	}
	if id > maxSources {
		return 0, catalog.Errorf(catalog.Invalid, "there would be more than %d sources; does the source column hold something else?", maxSources)
	}
	im.sources[name] = id
	return id, err
}
