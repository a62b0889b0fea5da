package ingest

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/table"
	"laurel/ranking"
)

// MaxBadgeBytes is the greatest size of a list of badges.
const MaxBadgeBytes = 4 << 20

// recogniseBadges takes any JSON that speaks of a parameter or is named for badges.
func recogniseBadges(s *session, f file) ([]part, error) {
	text, err := readStart(f.path, MaxBadgeBytes+1)
	text = bytes.TrimSpace(text)
	if err != nil || !bytes.HasPrefix(text, []byte("[")) && !bytes.HasPrefix(text, []byte("{")) {
		return nil, nil //nolint:nilerr // The table reader says what is wrong with a file that cannot be decoded.
	}
	if !bytes.Contains(text, []byte(`"parameter"`)) && !strings.Contains(strings.ToLower(f.name), "badge") {
		if json.Valid(text) {
			return nil, notData{"it is JSON, but not MARC, a COUNTER report or a list of badges"}
		}
		return nil, nil
	}
	if len(text) > MaxBadgeBytes {
		return nil, fmt.Errorf("a list of badges may be at most %d MB", MaxBadgeBytes>>20)
	}
	if _, err := badgeEntries(text); err != nil {
		return nil, err
	}
	return []part{{catalog.Badges, func(ctx context.Context) error { return s.readBadges(ctx, f) }}}, nil
}

// readStart returns the first bytes of a text file, in UTF-8.
func readStart(path string, size int64) ([]byte, error) {
	opened, err := os.Open(path) //nolint:gosec // Reading the file that the user names is the purpose.
	if err != nil {
		return nil, err
	}
	defer func() { _ = opened.Close() }()
	decoded, _, err := table.Decode(opened, "")
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(decoded, size))
	if !utf8.Valid(text) {
		converted, _ := table.FromWindows1252(string(text))
		text = []byte(converted)
	}
	return text, err
}

// badgeEntries splits a list of badges. One badge by itself is a list too.
func badgeEntries(text []byte) ([]json.RawMessage, error) {
	var whole json.RawMessage
	err := json.Unmarshal(text, &whole)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d is not valid JSON: %w", 1+bytes.Count(text[:syntax.Offset], []byte("\n")), err)
	}
	if err != nil || whole[0] == '{' {
		return []json.RawMessage{whole}, err
	}
	var entries []json.RawMessage
	err = json.Unmarshal(whole, &entries)
	return entries, err
}

func (s *session) readBadges(ctx context.Context, from file) error {
	text, err := readStart(from.path, MaxBadgeBytes+1)
	if err != nil {
		return badFile(from.name, err)
	}
	entries, err := badgeEntries(text)
	if err != nil {
		return badFile(from.name, err)
	}
	return s.File(ctx, load.Input{Name: from.name, Format: "badges", Unit: "badge", Kind: catalog.Badges}, func(f *load.File) error {
		for i, entry := range entries {
			badge, err := ranking.ParseBadge(entry)
			if err != nil {
				f.Reject(catalog.Badges, i+1, err.Error())
			} else if err := f.Badge(ctx, i+1, badge); err != nil {
				return err
			}
		}
		return nil
	})
}
