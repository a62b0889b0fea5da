package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"laurel/db/dbtest"
)

// smallRepository is the address of an OAI-PMH repository with one record, which has an item in field 949.
func smallRepository(t *testing.T) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<OAI-PMH><ListRecords><record><header><identifier>oai:example.org:h1</identifier></header><metadata><record>
			<leader>00000nam a2200000 a 4500</leader><datafield tag="245" ind1="0" ind2="0"><subfield code="a">Harvest home</subfield></datafield>
			<datafield tag="949" ind1=" " ind2=" "><subfield code="i">H1</subfield></datafield></record></metadata></record></ListRecords></OAI-PMH>`)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestSyncOAIAndSUSHI(t *testing.T) {
	t.Parallel()
	const key = "never-shown"
	platform := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Error(w, `{"Code": 2020, "Message": "APIKey Invalid", "Data": "`+r.URL.Query().Get("api_key")+`"}`, http.StatusUnauthorized)
	}))
	defer platform.Close()
	l, from := onDatabase(t, dbtest.URL(t)), smallRepository(t)
	l.expect(statusUsage, "sync", "sushi")
	l.expect(statusUsage, "sync", "oai", "--from", from, "--item-field", "949")
	refused := l.withEnv("LAUREL_SUSHI_API_KEY="+key).expect(statusFailed, "sync", "sushi", "--from", platform.URL)
	if !strings.Contains(refused.stderr, "APIKey Invalid ([secret])") {
		t.Errorf("the refusal is shown as:\n%s", refused.stderr)
	}

	server := l.start("serve", "--listen", "127.0.0.1:0", "--oai-from", from, "--oai-item-field", "949:barcode=i")
	server.await("synced from OAI-PMH")
	server.stop()
	if got := l.ok("export", "records"); !strings.Contains(got, "Harvest home") || strings.Contains(got, `tag="949"`) {
		t.Errorf("the records are:\n%s", got)
	}
}
