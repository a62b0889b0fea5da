package ingest

import (
	"io"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/ranking"
)

// ReadBadges reads a badges.json in any encoding that an import takes. The first
// fault in it is an Invalid error that says where it is. If the file is not Unicode,
// Windows-1252 is guessed.
func ReadBadges(file io.Reader) (badges []ranking.Badge, guessed bool, err error) {
	text, err := decodeStart(file, "")
	if err != nil {
		return nil, false, catalog.Errorf(catalog.Invalid, "this is not a badges.json: %v", err)
	}
	entries, err := badgeEntries(text, "")
	if err != nil {
		return nil, false, catalog.Errorf(catalog.Invalid, "this is not a badges.json: %v", err)
	}
	badges = make([]ranking.Badge, len(entries))
	for i, entry := range entries {
		if badges[i], err = ranking.ParseBadge(entry); err != nil {
			return nil, false, catalog.Errorf(catalog.Invalid, "badge %d: %v", i+1, err)
		}
	}
	return badges, !utf8.Valid(text), nil
}
