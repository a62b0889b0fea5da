package ingest_test

import (
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/jobs/ingest/ingesttest"
)

func TestOddSpacesInABadgesNameMakeNoSecondBadge(t *testing.T) {
	store := dbtest.New(t)
	for _, name := range []string{`Staff picks`, `Staff\u00a0picks`, `Staff  picks`, `Staff\npicks`} {
		folder := ingesttest.Folder(t, map[string]string{
			"libraries.csv": "code,name,parent\nTOP,Everywhere,\n",
			"badges.json":   `[{"name": "` + name + `", "scope": "TOP", "parameter": "has_copies"}]`,
		})
		if _, err := ingesttest.Importer(store).Import(t.Context(), catalog.ImportSettings{Replace: true}, folder); err != nil {
			t.Fatal(err)
		}
		badges, err := store.Badges(t.Context())
		if err != nil || len(badges) != 1 || badges[0].Name != "Staff picks" {
			t.Fatalf("after %s the badges are %+v, %v", name, badges, err)
		}
	}
}
