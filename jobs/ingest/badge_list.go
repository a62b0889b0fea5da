package ingest

import (
	"io"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/jobs/ingest/table"
	"laurel/ranking"
)

// ReadBadges reads a badges.json in any encoding that an import takes. The first
// fault in it is an Invalid error that says where it is.
func ReadBadges(file io.Reader) ([]ranking.Badge, error) {
	decoded, _, err := table.Decode(file, "")
	if err != nil {
		return nil, catalog.Errorf(catalog.Invalid, "this is not a badges.json: %v", err)
	}
	text, err := io.ReadAll(decoded)
	if err != nil {
		return nil, catalog.Errorf(catalog.Invalid, "the file cannot be read: %v", err)
	}
	if !utf8.Valid(text) {
		converted, _ := table.FromWindows1252(string(text))
		text = []byte(converted)
	}
	entries, err := badgeEntries(text)
	if err != nil {
		return nil, catalog.Errorf(catalog.Invalid, "this is not a badges.json: %v", err)
	}
	badges := make([]ranking.Badge, len(entries))
	for i, entry := range entries {
		if badges[i], err = ranking.ParseBadge(entry); err != nil {
			return nil, catalog.Errorf(catalog.Invalid, "badge %d: %v", i+1, err)
		}
	}
	return badges, nil
}
