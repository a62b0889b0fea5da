package opac_test

import (
	"net/http"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

func TestOnlyStaffSeeASuppressedRecord(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"libraries.csv": "code,name,parent,hidden\nTOWN,Town,,\nELM,Elm,TOWN,\nSTORE,Store,TOWN,true\n",
		"records.csv": `id,title,author,url
flagged,Maps,Lee,
stored,Maps,Lee,
status,Maps,Lee,
flagged-lost,Maps,Lee,
flagged-withdrawn,Maps,Lee,
lost,Maps,Lee,
withdrawn,Maps,Lee,
linked,Maps,Lee,https://example.org/
bare,Maps,Lee,
shown,Maps,Lee,
`,
		"items.csv": `barcode,record,owner,status,hidden
1,flagged,ELM,Available,true
2,stored,STORE,Available,
3,status,ELM,Suppressed,
4,flagged-lost,ELM,Lost,true
5,flagged-withdrawn,ELM,Available,true
6,flagged-withdrawn,ELM,Withdrawn,
7,lost,ELM,Missing,
8,lost,ELM,Available,true
9,withdrawn,ELM,Withdrawn,
10,linked,ELM,Available,true
11,shown,ELM,Available,true
12,shown,ELM,Available,
`,
	})
	s := stafftest.Serve(t, site.Config{Store: store})
	s.AddUser("sam", catalog.RoleAdmin, "")
	patron, staff := s.Stranger(), s.Client("sam")
	listings := get(t, patron, "/sitemap-0.xml").Body + get(t, patron, "/record/shown").Body + get(t, patron, "/search/feed?q=maps").Body

	for id, suppressed := range map[string]bool{
		"flagged": true, "stored": true, "status": true, "flagged-lost": true, "flagged-withdrawn": true,
		"lost": false, "withdrawn": false, "linked": false, "bare": false, "shown": false,
	} {
		want := http.StatusOK
		if suppressed {
			want = http.StatusNotFound
			lacks(t, listings, "/record/"+id)
		}
		for _, path := range []string{
			"/record/#", "/record/#?view=marc", "/record/#?view=marcxml", "/record/#?view=ris", "/record/#?view=citation", "/api/v1/records/#",
		} {
			path = strings.Replace(path, "#", id, 1)
			if got := patron.Get(path).Status; got != want {
				t.Errorf("%s: a patron gets status %d, want %d", path, got, want)
			}
			equal(t, get(t, staff, path).Header.Get("Cache-Control"), "no-store")
		}
		equal(t, strings.Contains(get(t, staff, "/record/"+id).Words(".notice"), "Only staff"), suppressed)
	}
}
