// Package demo is the sample consortium: real titles in made-up libraries, with
// simulated copies and usage. It writes ordinary import files.
package demo

import (
	"bytes"
	"cmp"
	_ "embed" // for the files that are copied as they are
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

//go:embed badges.json
var badges []byte

// catalogued has what a table of titles cannot say: authority records, roles, related links and the rarer formats.
//
//go:embed catalogued.mrk
var catalogued []byte

// Write puts the sample's import files in a folder, which it makes if need be.
// Usage is dated back from now; otherwise the files are always the same.
func Write(folder string, now time.Time) error {
	records, err := readRecords()
	if err != nil {
		return err
	}
	s := simulate(records, now.Truncate(time.Second))
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return err
	}
	for name, rows := range map[string][][]string{
		"libraries.csv":       libraryRows(),
		"location_groups.csv": {{"group", "owner", "location"}, {"Staff picks", Consortium, staffPicksLocation}},
		"records.csv":         s.recordRows(),
		"items.csv":           s.itemRows(),
		"loans.csv":           s.loanRows(),
		"holds.csv":           s.holdRows(),
		"uses.csv":            s.useRows(),
		"prizes.csv":          s.prizeRows(),
		"counter-tr-r5.csv":   s.titleReport("5", 7),
		"counter-tr-r51.csv":  s.titleReport("5.1", 1),
	} {
		var text bytes.Buffer
		if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, name), text.Bytes(), 0o600); err != nil {
			return err
		}
	}
	if err := os.WriteFile(filepath.Join(folder, "catalogued.mrk"), catalogued, 0o600); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, "badges.json"), badges, 0o600)
}

func libraryRows() [][]string {
	rows := [][]string{{"code", "name", "parent"}}
	for _, l := range libraries {
		rows = append(rows, []string{l.code, l.name, l.parent})
	}
	return rows
}

func (s *simulation) recordRows() [][]string {
	rows := [][]string{{"id", "title", "author", "series", "subjects", "summary", "year", "format", "language", "audience", "url", "isbn", "created"}}
	for i, r := range s.records {
		var published, link, isbn string
		if r.year != 0 {
			published = strconv.Itoa(r.year)
		}
		if r.online() {
			link, isbn = "https://example.org/ebooks/"+r.id, r.isbn()
		}
		rows = append(rows, []string{
			r.id, r.title, r.author, r.series, strings.Join(r.subjects, "; "), r.summary,
			published, string(r.format.code), r.language, r.audience, link, isbn, stamp(s.created[i]),
		})
	}
	return rows
}

func (s *simulation) itemRows() [][]string {
	rows := [][]string{{"barcode", "record", "owner", "call_number", "location", "circ_modifier", "status", "active", "item_number", "due"}}
	for _, it := range s.items {
		r := it.record
		rows = append(rows, []string{
			it.barcode, r.id, it.library, r.callNumber(), it.location, r.format.modifier, it.status, stamp(it.active), it.barcode, stamp(it.due),
		})
	}
	return rows
}

func (s *simulation) loanRows() [][]string {
	rows := [][]string{{"id", "barcode", "library", "checkout", "checkin", "renewal"}}
	for i, l := range s.loans {
		rows = append(rows, []string{strconv.Itoa(i + 1), l.item.barcode, l.item.library, stamp(l.checkout), stamp(l.checkin), strconv.FormatBool(l.renewal)})
	}
	return rows
}

func (s *simulation) holdRows() [][]string {
	rows := [][]string{{"id", "record", "pickup_library", "placed", "filled", "cancelled"}}
	for i, h := range s.holds {
		rows = append(rows, []string{strconv.Itoa(i + 1), h.item.record.id, cmp.Or(h.pickup, h.item.library), stamp(h.placed), stamp(h.filled), stamp(h.cancelled)})
	}
	return rows
}

func (s *simulation) useRows() [][]string {
	rows := [][]string{{"barcode", "library", "used"}}
	for _, u := range s.uses {
		rows = append(rows, []string{u.item.barcode, u.item.library, stamp(u.used)})
	}
	return rows
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}
