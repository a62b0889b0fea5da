package search

import (
	"context"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

// GIN can say which records have a term only by visiting each one's row. For
// common terms, where that is slow, search_lists has the answer ready as a bitmap.

// familyOf names the lexemes that are listed together or not at all, such as a word
// in all its fields and grades. A member of a listed family that has no list is in no record.
func familyOf(lexeme string, stems query.Stemmer) string {
	tag, term, graded := strings.Cut(lexeme, "/")
	switch {
	case graded && strings.HasPrefix(tag, fieldTags[query.Authors]):
		return stems.Stem(term)
	case graded:
		return term
	case lexeme[0] == '@', lexeme[0] == '#':
		return lexeme[:1]
	}
	return lexeme
}

func familiesOf(lexemes []string) map[string]bool {
	families, stems := map[string]bool{}, query.Stemmer{}
	for _, lexeme := range lexemes {
		families[familyOf(lexeme, stems)] = true
	}
	return families
}

const listedLexemesSQL = `SELECT DISTINCT lexeme FROM search_lists ORDER BY 1`

// storedList reads the records column of search_lists.
type storedList struct{ roaring.Bitmap }

func (l *storedList) Scan(value any) error {
	stored, _ := value.([]byte)
	return l.UnmarshalBinary(stored)
}

// directory is what a process remembers of one edition of the search rows. It never changes.
type directory struct {
	edition  string
	lexemes  []string // those with a list, in order
	families map[string]bool

	records *roaring.Bitmap
	// newestFirst is every record in the order that settles ties. ages holds each one's place in it, by id.
	newestFirst []catalog.RecordID
	ages        []uint32
}

func (r *reader) directory(ctx context.Context) (*directory, error) {
	if d := r.from.directory.Load(); d != nil && d.edition == r.edition {
		return d, nil
	}
	r.from.loading.Lock()
	defer r.from.loading.Unlock()
	if d := r.from.directory.Load(); d != nil && d.edition == r.edition {
		return d, nil
	}
	d := &directory{edition: r.edition}
	if err := r.tx.SelectContext(ctx, &d.lexemes, listedLexemesSQL); err != nil {
		return nil, err
	}
	var packed []byte
	if err := r.tx.GetContext(ctx, &packed, `SELECT newest_first FROM search_generation`); err != nil {
		return nil, err
	}
	d.families, d.newestFirst = familiesOf(d.lexemes), unpackIDs(packed)
	if d.records = bitmapOf(d.newestFirst); !d.records.IsEmpty() {
		d.ages = make([]uint32, d.records.Maximum()+1)
	}
	for age, record := range d.newestFirst {
		d.ages[record] = uint32(age)
	}
	r.from.directory.Store(d)
	return d, nil
}

// listsOf names the lists that hold a leaf's records. whole says that no other record has the leaf.
func (d *directory) listsOf(leaf tsquery) (lexemes []string, whole bool) {
	from, found := slices.BinarySearch(d.lexemes, leaf.lexeme)
	if leaf.prefix {
		to := from
		for to < len(d.lexemes) && strings.HasPrefix(d.lexemes[to], leaf.lexeme) {
			to++
		}
		return d.lexemes[from:to], false
	}
	if found {
		return d.lexemes[from : from+1], true
	}
	return nil, d.families[familyOf(leaf.lexeme, query.Stemmer{})]
}

// answers reports whether the lists cover all of the terms, and whether they help with any.
func (d *directory) answers(terms tsquery) (all, some bool) {
	if terms.lexeme != "" {
		lexemes, whole := d.listsOf(terms)
		return whole, whole || len(lexemes) > 0
	}
	all = true
	for _, part := range terms.parts {
		allOfPart, someOfPart := d.answers(part)
		all, some = all && allOfPart, some || someOfPart
	}
	return all, some
}
