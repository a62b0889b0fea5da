package search_test

import (
	"bytes"
	"encoding/csv"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/jobs/ingest/demo"
	"laurel/jobs/ingest/ingesttest"
	"laurel/ranking"
	"laurel/ranking/query"
	"laurel/ranking/query/slips"
)

var (
	slipsPerKind = flag.Int("slips", 10, "try this many queries of each kind of slip on each catalogue")
	slipsSeed    = flag.Uint64("slips.seed", 1, "the seed of the slips")
)

var formatWords = map[ranking.Format][]string{
	ranking.FormatBook: {"book", "paperback", "novel"}, ranking.FormatLargePrint: {"large print"}, ranking.FormatEbook: {"ebook", "e-book"},
	ranking.FormatAudiobook: {"audiobook", "audio book", "on cd"}, ranking.FormatEaudio: {"audiobook"},
	ranking.FormatDVD: {"dvd", "movie", "on dvd"}, ranking.FormatBluray: {"blu-ray", "film"},
}

func demoLibrary(t *testing.T) library {
	t.Helper()
	store, folder, now := dbtest.New(t), t.TempDir(), time.Date(2026, 12, 31, 12, 0, 0, 0, time.UTC)
	must(t, demo.Write(folder, now))
	ingesttest.PathsAt(t, store, now, folder)
	return library{search.New(store), t, store}
}

// TestSlips gives the figures in docs/search.md.
func TestSlips(t *testing.T) {
	t.Parallel()
	t.Run("demo", func(t *testing.T) { demoLibrary(t).trySlips() })
	t.Run("bulk", func(t *testing.T) { realLibrary(t, "marc/bulk").trySlips() })
	for _, name := range []string{"shakespeare-and-co", "toulouse"} {
		t.Run(name, func(t *testing.T) {
			l, absent := libraryWithGaps(t, name)
			l.trySlips()
			l.tryAbsentTitles(absent)
		})
	}
}

// libraryWithGaps imports a folder without one title in ten, and lists those. They are harder
// to tell from what it holds than another library's would be, since they share its authors and series.
func libraryWithGaps(t *testing.T, name string) (library, []slips.Book) {
	t.Helper()
	folder := t.TempDir()
	must(t, os.CopyFS(folder, os.DirFS(dbtest.Data(t, name))))
	path := filepath.Join(folder, "records.csv")
	content, err := os.ReadFile(path)
	must(t, err)
	rows, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	must(t, err)
	var kept bytes.Buffer
	var absent []slips.Book
	writer := csv.NewWriter(&kept)
	for i, row := range rows {
		if i%10 == 9 {
			absent = append(absent, slips.Book{Title: row[1], Author: row[2]})
		} else {
			must(t, writer.Write(row))
		}
	}
	writer.Flush()
	must(t, os.WriteFile(path, kept.Bytes(), 0o600))
	store := dbtest.New(t)
	ingesttest.Paths(t, store, folder)
	return library{search.New(store), t, store}, absent
}

