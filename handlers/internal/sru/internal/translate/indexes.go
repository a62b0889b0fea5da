package translate

import (
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/handlers/internal/metadata"
	"laurel/handlers/internal/sru/internal/cql"
	"laurel/handlers/internal/sru/internal/diagnostic"
	"laurel/ranking"
	"laurel/ranking/query"
)

// Index is something to search or sort by, under one or more names.
type Index struct {
	Title     string
	Names     []string     // such as "dc.title"
	Relations []string     // empty if it is only for sorting
	Sort      ranking.Sort // its ascending order, or for a score its descending one; empty if it cannot sort

	search func(search) (catalog.Condition, error)
}

// Indexes lists every index.
func Indexes() []Index { return indexes }

var (
	wordRelations  = []string{"=", "all", "any", "adj", "==", "exact"}
	valueRelations = []string{"=", "==", "exact", "adj", "any", "all", "<>"}
	yearRelations  = []string{"=", "==", "exact", "any", "<>", "<", "<=", ">", ">=", "within"}
)

var indexes = []Index{
	{"Any word", []string{"cql.serverChoice", "cql.anywhere", "cql.keywords", "cql.anyIndexes", "cql.allIndexes"}, wordRelations, "",
		wordsOf(query.Keyword, everything)},
	{"Every record", []string{"cql.allRecords"}, []string{"="}, "", func(search) (catalog.Condition, error) { return catalog.Condition{}, nil }},
	{"Title", []string{"dc.title"}, wordRelations, ranking.ByTitle, wordsOf(query.Title, titles)},
	{"Uniform title", []string{"bath.uniformTitle"}, wordRelations, "", onlyWordsOf(query.Title, uniformTitle)},
	{"Author or other name", []string{"dc.creator", "dc.author", "bath.name"}, wordRelations, ranking.ByAuthor, wordsOf(query.Author, names)},
	{"Name other than the main author", []string{"dc.contributor"}, wordRelations, "", onlyWordsOf(query.Author, contributors)},
	{"Personal name", []string{"bath.personalName"}, wordRelations, "", onlyWordsOf(query.Author, namesOfKind(false))},
	{"Name of a body or meeting", []string{"bath.corporateName", "bath.conferenceName"}, wordRelations, "", onlyWordsOf(query.Author, namesOfKind(true))},
	{"Subject, place or genre", []string{"dc.subject", "bath.subject", "bath.topicalSubject", "bath.geographicName", "bath.genreForm"}, wordRelations, "",
		wordsOf(query.Subject, subjects)},
	{"Series", []string{"bath.seriesTitle", "dc.relation"}, wordRelations, "", wordsOf(query.Series, series)},
	{"Publisher", []string{"dc.publisher"}, wordRelations, "", onlyWordsOf(query.Keyword, publisher)},
	{"Summary, contents or note", []string{"dc.description", "bath.notes"}, wordRelations, "", onlyWordsOf(query.Keyword, metadata.Notes)},
	{"Call number", []string{"laurel.callNumber"}, []string{"=", "adj"}, "", callNumber},
	{"Year of publication", []string{"dc.date"}, yearRelations, ranking.ByOldest, years},
	{"Language", []string{"dc.language"}, valueRelations, "", valuesOf(language)},
	{"Format or DCMI type", []string{"dc.format", "dc.type"}, valueRelations, "", valuesOf(format)},
	{"Any standard number", []string{"dc.identifier", "bath.standardIdentifier"}, valueRelations, "", numbersOf(standardNumber)},
	{"ISBN", []string{"bath.isbn"}, valueRelations, "", numbersOf(isbn)},
	{"ISSN", []string{"bath.issn"}, valueRelations, "", numbersOf(issn)},
	{"Library of Congress control number", []string{"bath.lccn"}, valueRelations, "", numbersOf(lccn)},
	{"Code of a library that has it", []string{"bath.possessingInstitution"}, valueRelations, "", valuesOf(heldAt)},
	{"Record id", []string{"rec.id", "rec.identifier"}, valueRelations, "", valuesOf(recordID)},
	{"Relevance", []string{"laurel.relevance", "cql.relevance"}, nil, ranking.ByRelevance, nil},
	{"Popularity", []string{"laurel.popularity"}, nil, ranking.ByPopularity, nil},
	{"Popularity Adjusted Relevance", []string{"laurel.poprel"}, nil, ranking.ByAdjusted, nil},
}

// findIndex looks for a name without a prefix in every context set, since no two have the same index.
func findIndex(name cql.Name) (Index, error) {
	if name.Text == "" {
		return indexes[0], nil
	}
	set, err := setOf(name)
	if err != nil {
		return Index{}, err
	}
	is := func(full string) bool {
		prefix, base, _ := strings.Cut(full, ".")
		return (set == "" || set == prefix) && strings.EqualFold(base, name.Base)
	}
	for _, index := range indexes {
		if slices.ContainsFunc(index.Names, is) {
			return index, nil
		}
	}
	if is("cql.resultSetId") {
		return Index{}, diagnostic.ResultSets.With("")
	}
	return Index{}, diagnostic.UnsupportedIndex.With(name.Text)
}
