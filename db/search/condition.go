package search

import (
	"regexp"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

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

// condition says which rows of search_documents, called d, are wanted.
type condition struct {
	root        query.Node      // the query
	filters     tsquery         // the search location and facet values
	records     *roaring.Bitmap // nil for any
	availableAt catalog.LibraryID
	sampled     bool

	// With either of these the rows are few, and are looked up and then tested. The planner cannot tell.
	lookUp bool // by their ids
	works  []int64
}

// narrow keeps those of the records that the condition allows by their ids.
func (c condition) narrow(records *roaring.Bitmap) *roaring.Bitmap {
	if c.records == nil {
		return records
	}
	return roaring.And(records, c.records)
}

func (c condition) within(records *roaring.Bitmap) condition {
	c.records = c.narrow(records)
	return c
}

// among is within, for records that are few enough to look up.
func (c condition) among(records *roaring.Bitmap) condition {
	c.lookUp = true
	return c.within(records)
}

// indexed is what a wanted row has among its terms. complete says that nothing else is asked, beyond its id.
func (c condition) indexed() (terms tsquery, complete bool) {
	terms, exact := required(c.root)
	return allOf(terms, c.filters), exact && c.availableAt == 0 && c.works == nil && !c.sampled
}

func (c condition) sql(args *bind.Args) string {
	tests := []string{verified(c.root, true, args)}
	if terms, _ := c.indexed(); terms.text != "" {
		tests = append(tests, "terms @@ "+args.TSQuery(terms.text))
	}
	if c.records != nil && !c.lookUp {
		tests = append(tests, inSet(c.records, args))
	}
	if c.availableAt != 0 {
		tests = append(tests, "(SELECT available_at FROM search_facets f WHERE f.record_id = d.record_id) && "+
			bind.IDs(args, []catalog.LibraryID{everywhere, c.availableAt}))
	}
	text := strings.Join(tests, " AND ")
	if c.lookUp || c.works != nil {
		text = opaque(text)
	}
	if c.lookUp {
		// The subquery hides the ids from the planner, which would weigh them one by one.
		text += " AND record_id = ANY((SELECT " + bind.IDs(args, idsOf(c.records)) + ")::integer[])"
	}
	if c.works != nil {
		text += " AND work = ANY(" + args.Bigs(c.works) + ")"
	}
	if c.sampled {
		text += " AND sampled"
	}
	return text
}

// opaque keeps the planner from using an index for a test, or expecting that few rows pass it.
func opaque(test string) string { return "coalesce(" + test + ", false)" }

// verified is the exact condition for a node, tested row by row. indexed says that required(node) is known to hold.
func verified(node query.Node, indexed bool, args *bind.Args) string {
	terms, exact := required(node)
	switch {
	case exact && (indexed || terms.text == ""):
		return "true"
	case exact:
		return opaque("terms @@ " + args.TSQuery(terms.text))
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
