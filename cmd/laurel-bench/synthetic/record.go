package synthetic

import (
	"fmt"
	"strconv"
	"strings"

	"laurel/ranking"
)

// Record is a generated bibliographic record.
type Record struct {
	ID              string
	Title, Subtitle string

	author    string
	added     []string
	subjects  [][]string // each with its subdivisions
	series    string
	summary   string
	contents  string
	note      string
	place     string
	publisher string
	isbn      string
	year      int
	pages     int
	format    ranking.Format
	language  string
	juvenile  bool

	real *realRecord // nil for a made-up record
}

var (
	subdivisions = []string{
		"Fiction", "History", "United States", "Juvenile literature", "Biography", "20th century", "Social conditions",
		"Great Britain", "Politics and government", "Drama", "Handbooks", "Psychological aspects", "France", "Canada",
	}
	languages = []string{"spa", "fre", "ger", "ita", "por"}
	notes     = []string{"Includes bibliographical references and index.", "Includes index.", "Originally published in hardback."}
	formats   = []ranking.Format{ranking.FormatDVD, ranking.FormatEbook, ranking.FormatAudiobook, ranking.FormatLargePrint}
)

// Record makes the record with a number from 0. A fifth of made-up records are further editions of a work.
func (l Library) Record(n int) Record {
	if l.Corpus != nil {
		return l.Corpus.record(n)
	}
	d, work := l.rng(editions, n), n
	if d.chance(0.2) {
		work = l.recordAt(zipf{l.Records, float64(l.Records) / 50}.draw(d))
	}
	r := l.work(work)
	r.ID = recordID(n)
	r.year = max(l.Now.Year()-int(d.ExpFloat64()*16), 1850)
	r.pages = d.around(240)
	r.isbn = isbn(n)
	r.format, r.language = ranking.FormatBook, "eng"
	if d.chance(0.25) {
		r.format = pick(d, formats)
	}
	if d.chance(0.1) {
		r.language = pick(d, languages)
	}
	publisher := l.rng(publishers, zipf{20_000, 5}.draw(d))
	r.place = publisher.properName(zipf{300, 1})
	r.publisher = publisher.properName(zipf{100_000, 5000}) + pick(publisher, []string{" Press", " Books", "", " Publishing"})
	for d.chance(0.4) {
		r.added = append(r.added, l.author(d))
	}
	if d.chance(0.4) {
		r.note = pick(d, notes)
	}
	return r
}

// work makes what a work's editions share.
func (l Library) work(n int) Record {
	d := l.rng(works, n)
	r := Record{Title: d.phrase(min(d.around(3), 20)), juvenile: d.chance(0.2)}
	if d.chance(0.2) && !strings.HasPrefix(r.Title, "the ") {
		r.Title = "the " + r.Title
	}
	r.Title = capital(r.Title)
	if d.chance(0.4) {
		r.Subtitle = d.phrase(min(d.around(6), 30))
	}
	if d.chance(0.92) {
		r.author = l.author(d)
	}
	for range d.IntN(6) {
		r.subjects = append(r.subjects, l.subject(d))
	}
	if d.chance(0.18) {
		series := l.rng(seriesTitles, zipf{l.Records/25 + 1, 20}.draw(d))
		r.series = capital(series.phrase(series.around(3)))
	}
	if d.chance(0.55) {
		r.summary = d.prose(min(d.around(45), 300))
	}
	if d.chance(0.1) {
		chapters := make([]string, min(d.around(10), 40))
		for i := range chapters {
			chapters[i] = capital(d.phrase(min(d.around(3), 12)))
		}
		r.contents = strings.Join(chapters, " -- ")
	}
	return r
}

func (l Library) author(d rng) string {
	person := l.rng(authors, zipf{l.Records, float64(l.Records) / 1000}.draw(d))
	return person.properName(zipf{150_000, 15}) + ", " + person.properName(zipf{4000, 8})
}

func (l Library) subject(d rng) []string {
	topic := l.rng(headings, zipf{l.Records/5 + 1, 10}.draw(d))
	heading := []string{capital(topic.contentWord())}
	if topic.chance(0.5) {
		heading[0] += " " + topic.contentWord()
	}
	for len(heading) < 3 && d.chance(0.5) {
		if next := pick(d, subdivisions); next != heading[len(heading)-1] {
			heading = append(heading, next)
		}
	}
	return heading
}

func recordID(n int) string { return strconv.Itoa(n + 1) }

// isbn is well formed, but in the 979-7 range, which is not assigned.
func isbn(n int) string {
	digits, sum := fmt.Sprintf("9797%08d", n%100_000_000), 0
	for i, digit := range digits {
		sum += int(digit-'0') * (1 + i%2*2)
	}
	return digits + strconv.Itoa((10-sum%10)%10)
}

// Author is the main author's heading. It may be empty.
func (r Record) Author() string { return r.author }

// Text is everything in the record that a keyword search covers.
func (r Record) Text() string { return strings.Join(strings.Fields(strings.Join(r.Lines(), " ")), " ") }

// Lines is Text as separate titles, names, headings and notes. Some may be empty.
func (r Record) Lines() []string {
	if r.real != nil {
		return r.real.lines()
	}
	parts := append([]string{r.Title, r.Subtitle, r.author}, r.added...)
	for _, subject := range r.subjects {
		parts = append(parts, subject...)
	}
	return append(parts, r.series, r.summary, r.contents, r.note, r.place, r.publisher, r.isbn)
}
