package demo

import (
	"cmp"
	"embed"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"laurel/ranking"
)

// Each file is one section's table, with "|" between cells. The year is that of
// first publication, formats are letters from formatLetters, and appeal, from 0
// (never borrowed) to 9, is made up. Summaries and subjects are model-written.
//
//go:embed titles/*.txt
var titleFiles embed.FS

// section is a part of the collection that is shelved together.
type section struct {
	name     string // of its file
	location string
	prefix   string // of its call numbers
	audience string // MARC code
}

var (
	classics    = section{"classics", "Classics", "FIC", "e"}
	fiction     = section{"fiction", "Fiction", "FIC", "e"}
	crime       = section{"crime", "Crime and thrillers", "MYS", "e"}
	speculative = section{"speculative", "Science fiction and fantasy", "SF", "e"}
	children    = section{"children", "Children's room", "J", "j"}
	teens       = section{"teens", "Teen zone", "YA", "d"}
	nonfiction  = section{"nonfiction", "Non-fiction", "", "e"}
	languages   = section{"languages", "World languages", "LANG", "e"}
	films       = section{"films", "Films", "FILM", "g"}
)

// format is one form in which a title is held.
type format struct {
	code     ranking.Format
	modifier string  // circulation modifier
	prefix   string  // of its call numbers
	demand   float64 // relative to the printed book
}

var formatLetters = map[rune]format{
	'b': {ranking.FormatBook, "book", "", 1},
	'l': {ranking.FormatLargePrint, "book", "LP", 0.2},
	'e': {ranking.FormatEbook, "", "", 0.5},
	'a': {ranking.FormatAudiobook, "audio", "CD", 0.25},
	'd': {ranking.FormatDVD, "video", "DVD", 0.9},
	'r': {ranking.FormatBluray, "video", "BLU", 0.4},
}

// record is one title in one format.
type record struct {
	id                    string
	title, author, series string
	subjects              []string
	summary               string
	language, audience    string
	class                 string // Dewey number, of non-fiction
	year                  int    // 0 for ancient works
	appeal                int
	section               section
	format                format
}

func (r *record) online() bool { return r.format.code == ranking.FormatEbook }

func (r *record) callNumber() string {
	surname, _, _ := strings.Cut(r.author, ",")
	letters := []rune(strings.ToUpper(strings.ReplaceAll(surname, " ", "")))
	mark := string(letters[:min(3, len(letters))])
	return strings.Join(strings.Fields(r.format.prefix+" "+r.section.prefix+" "+r.class+" "+mark), " ")
}

func readRecords() ([]record, error) {
	var records []record
	for _, s := range []section{classics, fiction, crime, speculative, children, teens, nonfiction, languages, films} {
		some, err := s.read()
		if err != nil {
			return nil, fmt.Errorf("sample titles, %s: %w", s.name, err)
		}
		records = append(records, some...)
	}
	for i := range records {
		records[i].id = strconv.Itoa(i + 1)
	}
	return records, nil
}

func (s section) read() ([]record, error) {
	text, err := titleFiles.ReadFile("titles/" + s.name + ".txt")
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comma = '|'
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, err
	}
	var records []record
	for _, row := range rows[1:] {
		cell := func(column string) string {
			if i := slices.Index(rows[0], column); i >= 0 {
				return row[i]
			}
			return ""
		}
		r := record{
			title: cell("title"), author: cell("author"), series: cell("series"), summary: cell("summary"),
			subjects: strings.Split(cell("subjects"), ";"), class: cell("class"), section: s,
			language: cmp.Or(cell("language"), "eng"), audience: cmp.Or(cell("audience"), s.audience),
		}
		if r.year, err = strconv.Atoi(cmp.Or(cell("year"), "0")); err != nil {
			return nil, err
		}
		if r.appeal, err = strconv.Atoi(cell("appeal")); err != nil {
			return nil, err
		}
		for _, letter := range cell("formats") {
			var known bool
			if r.format, known = formatLetters[letter]; !known {
				return nil, fmt.Errorf("%s: %q is not a format", r.title, letter)
			}
			records = append(records, r)
		}
	}
	return records, nil
}
