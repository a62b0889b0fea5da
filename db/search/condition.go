package search

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
	"laurel/ranking/query"
)

// statement is SQL with its arguments.
type statement struct {
	bind.Args
	text string
}

// textColumns name the column of search_documents that holds each field.
var textColumns = [len(query.Document{})]string{
	query.Titles: "titles", query.Authors: "authors", query.Subjects: "subjects", query.SeriesTitles: "series",
	query.Identifiers: "identifiers", query.Notes: "notes", query.CallNumbers: "call_numbers",
}

// catalogue is the query that matches every record.
var catalogue = query.Node{Op: query.All}

// condition says which rows of search_documents are wanted.
type condition struct {
	root query.Node // the query
	// narrowed, if set, is asked of the index beside the query's own terms. implied
	// says that it lets through nothing that they would not, so they can be left out.
	narrowed tsquery
	implied  bool

	filters          tsquery // the search location and facet values
	availableAt      catalog.LibraryID
	yearFrom, yearTo int
	sets             []recordSet
	works            []int64
	keyed            keyRange

	// rowByRow tests the terms on each row that some other index finds, because
	// those rows are known to be few. The planner cannot tell.
	rowByRow bool
}

// keyRange is the rows whose filing key begins with a prefix.
type keyRange struct{ column, prefix string }

func (c condition) within(set recordSet) condition {
	c.sets = append(slices.Clone(c.sets), set)
	return c
}

func (c condition) sql(args *bind.Args) string { return c.terms(args) + " AND " + c.others(args) }

// rows is what follows FROM in a query for the wanted rows, in order.
func (c condition) rows(order rowOrder, args *bind.Args) string {
	if order != newestAlong || !c.rowByRow || len(c.sets) == 0 {
		return "search_documents d WHERE " + c.sql(args) + string(order)
	}
	// The index of years has the ids too, so a record outside the sets costs no visit to its row.
	inSets := condition{root: catalogue, narrowed: c.narrowed, sets: c.sets}
	c.sets = nil
	return "(SELECT record_id FROM search_documents WHERE " + inSets.others(args) + string(order) + ") newest (id)," +
		" LATERAL (SELECT * FROM search_documents d WHERE record_id = newest.id AND " + c.sql(args) + " LIMIT 1) d"
}

// terms is the part of the condition that the GIN index answers.
func (c condition) terms(args *bind.Args) string {
	terms, _ := required(c.root)
	if c.implied {
		terms = ""
	}
	if terms = allOf(c.narrowed, terms, c.filters); terms == "" {
		return "true"
	}
	match := "terms @@ " + args.TSQuery(string(terms))
	if c.rowByRow {
		return "(" + match + ") IS TRUE"
	}
	return match
}

func (c condition) others(args *bind.Args) string {
	parts := []string{verified(c.root, true, args)}
	if c.works != nil {
		parts = append(parts, "work = ANY("+args.Bigs(c.works)+")")
	}
	if k := c.keyed; k.column != "" {
		parts = append(parts, k.column+" >= "+args.Text(k.prefix)+" AND "+k.column+" < "+args.Text(k.prefix+string(utf8.MaxRune)))
	}
	for _, set := range c.sets {
		parts = append(parts, set.condition(args, c.narrowed != ""))
	}
	if c.availableAt != 0 {
		parts = append(parts, "(SELECT available_at FROM search_facets f WHERE f.record_id = d.record_id) && "+bind.IDs(args, []catalog.LibraryID{everywhere, c.availableAt}))
	}
	if c.yearFrom != 0 || c.yearTo != 0 {
		parts = append(parts, "year BETWEEN "+args.Int(max(c.yearFrom, 1))+" AND "+args.Int(c.yearTo))
	}
	return strings.Join(parts, " AND ")
}

// verified is the exact condition for a node, tested row by row. indexed says that required(node) is known to hold.
func verified(node query.Node, indexed bool, args *bind.Args) string {
	terms, exact := required(node)
	switch {
	case exact && (indexed || terms == ""):
		return "true"
	case exact:
		return "(terms @@ " + args.TSQuery(string(terms)) + ") IS TRUE"
	case node.Op == query.Not:
		return "NOT " + verified(node.Children[0], false, args)
	case node.Op == query.Phrase || node.Op == query.Prefix:
		return inText(node, args)
	}
	parts := make([]string, len(node.Children))
	for i, child := range node.Children {
		parts[i] = verified(child, indexed && node.Op == query.All, args)
	}
	if node.Op == query.Any {
		return "(" + strings.Join(parts, " OR ") + ")"
	}
	return "(" + strings.Join(parts, " AND ") + ")"
}

// inText looks for a phrase or a prefix in the folded text.
func inText(node query.Node, args *bind.Args) string {
	const gap, edge = "[" + query.Separators + "]", "[\n" + query.Separators + "]"
	var first, pattern string
	if node.Op == query.Prefix {
		first, pattern = node.Words[0], regexp.QuoteMeta(node.Words[0])
	} else {
		compounds := make([]string, len(node.Children))
		for i, child := range node.Children {
			compounds[i] = strings.ReplaceAll(regexp.QuoteMeta(strings.Join(child.Words, " ")), " ", gap+"?")
		}
		first, pattern = node.Children[0].Words[0], strings.Join(compounds, gap)+"($|"+edge+")"
	}
	// LIKE is far quicker than a regular expression, and rules out most fields.
	like, regular := args.Text("%"+first+"%"), args.Text("(^|"+edge+")"+pattern)
	var columns []string
	for _, field := range node.Class.Fields() {
		columns = append(columns, textColumns[field]+" LIKE "+like+" AND "+textColumns[field]+" ~ "+regular)
	}
	return "(" + strings.Join(columns, " OR ") + ")"
}
