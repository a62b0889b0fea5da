package opac

import (
	"net/http"
	"slices"

	"laurel/ranking/query"
	"laurel/views/link"
)

func advancedForm(v visit) error { return v.show(v.page.Advanced(v.state.Flags.DefaultSort)) }

// advancedSearch turns the form into an ordinary search, which the patron can then edit and bookmark.
func advancedSearch(v visit) error {
	values := v.QueryParams()
	var clauses []query.Clause
	for i, text := range values["words"] {
		clauses = append(clauses, query.Clause{
			Class: query.Class(nth(values["in"], i)), Mode: query.Mode(nth(values["match"], i)), Text: text,
		})
	}
	return v.Redirect(http.StatusSeeOther, searchFor(v.page.Search, clauses).URL())
}

// searchFor leaves a lone row of plain words as it was typed, with its syntax and its class.
func searchFor(search link.Search, clauses []query.Clause) link.Search {
	for i := range clauses {
		clauses[i].Text = link.Clean(clauses[i].Text)
	}
	clauses = slices.DeleteFunc(clauses, func(c query.Clause) bool { return c.Text == "" })
	if len(clauses) == 1 && clauses[0].Mode == query.AllWords && clauses[0].Class.Valid() {
		return search.For(clauses[0].Text, clauses[0].Class)
	}
	return search.For(query.Compose(clauses), query.Keyword)
}

// nth is empty past the end of the list.
func nth(values []string, i int) string {
	if i < len(values) {
		return values[i]
	}
	return ""
}
