package search

import (
	"cmp"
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
	"laurel/db/internal/copyin"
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
	listBatch = 500
)

// termsSQL spells a row's terms as the indexer does.
const termsSQL = `array_to_string(tsvector_to_array(terms), ' ')`

type listPart struct {
	lexeme string
	part   int32
}

// listEdit holds the records that had a lexeme and those that have it now, of the ones that were rewritten.
type listEdit struct{ before, after roaring.Bitmap }

// listWriter keeps search_lists, and the order of all records, true to the search rows.
type listWriter struct {
	tx       *sqlx.Tx
	families map[string]bool
	stems    query.Stemmer
	edits    map[listPart]*listEdit
	changed  roaring.Bitmap
}

func newListWriter(ctx context.Context, tx *sqlx.Tx) (*listWriter, error) {
	var lexemes []string
	err := tx.SelectContext(ctx, &lexemes, listedLexemesSQL)
	return &listWriter{tx: tx, families: familiesOf(lexemes), stems: query.Stemmer{}, edits: map[listPart]*listEdit{}}, err
}

func (w *listWriter) add(record catalog.RecordID, terms string) {
	w.edit(record, terms, func(e *listEdit) { e.after.Add(uint32(record)) })
}

func (w *listWriter) remove(record catalog.RecordID, terms string) {
	w.edit(record, terms, func(e *listEdit) { e.before.Add(uint32(record)) })
}

func (w *listWriter) edit(record catalog.RecordID, terms string, change func(*listEdit)) {
	if w.changed.Add(uint32(record)); len(w.families) == 0 {
		return
	}
	for lexeme := range strings.SplitSeq(terms, " ") {
		key := listPart{lexeme, int32(record / partSize)}
		e := w.edits[key]
		if e == nil {
			if lexeme == "" || !w.families[familyOf(lexeme, w.stems)] {
				continue
			}
			e, key.lexeme = &listEdit{}, strings.Clone(lexeme)
			w.edits[key] = e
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
			newest_first = (SELECT `+packedIDsSQL+` FROM (SELECT record_id FROM search_documents`+string(newestAlong)+`) newest)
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
	clear(w.edits)
	for from := 0; from <= last && len(common) > 0 && err == nil; from += partSize {
		if err = w.addStored(ctx, `SELECT record_id, `+termsSQL+` FROM search_documents WHERE record_id BETWEEN $1 AND $2`, from); err == nil {
			err = w.store(ctx)
		}
	}
	return err
}

func (w *listWriter) addStored(ctx context.Context, statement string, from int) error {
	rows, err := w.tx.QueryContext(ctx, statement, from, from+partSize-1)
	if err != nil {
		return err
	}
	return eachTerms(rows, w.add)
}

// eachTerms reads rows of a record's id and its termsSQL.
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
	maps.DeleteFunc(w.edits, func(_ listPart, e *listEdit) bool { return e.before.Equals(&e.after) })
	keys := slices.SortedFunc(maps.Keys(w.edits), func(a, b listPart) int {
		return cmp.Or(cmp.Compare(a.lexeme, b.lexeme), cmp.Compare(a.part, b.part))
	})
	for batch := range slices.Chunk(keys, listBatch) {
		if err := w.takeStored(ctx, batch); err != nil {
			return err
		}
		err := copyin.Rows(ctx, w.tx, `COPY search_lists (lexeme, part, records) FROM STDIN`, func(send copyin.Send) error {
			for _, key := range batch {
				stored, err := w.edits[key].after.ToBytes()
				if delete(w.edits, key); err == nil {
					err = send(key.lexeme, int64(key.part), stored)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// takeStored deletes the stored lists, and puts their untouched records into the edits.
func (w *listWriter) takeStored(ctx context.Context, keys []listPart) error {
	lexemes, parts := make(pq.StringArray, len(keys)), make(pq.Int32Array, len(keys))
	for i, key := range keys {
		lexemes[i], parts[i] = key.lexeme, key.part
	}
	rows, err := w.tx.QueryContext(ctx, `
		DELETE FROM search_lists WHERE lexeme = ANY($1) AND (lexeme, part) IN (SELECT * FROM unnest($1::text[], $2::integer[]))
		RETURNING lexeme, part, records`, lexemes, parts)
	if err != nil {
		return err
	}
	return db.EachRow(rows, func() error {
		var key listPart
		var stored sql.RawBytes
		var list roaring.Bitmap
		if err := rows.Scan(&key.lexeme, &key.part, &stored); err != nil {
			return err
		}
		if err := list.UnmarshalBinary(stored); err != nil {
			return err
		}
		e := w.edits[key]
		list.AndNot(&e.before)
		e.after.Or(&list)
		return nil
	})
}
