package evergreen

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
)

// Evergreen makes a located URI of each 856 that names a library, and gives it a
// call number there. Only those make a record visible, so only those are links.

// locatedURIs is an expression for those of the record r, as JSON. Without the URI tables, only their owners are known.
func (s *session) locatedURIs() string {
	return `(SELECT json_agg(uri ORDER BY uri::text) FROM (
		SELECT btrim(o.shortname) AS library` + s.from.ifReadable(uriTables, `, u.href AS url, u.label, u.use_restriction AS note`, "") + `
		FROM asset.call_number n JOIN actor.org_unit o ON o.id = n.owning_lib ` +
		s.from.ifReadable(uriTables, `JOIN asset.uri_call_number_map m ON m.call_number = n.id JOIN asset.uri u ON u.id = m.uri AND u.active`, "") + `
		WHERE n.record = r.id AND n.label = '##URI##' AND NOT n.deleted) uri)`
}

func (s *session) links(uris []byte, record marc.Record) ([]catalog.Link, error) {
	var located []struct{ Library, URL, Label, Note string }
	if err := json.Unmarshal(uris, &located); err != nil {
		return nil, err
	}
	var links []catalog.Link
	for _, uri := range located {
		if !s.from.readable[uriTables] {
			links = append(links, linksOf(uri.Library, record)...)
			continue
		}
		if uri.Label == uri.URL { // Evergreen's label for an 856 that has none
			uri.Label = ""
		}
		links = append(links, catalog.Link{URL: strings.TrimSpace(uri.URL), Label: cmp.Or(uri.Label, uri.Note), Library: uri.Library})
	}
	return links, nil
}

// linksOf finds a library's links among a record's 856s. If it has been renamed since, all that name a library are taken.
func linksOf(library string, record marc.Record) []catalog.Link {
	var own, located []catalog.Link
	for field := range record.All("856") {
		var owners []string
		for code, value := range field.Subfields() {
			if code == '9' || code == 'w' || code == 'n' {
				owners = append(owners, strings.ToLower(bib.LinkOwner(value)))
			}
		}
		link := catalog.Link{URL: field.Get('u'), Label: cmp.Or(field.Get('y'), field.Get('3'), field.Get('z')), Library: library}
		if owners == nil || link.URL == "" {
			continue
		}
		located = append(located, link)
		if slices.Contains(owners, strings.ToLower(library)) {
			own = append(own, link)
		}
	}
	if own == nil {
		return located
	}
	return own
}
