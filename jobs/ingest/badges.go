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

	"golang.org/x/text/unicode/norm"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/ingest/table"
	"laurel/ranking"
)

// MaxBadgeBytes is the greatest size of a list of badges.
const MaxBadgeBytes = 4 << 20

// recogniseBadges takes any JSON that has a "parameter" key or "badge" in its file name.
func recogniseBadges(s *session, f file) ([]part, error) {
	text, err := readStart(f.path)
	start := bytes.TrimSpace(text)
	if err != nil || !bytes.HasPrefix(start, []byte("[")) && !bytes.HasPrefix(start, []byte("{")) {
		return nil, nil // The table reader says what is wrong with a file that cannot be decoded.
	}
	if !bytes.Contains(text, []byte(`"parameter"`)) && !strings.Contains(strings.ToLower(f.name), "badge") {
		if json.Valid(text) {
			return nil, notData{"it is JSON, but not MARC, a COUNTER report or a list of badges"}
		}
		return nil, nil
	}
	// It is read now as well as last, so that a mistake in it is reported before the large files are read.
	if _, err := badgeEntries(text, textEncoding(s.Settings())); err != nil {
		return nil, err
	}
	return []part{{kind: catalog.Badges, read: func(ctx context.Context) error { return s.readBadges(ctx, f) }}}, nil
}

func readStart(path string) ([]byte, error) {
	opened, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = opened.Close() }()
	return decodeStart(opened, "")
}

// decodeStart returns a text file's content, or just more than a list of badges may have.
func decodeStart(file io.Reader, encoding string) ([]byte, error) {
	decoded, _, err := table.Decode(file, encoding)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(decoded, MaxBadgeBytes+1))
}

// inUTF8 converts text that is in a legacy code page: the one named, else Windows-1252.
func inUTF8(text []byte, encoding string) ([]byte, error) {
	if utf8.Valid(text) {
		return text, nil
	}
	if encoding != "" {
		return decodeStart(bytes.NewReader(text), encoding)
	}
	converted, plausible := table.FromWindows1252(string(text))
	if !plausible {
		return nil, errors.New("it is neither UTF-8 nor Windows-1252: save it as UTF-8")
	}
	return []byte(converted), nil
}

// badgeEntries splits a list of badges. One badge by itself is a list too.
func badgeEntries(text []byte, encoding string) ([]json.RawMessage, error) {
	if len(text) > MaxBadgeBytes {
		return nil, fmt.Errorf("a list of badges may be at most %d MB", MaxBadgeBytes>>20)
	}
	text, err := inUTF8(text, encoding)
	if err != nil {
		return nil, err
	}
	text = norm.NFC.Bytes(text)
	var whole json.RawMessage
	err = json.Unmarshal(text, &whole)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d is not valid JSON: %w", lineAt(text, syntax.Offset), err)
	}
	if err != nil || whole[0] == '{' {
		return []json.RawMessage{whole}, err
	}
	var entries []json.RawMessage
	err = json.Unmarshal(whole, &entries)
	return entries, err
}

func lineAt(text []byte, offset int64) int { return 1 + bytes.Count(text[:offset], []byte("\n")) }

func (s *session) readBadges(ctx context.Context, from file) error {
	text, err := readStart(from.path)
	if err != nil {
		return badFile(from.name, err)
	}
	entries, err := badgeEntries(text, textEncoding(s.Settings()))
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
