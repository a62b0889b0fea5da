package synthetic

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// Corpus is real MARC records, which a Library repeats in place of made-up ones.
type Corpus struct{ records []realRecord }

type realRecord struct {
	marc        marc.Record // without its id, items or other local fields
	description catalog.Description
}

// ReadCorpus reads up to limit records from the MARC files in a folder, at any depth.
// It skips other files, and records that are damaged, deleted or hidden.
func ReadCorpus(folder string, limit int) (*Corpus, error) {
	c := &Corpus{}
	err := filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if err := c.readFile(path, limit); err != nil && !errors.Is(err, marc.ErrNotMARC) {
			return fmt.Errorf("%s: %w", path, err)
		}
		return nil
	})
	if err == nil && c.Len() == 0 {
		err = fmt.Errorf("%s has no MARC records", folder)
	}
	return c, err
}

// Len is the number of records.
func (c *Corpus) Len() int { return len(c.records) }

func (c *Corpus) readFile(path string, limit int) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader, err := marc.NewReader(file, marc.Options{})
	if err != nil {
		return err
	}
	for c.Len() < limit {
		entry, err := reader.Next()
		_, damaged := errors.AsType[*marc.RecordError](err)
		switch {
		case damaged:
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		default:
			c.add(entry.Record)
		}
	}
	return nil
}

func (c *Corpus) add(record marc.Record) {
	record.Fields = slices.DeleteFunc(record.Fields, func(f marc.Field) bool {
		return f.Tag == "001" || f.Tag == "852" || f.Tag >= "900"
	})
	for i, field := range record.Fields {
		if field.Tag == "856" { // $9 names the link's owner, which is not one of the generated libraries
			record.Fields[i] = field.Filter(func(code byte, _ string) bool { return code != '9' })
		}
	}
	described, err := bib.Describe(record, bib.Options{})
	if err != nil || described.Record.Deleted || described.Record.Hidden {
		return
	}
	// The id and a night's note are still to be added.
	const room = 1000
	if len(described.Record.MARC) < 99_999-room-12*len(record.Fields) && marc.NewISOWriter(io.Discard).Write(record) == nil {
		c.records = append(c.records, realRecord{record, described.Record.Description})
	}
}

func (c *Corpus) record(n int) Record {
	source := &c.records[n%c.Len()]
	d := &source.description
	return Record{ID: recordID(n), Title: d.Title.Short(), Subtitle: d.Title.Subtitle, author: d.Author.Heading, real: source}
}

// withID is the MARC record under a new id, with a further note unless that is empty.
func (r *realRecord) withID(id, note string) marc.Record {
	fields := append([]marc.Field{marc.Control("001", id)}, r.marc.Fields...)
	if note != "" {
		fields = append(fields, marc.Data("500", ' ', ' ').With('a', note))
	}
	return marc.Record{Leader: r.marc.Leader, Fields: fields}
}

// lines are the titles, names, headings, notes and identifiers that a keyword search covers.
func (r *realRecord) lines() []string {
	d := &r.description
	var lines []string
	for _, title := range slices.Concat([]catalog.Title{d.Title}, d.Vernacular, d.OtherTitles) {
		lines = append(lines, title.String())
	}
	for _, name := range slices.Concat([]catalog.Name{d.Author}, d.Contributors) {
		lines = append(lines, name.Heading, name.Fuller, name.Dates)
	}
	for _, series := range d.Series {
		lines = append(lines, series.Title, series.Volume)
	}
	lines = append(lines, d.Responsibility, d.Edition, d.Place, d.Publisher, d.Summary, d.Contents)
	if d.Year != 0 {
		lines = append(lines, fmt.Sprint(d.Year))
	}
	return slices.Concat(lines, d.Subjects, d.Awards, d.Notes, d.ISBNs, d.ISSNs, d.DOIs, d.OtherIDs)
}
