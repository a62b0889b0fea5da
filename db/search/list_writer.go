package search

import (
	"context"
	"database/sql"
	"maps"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"laurel/db"
	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking/query"
)

const (
	// commonInSample is how many sampled records make a lexeme common: about 3,200 in all,
	// safely below the size at which a search stops ranking every match.
	commonInSample = 50
	// partSize is the range of ids in one row of search_lists. It bounds the memory of a rebuild.
	partSize = 1 << 20
	// turnover is the share of the rows that may change before the common lexemes are chosen afresh.
	turnover  = 0.2
	listBatch = 200
)

// pile gathers ids for a bitmap. Among thousands of bitmaps, adding them one by one would miss the processor's cache every time.
type pile struct {
	loose []uint32
	set   roaring.Bitmap
}

func (p *pile) add(record catalog.RecordID) {
	if p.loose = append(p.loose, uint32(record)); len(p.loose) == 256 {
		p.bitmap()
	}
}

func (p *pile) bitmap() *roaring.Bitmap {
	p.set.AddMany(p.loose)
	p.loose = p.loose[:0]
	return &p.set
}

// listEdit holds the records that have a lexeme now and those that had it, of the ones that were rewritten.
type listEdit struct{ after, before pile }

// listEdits are the edits to one part of the lists, by lexeme.
type listEdits map[string]*listEdit

// listWriter keeps search_lists, and the order of all records, true to the search rows.
type listWriter struct {
	tx       *sqlx.Tx
	families map[string]bool
	stems    query.Stemmer
	parts    map[int]listEdits
	changed  roaring.Bitmap
}

func newListWriter(ctx context.Context, tx *sqlx.Tx) (*listWriter, error) {
	var lexemes []string
	err := tx.SelectContext(ctx, &lexemes, listedLexemesSQL)
	return &listWriter{tx: tx, families: familiesOf(lexemes), stems: query.Stemmer{}, parts: map[int]listEdits{}}, err
}

func (w *listWriter) add(record catalog.RecordID, terms string) {
	w.edit(record, terms, func(e *listEdit) { e.after.add(record) })
}

func (w *listWriter) remove(record catalog.RecordID, terms string) {
	w.edit(record, terms, func(e *listEdit) { e.before.add(record) })
}

func (w *listWriter) edit(record catalog.RecordID, terms string, change func(*listEdit)) {
	if w.changed.Add(uint32(record)); len(w.families) == 0 {
		return
	}
	part := int(record / partSize)
	if w.parts[part] == nil {
		w.parts[part] = listEdits{}
	}
	edits := w.parts[part]
	for lexeme := range strings.SplitSeq(terms, " ") {
		lexeme = strings.Trim(lexeme, "'") // PostgreSQL quotes them, and the indexer does not
		e := edits[lexeme]
		if e == nil {
			if lexeme == "" || !w.families[familyOf(lexeme, w.stems)] {
				continue
			}
			e = &listEdit{}
			edits[strings.Clone(lexeme)] = e
		}
		change(e)
	}
}

// finish stores the edits, or after much change makes every list anew.
func (w *listWriter) finish(ctx context.Context) error {
	if w.changed.IsEmpty() {
		return nil
	}
	var worn bool
	err := w.tx.GetContext(ctx, &worn, `
		UPDATE search_generation SET edition = gen_random_uuid(), changes = changes + $1,
			newest_first = (SELECT `+packedIDsSQL+` FROM (SELECT record_id FROM search_documents`+newestFirst+`) newest)
		RETURNING changes > $2::float8 * length(newest_first) / 4`, w.changed.GetCardinality(), turnover)
	switch {
	case err != nil:
		return err
	case worn:
		return w.rebuild(ctx)
	}
	return w.store(ctx)
}

func (w *listWriter) rebuild(ctx context.Context) error {
	var last int
	err := w.tx.GetContext(ctx, &last, `
		DELETE FROM search_lists; UPDATE search_generation SET changes = 0; SELECT coalesce(max(record_id), 0) FROM search_documents`)
	if err != nil {
		return err
	}
	var common []string
	err = w.tx.SelectContext(ctx, &common, `
		SELECT lexeme FROM search_documents, unnest(tsvector_to_array(terms)) lexeme WHERE sampled GROUP BY 1 HAVING count(*) >= $1`, commonInSample)
	w.families = familiesOf(common)
	clear(w.parts)
	for from := 0; from <= last && len(common) > 0 && err == nil; from += partSize {
		if err = w.addStored(ctx, from); err == nil {
			err = w.store(ctx)
		}
	}
	return err
}

func (w *listWriter) addStored(ctx context.Context, from int) error {
	rows, err := w.tx.QueryContext(ctx, `SELECT record_id, terms FROM search_documents WHERE record_id BETWEEN $1 AND $2`, from, from+partSize-1)
	if err != nil {
		return err
	}
	return eachTerms(rows, w.add)
}

// eachTerms reads rows of a record's id and its terms.
func eachTerms(rows *sql.Rows, use func(catalog.RecordID, string)) error {
	var record int64
	var terms string
	return db.EachRow(rows, func() error {
		err := rows.Scan(&record, &terms)
		if err == nil {
			use(catalog.RecordID(record), terms)
		}
		return err
	})
}

// store applies the edits. Most records keep most of their words, and those lists are left alone.
func (w *listWriter) store(ctx context.Context) error {
	for part, edits := range w.parts {
		maps.DeleteFunc(edits, func(_ string, e *listEdit) bool { return e.before.bitmap().Equals(e.after.bitmap()) })
		for lexemes := range slices.Chunk(slices.Sorted(maps.Keys(edits)), listBatch) {
			if err := w.takeLists(ctx, part, lexemes); err != nil {
				return err
			}
			if err := w.putLists(ctx, part, lexemes); err != nil {
				return err
			}
		}
		delete(w.parts, part)
	}
	return nil
}

// takeLists deletes stored lists, and puts their untouched records into the edits.
func (w *listWriter) takeLists(ctx context.Context, part int, lexemes pq.StringArray) error {
	rows, err := w.tx.QueryContext(ctx, `DELETE FROM search_lists WHERE part = $1 AND lexeme = ANY($2) RETURNING lexeme, records`, part, lexemes)
	if err != nil {
		return err
	}
	return db.EachRow(rows, func() error {
		var lexeme string
		var list storedList
		if err := rows.Scan(&lexeme, &list); err != nil {
			return err
		}
		e := w.parts[part][lexeme]
		list.AndNot(e.before.bitmap())
		e.after.bitmap().Or(&list.Bitmap)
		return nil
	})
}

// putLists uses no COPY, which would spell each byte in hex.
func (w *listWriter) putLists(ctx context.Context, part int, lexemes []string) error {
	var args bind.Args
	rows := make([]string, len(lexemes))
	for i, lexeme := range lexemes {
		stored, err := w.parts[part][lexeme].after.bitmap().ToBytes()
		if err != nil {
			return err
		}
		rows[i] = "(" + args.Text(lexeme) + ", " + args.Int(part) + ", " + args.Bytes(stored) + ")"
		delete(w.parts[part], lexeme)
	}
	_, err := w.tx.ExecContext(ctx, `INSERT INTO search_lists (lexeme, part, records) VALUES `+strings.Join(rows, ", "), args.Values()...)
	return err
}