// tryAbsentTitles asks for each book by its title, and again with its author. One is passed
// off as found if a reading shows some other title and does not say that it is only the closest.
func (l library) tryAbsentTitles(books []slips.Book) {
	held := map[string]bool{}
	for _, record := range l.typableRecords() {
		held[titleOf(&record)] = true
	}
	outcomes, tried := map[string]int{}, 0
	for _, book := range books[:min(len(books), 5**slipsPerKind)] {
		title, _, _ := strings.Cut(book.Title, ": ")
		surname, forenames, _ := strings.Cut(book.Author, ", ")
		if held[filed(title)] || held[filed(book.Title)] || forenames == "" {
			continue
		}
		for _, text := range []string{title, title + " by " + forenames + " " + surname} {
			outcome := "passed off"
			switch found := l.forgive(text); {
			case found.Total == 0:
				outcome = "nothing"
			case found.Reading == nil:
				outcome = "every word matches as typed"
			case found.Reading.Near:
				outcome = "said to be absent"
			default:
				l.t.Logf("passed off: %q as %q", text, firstTitle(found))
			}
			outcomes[outcome]++
			tried++
		}
	}
	l.t.Logf("of %d queries for absent titles: %v", tried, outcomes)
	if outcomes["passed off"]*100 > tried*5 {
		l.t.Errorf("%d of %d absent titles were passed off as found", outcomes["passed off"], tried)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// trySlips counts any record with the same title as right, since nothing typed tells them apart.
func (l library) trySlips() {
	records := l.typableRecords()
	tried, first := 0, 0
	for _, kind := range slips.Kinds() {
		random := rand.New(rand.NewPCG(*slipsSeed, 0))
		random.Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
		kindTried, kindFirst := 0, 0
		for i := 0; i < len(records) && kindTried < *slipsPerKind; i++ {
			text, ok := kind.Query(bookOf(&records[i]), random)
			if !ok {
				continue
			}
			kindTried++
			if found := l.forgive(text); len(found.Hits) > 0 && titleOf(&found.Hits[0].Record) == titleOf(&records[i]) {
				kindFirst++
			} else {
				l.t.Logf("missed: %s: %q for %q, read as %+v, found %.60q", kind.Name, text, records[i].Title.Short(), found.Reading, firstTitle(found))
			}
		}
		l.t.Logf("%-18s %d of %d first", kind.Name, kindFirst, kindTried)
		if kindTried >= 100 && kindFirst*100 < kindTried*88 {
			l.t.Errorf("%s: want 88%% first at least", kind.Name)
		}
		tried, first = tried+kindTried, first+kindFirst
	}
	l.t.Logf("%-18s %d of %d first", "all", first, tried)
	if first*100 < tried*95 {
		l.t.Errorf("%d of %d slips put the right title first", first, tried)
	}
}

func firstTitle(found catalog.Forgiven) string {
	if len(found.Hits) == 0 {
		return ""
	}
	return found.Hits[0].Record.Title.Short()
}

func (l library) forgive(text string) catalog.Forgiven {
	l.t.Helper()
	found, err := l.Forgive(l.t.Context(), catalog.Search{Text: text})
	if err != nil {
		l.t.Fatalf("%q: %v", text, err)
	}
	return found
}

// typableRecords lists the visible records whose title is short enough for anyone to type, one for each title.
func (l library) typableRecords() []catalog.Record {
	const mostWords = 12
	rows, err := l.store.Pool().Query(`
		SELECT description FROM record_details JOIN search_documents USING (record_id) JOIN records r ON r.id = record_id ORDER BY r.code`)
	must(l.t, err)
	var records []catalog.Record
	seen := map[string]bool{}
	err = db.EachRow(rows, func() error {
		var record catalog.Record
		err := rows.Scan(db.DescriptionOf(&record))
		if title := titleOf(&record); !seen[title] && len(query.Words(record.Title.Short())) <= mostWords {
			seen[title], records = true, append(records, record)
		}
		return err
	})
	must(l.t, err)
	return records
}

func titleOf(record *catalog.Record) string { return filed(record.Title.Short()) }

func filed(title string) string { return query.Filing(query.TitleLine(title, "", 0, "")) }

func bookOf(record *catalog.Record) slips.Book {
	book := slips.Book{Title: record.Title.Short(), Author: record.Author.Heading, FormatWords: formatWords[record.Format()]}
	// Only a book's place in a numbered series is asked for in this way, not a report's number such as "117-52".
	if i := slices.IndexFunc(record.Series, func(s catalog.Series) bool { return s.Volume != "" }); i >= 0 {
		if number := strings.TrimLeft(record.Series[i].Volume, "abcdefghijklmnopqrstuvwxyz.# "); len(number) <= 2 {
			book.Series, book.Volume = record.Series[i].Title, number
		}
	}
	return book
}
