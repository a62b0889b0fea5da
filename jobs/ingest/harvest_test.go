package ingest_test

import (
	"strings"
	"testing"

	"laurel/db/catalog"
)

func harvestOf(records ...string) files {
	return files{"harvest.xml": "<OAI-PMH><ListRecords>" + strings.Join(records, "") + "</ListRecords></OAI-PMH>"}
}

// harvested is an OAI-PMH record, with MARC in it unless its id is empty.
func harvested(status, identifier, id string) string {
	header := `<record><header status="` + status + `"><identifier>` + identifier + `</identifier></header>`
	if id == "" {
		return header + "</record>"
	}
	return header + `<metadata><record><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">` + id + "</controlfield>" +
		field("245", "aA title") + "</record></metadata></record>"
}

func TestHarvestedDeletions(t *testing.T) {
	gone := harvested("deleted", "oai:library:2", "")
	for name, c := range map[string]struct {
		file     files
		left     string
		rejected int
	}{
		"identifiers end in ids": {harvestOf(gone, harvested("", "oai:library:1", "1")), "1 3", 0},
		"with its last version":  {harvestOf(harvested("deleted", "urn:x", "2"), harvested("", "urn:y", "1")), "1 3", 0},
		"and then restored":      {harvestOf(gone, harvested("", "oai:library:2", "2")), "1 2 3", 0},
		"other numbers":          {harvestOf(gone, harvested("", "oai:library:31", "1")), "1 2 3", 1},
		"another server":         {harvestOf(gone, harvested("", "oai:museum:1", "1")), "1 2 3", 1},
		"nothing to go by":       {harvestOf(gone), "1 2 3", 1},
	} {
		t.Run(name, func(t *testing.T) {
			s := smallSite(t)
			if report := s.load(settings{}, c.file); report.Total(catalog.Records).Rejected != c.rejected {
				t.Errorf("rejects: %v, want %d", report.Rejects, c.rejected)
			}
			s.has(`SELECT code FROM records WHERE NOT deleted ORDER BY 1`, strings.Fields(c.left)...)
		})
	}
}
