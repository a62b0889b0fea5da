package opac_test

import (
	"net/http"
	"testing"

	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

func TestBadgesWithOneNameStayApart(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"libraries.csv": "code,name,parent\nTOWN,Town,\nELM,Elm,TOWN\n",
		"records.csv":   "id,title\n1,Apples\n2,Bees\n3,Cats\n",
		"items.csv":     "barcode,record,owner,circ_modifier\na,1,ELM,town\nb,2,ELM,elm\nc,3,ELM,elm\n",
		"badges.json": `[
			{"name": "Picks", "scope": "TOWN", "parameter": "has_copies", "circ_modifier_filter": "town", "fixed_rating": 3, "shelf": true},
			{"name": "Picks", "scope": "ELM", "parameter": "has_copies", "circ_modifier_filter": "elm", "fixed_rating": 3, "shelf": true}]`,
	})
	c := stafftest.Serve(t, site.Config{Store: store}).Stranger()

	equal(t, get(t, c, "/").Words(".shelf h2"), "Picks")
	home := get(t, c, "/?library=ELM")
	equal(t, home.Words(".shelf h2"), "Picks (Elm) Picks (Town)")
	shelf := follow(t, c, home, ".shelf .button", "Picks (Town)")
	wantIDs(t, follow(t, c, shelf, ".shelf-page .button[href^='/search']", ""), "1")
	inOrder(t, follow(t, c, shelf, "a[type='application/atom+xml']", "").Body, "<title>Picks (Town)")

	results := get(t, c, "/search?library=ELM&facets=1&sort=title")
	equal(t, results.Words(`[data-facet="badge"] li`), "Picks (Elm) 2 Picks (Town) 1")
	narrowed := follow(t, c, results, `[data-facet="badge"] a`, "Picks (Elm)")
	wantIDs(t, narrowed, "2", "3")
	inOrder(t, narrowed.Words(".chip"), "Badge: Picks (Elm)")
	wantIDs(t, follow(t, c, narrowed, `[data-facet="badge"] a.chosen`, ""), "1", "2", "3")
	wantIDs(t, follow(t, c, get(t, c, "/record/1?library=ELM"), "#badges a", "Picks (Town)"), "1")

	wantIDs(t, get(t, c, "/search?library=ELM&badge=picks&sort=title"), "1", "2", "3")
	inOrder(t, get(t, c, "/api/v1/search?library=ELM&badge_id=1").Body, `"total":1,`, `"badges":[{"id":1,"library":"TOWN","name":"Picks"`)
	equal(t, c.Get("/api/v1/search?badge_id=Picks").Status, http.StatusBadRequest)
}
