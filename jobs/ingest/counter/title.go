package counter

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/table"
	"laurel/ranking/query"
)

// work is a title, an item or an item's parent, as written.
type work struct {
	name        string
	identifiers []identifier
}

// identifier has one of COUNTER's types, such as Print_ISSN, after table.Normalise.
type identifier struct{ kind, value string }

var (
	isbnPattern = regexp.MustCompile(`97[89](?:[- ]?\d){10}|\d(?:[- ]?\d){8}[- ]?[\dXx]`)
	issnPattern = regexp.MustCompile(`\b(\d{4})[- ]?(\d{3}[\dXx])\b`)
	doiPattern  = regexp.MustCompile(`10\.\d{4,9}/.+`)
	dashes      = strings.NewReplacer("‐", "-", "‑", "-", "–", "-")
	separators  = strings.NewReplacer("-", "", " ", "")
)

// titleOf picks what a figure is use of: an article's or chapter's parent, and
// otherwise the item itself.
func titleOf(item, parent work, dataType string) (catalog.OnlineTitle, error) {
	own, err := item.title()
	if err != nil {
		return own, err
	}
	above, err := parent.title()
	switch {
	case err != nil:
		return above, err
	case strings.EqualFold(dataType, "Book") && slices.ContainsFunc(own.Identifiers, isISBN):
		// A whole book's parent is its series.
		return own, nil
	case len(above.Identifiers) > 0:
		return above, nil
	case above.Name != "" && len(own.Identifiers) == 0:
		return above, nil
	}
	return own, nil
}

func isISBN(identifier string) bool { return strings.HasPrefix(identifier, "isbn:") }

// title puts a work's identifiers into the forms that records are found by.
// Those that are not what they claim, such as "N/A", are left out.
func (w work) title() (catalog.OnlineTitle, error) {
	var found []string
	var fallback string
	for _, id := range w.identifiers {
		value := dashes.Replace(table.Trim(id.value))
		switch id.kind {
		case "isbn", "printisbn", "onlineisbn":
			value, err := table.Identifier(value)
			if err != nil {
				return catalog.OnlineTitle{}, err
			}
			for _, isbn := range isbnPattern.FindAllString(value, -1) {
				if long, ok := query.ISBN13(separators.Replace(isbn)); ok {
					found = append(found, "isbn:"+long)
				}
			}
		case "issn", "printissn", "onlineissn", "linkingissn":
			for _, m := range issnPattern.FindAllStringSubmatch(value, -1) {
				if m[1]+m[2] != "00000000" {
					found = append(found, "issn:"+m[1]+"-"+strings.ToUpper(m[2]))
				}
			}
		case "doi":
			if doi := doiPattern.FindString(value); doi != "" {
				found = append(found, "doi:"+strings.ToLower(strings.Join(strings.Fields(doi), "")))
			}
		case "proprietary", "proprietaryid":
			fallback = value
		}
	}
	if slices.ContainsFunc(found, isISBN) {
		// A book's ISSN is its series', and would credit the wrong records.
		found = slices.DeleteFunc(found, func(id string) bool { return strings.HasPrefix(id, "issn:") })
	}
	slices.Sort(found)
	return catalog.OnlineTitle{Name: cmp.Or(firstText(w.name), fallback), Identifiers: slices.Compact(found)}, nil
}
