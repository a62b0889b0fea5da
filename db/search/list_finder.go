package search

import (
	"context"
	"database/sql"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"
)

// finder works out which records have some terms: from the lists as far as they go, and from
// GIN for the rest. It is for one search. The bitmaps that it returns must not be changed.
type finder struct {
	reader *reader
	*directory
	found map[string]*roaring.Bitmap // by the text of the terms
}

func (r *reader) finder(ctx context.Context) (*finder, error) {
	d, err := r.directory(ctx)
	if err != nil {
		return nil, err
	}
	return &finder{r, d, map[string]*roaring.Bitmap{"": d.records}}, nil
}

// findWithin is find, for the records that a condition allows by their ids.
func (f *finder) findWithin(ctx context.Context, where condition, terms tsquery) (*roaring.Bitmap, error) {
	found, err := f.find(ctx, terms)
	if err != nil {
		return nil, err
	}
	return where.narrow(found), nil
}

func (f *finder) find(ctx context.Context, terms tsquery) (records *roaring.Bitmap, err error) {
	if known := f.found[terms.text]; known != nil {
		return known, nil
	}
	switch _, some := f.answers(terms); {
	case !some:
		records, err = f.askIndex(ctx, terms.text)
	case terms.lexeme != "":
		records, err = f.findLeaf(ctx, terms)
	default:
		records, err = f.combine(ctx, terms)
	}
	if err == nil {
		f.found[terms.text] = records
	}
	return records, err
}

// combine leaves until last the parts that no list helps with, and asks for them as one.
func (f *finder) combine(ctx context.Context, terms tsquery) (records *roaring.Bitmap, err error) {
	var parts, unlisted []tsquery
	for _, part := range terms.parts {
		if _, some := f.answers(part); some {
			parts = append(parts, part)
		} else {
			unlisted = append(unlisted, part)
		}
	}
	if unlisted != nil {
		parts = append(parts, joined(unlisted, terms.operator))
	}
	for _, part := range parts {
		next, err := f.find(ctx, part)
		switch {
		case err != nil:
			return nil, err
		case records == nil:
			records = next
		case terms.operator == or:
			records = roaring.Or(records, next)
		default:
			records = roaring.And(records, next)
		}
		if terms.operator == and && records.IsEmpty() {
			break
		}
	}
	return records, nil
}

func (f *finder) findLeaf(ctx context.Context, leaf tsquery) (*roaring.Bitmap, error) {
	lexemes, whole := f.listsOf(leaf)
	lists, err := f.readLists(ctx, lexemes)
	if err != nil || whole {
		return roaring.FastOr(lists...), err
	}
	// A prefix: only records that have none of its common words need a visit.
	text := []string{leaf.text}
	for _, lexeme := range lexemes {
		text = append(text, has(lexeme).text)
	}
	rest, err := f.askIndex(ctx, strings.Join(text, "&!"))
	if err != nil {
		return nil, err
	}
	return roaring.FastOr(append(lists, rest)...), nil
}

func (f *finder) readLists(ctx context.Context, lexemes []string) (lists []*roaring.Bitmap, err error) {
	if len(lexemes) == 0 {
		return nil, nil
	}
	st := &statement{}
	st.text = `SELECT records FROM search_lists WHERE lexeme = ANY(` + st.Texts(lexemes) + `)`
	err = f.reader.each(ctx, st, func(rows *sql.Rows) error {
		list := &storedList{}
		lists = append(lists, &list.Bitmap)
		return rows.Scan(list)
	})
	return lists, err
}

func (f *finder) askIndex(ctx context.Context, terms string) (*roaring.Bitmap, error) {
	st := &statement{}
	st.text = `search_documents WHERE terms @@ ` + st.TSQuery(terms)
	return f.reader.recordsFrom(ctx, st)
}
