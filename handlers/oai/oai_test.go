package oai_test

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/dbtest"
	"laurel/db/search"
	"laurel/handlers/internal/protocoltest"
	"laurel/handlers/oai"
	"laurel/jobs/ingest/ingesttest"
)

func TestMain(m *testing.M) { dbtest.SlowMain(m) }

const prefix = "oai:library.example.org:"

// repository is the consortium, served two records at a time.
type repository struct {
	*testing.T
	store *db.Store
	base  string
}

func newRepository(t *testing.T, store *db.Store) repository {
	handler := &oai.Handler{Engine: search.New(store), Repository: oai.Repository{Domain: "library.example.org", PageSize: 2}}
	return repository{t, store, protocoltest.Serve(t, handler) + "/oai"}
}

func (r repository) ask(query string) protocoltest.Element {
	r.Helper()
	return protocoltest.Ask(r.T, r.base+"?"+query, "")
}

func (r repository) same(what, got, want string) {
	r.Helper()
	if got != want {
		r.Errorf("%s: got %q, want %q", what, got, want)
	}
}

// follow lists the ids on a page and on all that follow it, with a minus sign for a deletion.
func (r repository) follow(page protocoltest.Element) (ids []string) {
	r.Helper()
	for {
		for _, header := range page.All("header") {
			ids = append(ids, strings.Replace(header.Texts("identifier"), prefix, map[string]string{"deleted": "-"}[header.Attribute("status")], 1))
		}
		token := page.Texts("resumptionToken")
		if token == "" {
			return ids
		}
		page = r.ask("verb=ListRecords&resumptionToken=" + token)
	}
}

func (r repository) harvest(arguments string) string {
	r.Helper()
	return strings.Join(slices.Sorted(slices.Values(r.follow(r.ask("verb=ListRecords&metadataPrefix=marc21&"+arguments)))), " ")
}

// age puts every change so far a day further into the past, and gives a date that follows them all.
func (r repository) age() (from string) {
	r.Helper()
	if _, err := r.store.Pool().ExecContext(r.Context(), `UPDATE harvest_changes SET datestamp = datestamp - interval '1 day'`); err != nil {
		r.Fatal(err)
	}
	return "from=" + r.ask("verb=Identify").Texts("responseDate")
}

func (r repository) change(name, content string) {
	r.Helper()
	ingesttest.Files(r.T, r.store, map[string]string{name: content})
}

const everything = "e/8%20%C3%A9 emma hobbit nature odd women"

func TestVerbs(t *testing.T) {
	t.Parallel()
	r := newRepository(t, protocoltest.Consortium(t))
	identity := protocoltest.Ask(t, r.base, "verb=Identify")
	r.same("Identify", identity.Texts("repositoryName")+" "+identity.Texts("baseURL"), "Town & Country "+r.base)
	r.same("formats", r.ask("verb=ListMetadataFormats&identifier="+prefix+"emma").Texts("metadataPrefix"), "marc21|oai_dc")
	r.same("sets", r.ask("verb=ListSets").Texts("setSpec"), "TOWN|ELM|OAK~202")
	r.same("everything", r.harvest(""), everything)
	r.same("the top set", r.harvest("set=TOWN"), everything)
	r.same("a branch", r.harvest("set=OAK~202"), "e/8%20%C3%A9 emma women")
	earliest := identity.Texts("earliestDatestamp")
	r.same("one second", r.harvest("from="+earliest+"&until="+earliest), everything)
	r.same("one day", r.harvest("from="+earliest[:10]+"&until="+earliest[:10]), everything)

	record := r.ask("verb=GetRecord&metadataPrefix=oai_dc&identifier=" + url.QueryEscape(prefix+"e/8%20%C3%A9"))
	r.same("GetRecord", record.Texts("title")+" in "+record.Texts("setSpec"), "Emma in winter in TOWN|ELM|OAK~202")
	r.same("its request", record.First("request").Attribute("metadataPrefix"), "oai_dc")

	var tokens []string
	for page := r.ask("verb=ListIdentifiers&metadataPrefix=oai_dc"); len(page.All("header")) > 0; {
		token := page.First("resumptionToken")
		tokens = append(tokens, token.Attribute("cursor")+"/"+token.Attribute("completeListSize"))
		r.same("metadata among identifiers", page.Texts("metadata"), "")
		page = r.ask("verb=ListIdentifiers&resumptionToken=" + token.Text)
	}
	r.same("tokens", strings.Join(tokens, " "), "0/6 2/6 4/6")

	const list = "verb=ListRecords&metadataPrefix=marc21&"
	token := r.ask(list).Texts("resumptionToken")
	for code, queries := range map[string][]string{
		"badVerb": {"", "verb=identify", "verb=Identify&verb=Identify", "verb=%01%FF"},
		"badArgument": {
			"verb=Identify&set=ELM", "verb=ListRecords", "verb=GetRecord&metadataPrefix=marc21", "verb=ListRecords&metadataPrefix=a+b", list + "set=", list + "set=%zz",
			list + "metadataPrefix=marc21", list + "resumptionToken=" + token, list + "from=2020-02-30", list + "from=2020-01-01T00:00:00", list + "until=2020",
			list + "from=2020-01-01T00:00:00.5Z", list + "from=2020-01-01&until=2021-01-01T00:00:00Z", list + "from=2021-01-01&until=2020-01-01",
			"verb=Identify&resumptionToken=" + token,
		},
		"badResumptionToken": {
			"verb=ListRecords&resumptionToken=junk", "verb=ListSets&resumptionToken=" + token,
			"verb=ListRecords&resumptionToken=" + strings.Replace(token, ".1.", ".2.", 1),
		},
		"cannotDisseminateFormat": {"verb=ListIdentifiers&metadataPrefix=mods", "verb=GetRecord&metadataPrefix=mods&identifier=" + prefix + "emma"},
		"idDoesNotExist": {
			"verb=ListMetadataFormats&identifier=emma", "verb=GetRecord&metadataPrefix=marc21&identifier=" + prefix + "%2500",
			"verb=GetRecord&metadataPrefix=marc21&identifier=" + prefix + "suppressed", "verb=ListMetadataFormats&identifier=" + prefix + "unshelved",
		},
		"noRecordsMatch": {list + "set=NONE", list + "set=secretlib", list + "until=2001-01-01", list + "until=0001-01-01T00:00:00Z", list + "from=9999-01-01"},
	} {
		for _, query := range queries {
			answer := r.ask(query)
			r.same(query, answer.First("error").Attribute("code"), code)
			if repeated := len(answer.First("request").Attributes) > 0; repeated == (code == "badVerb" || code == "badArgument") {
				t.Errorf("%s: the request's arguments are repeated: %v", query, repeated)
			}
		}
	}
}

func TestAnEmptyRepository(t *testing.T) {
	t.Parallel()
	r := newRepository(t, dbtest.New(t))
	identity := r.ask("verb=Identify")
	r.same("earliest", identity.Texts("earliestDatestamp"), identity.Texts("responseDate"))
	r.same("list", r.ask("verb=ListRecords&metadataPrefix=oai_dc").First("error").Attribute("code"), "noRecordsMatch")
}

func TestChangesAndDeletions(t *testing.T) {
	t.Parallel()
	r := newRepository(t, protocoltest.Consortium(t))
	const items = "barcode,record,owner,status,hidden\n"

	from := r.age()
	r.change("items.csv", items+"5,hobbit,ELM,Available,\nSECRET8,unshelved,ELM,Available,yes\n")
	r.same("after no public change", r.harvest(from), "")

	r.change("items.csv", items+"5,hobbit,OAK 2,Available,\n6,women,OAK 2,Available,yes\n")
	r.change("deleted.mrk", "=LDR  00000dam a2200000 a 4500\n=001  odd\n")
	r.change("records.csv", "id,title\nnew,Just in\n")
	r.same("changes", r.harvest(from), "-odd -women hobbit new")
	r.same("the set that a record left", r.harvest(from+"&set=ELM"), "-hobbit")
	r.same("the set that it joined", r.harvest(from+"&set=OAK~202"), "-women hobbit")
	gone := r.ask("verb=GetRecord&metadataPrefix=marc21&identifier=" + prefix + "women")
	r.same("a deleted record", gone.First("header").Attribute("status")+" "+gone.Texts("setSpec")+gone.Texts("leader"), "deleted TOWN|OAK~202")

	from = r.age()
	r.change("items.csv", items+"6,women,OAK 2,Checked out,\n")
	r.same("a record that is shown again", r.harvest(from), "women")

	from = r.age()
	r.change("libraries.csv", "code,name,parent,hidden\nOAK 2,Oak Lane,TOWN,yes\n")
	r.same("the set of a library that is now hidden", r.harvest(from+"&set=OAK~202"), "-emma -hobbit -women")
}

func TestResumptionAcrossAnImport(t *testing.T) {
	t.Parallel()
	r := newRepository(t, protocoltest.Consortium(t))
	before := r.follow(r.ask("verb=ListRecords&metadataPrefix=marc21"))
	r.same("order", strings.Join(before, " "), "emma odd hobbit women e/8%20%C3%A9 nature")
	first := r.ask("verb=ListRecords&metadataPrefix=marc21")
	r.change("changes.mrk", "=LDR  00000dam a2200000 a 4500\n=001  odd\n\n=LDR  00000nam a2200000 a 4500\n=001  women\n=245  10$aRetitled\n")
	for range 2 {
		r.same("resumed", strings.Join(r.follow(first), " "), "emma odd hobbit e/8%20%C3%A9 nature -odd women")
	}
}

// An import that began long before a harvest, and commits after it, must be found by the next harvest.
func TestAChangeIsStampedAsItCommits(t *testing.T) {
	t.Parallel()
	r := newRepository(t, protocoltest.Consortium(t))
	r.age()
	tx := r.store.Pool().MustBeginTx(t.Context(), nil)
	tx.MustExec(`INSERT INTO stale_records SELECT id, true FROM records WHERE code = 'emma'`)
	if err := search.Publish(t.Context(), tx, nil); err != nil {
		t.Fatal(err)
	}
	tx.MustExec(`UPDATE harvest_changes SET datestamp = $1 WHERE id = 2`, time.Now().Add(-time.Hour).Truncate(time.Second))
	from := "from=" + r.ask("verb=ListRecords&metadataPrefix=marc21").Texts("responseDate")
	r.same("before the commit", r.harvest(from), "")
	if err := tx.Commit(); err != nil {
		t.Fatal(err)
	}
	r.same("after it", r.harvest(from), "emma")
}

// The migration leaves a database like this, and the index is then rebuilt.
func TestAfterAnUpgrade(t *testing.T) {
	t.Parallel()
	r := newRepository(t, protocoltest.Consortium(t))
	tx := r.store.Pool().MustBeginTx(t.Context(), nil)
	tx.MustExec(`DELETE FROM harvest_changes; UPDATE search_facets SET visible_at = NULL; UPDATE search_generation SET index_version = 0`)
	if err := cmp.Or(search.Publish(t.Context(), tx, nil), tx.Commit()); err != nil {
		t.Fatal(err)
	}
	r.same("everything", r.harvest(""), everything)
	r.same("a branch", r.harvest("set=OAK~202"), "e/8%20%C3%A9 emma women")
}

func TestPerlHarvester(t *testing.T) {
	t.Parallel()
	r := newRepository(t, protocoltest.Consortium(t))
	r.change("deleted.mrk", "=LDR  00000dam a2200000 a 4500\n=001  odd\n")
	for _, c := range []struct {
		args []string
		want string
		n    int
	}{
		{[]string{"-X", "ListRecords", "--metadataPrefix", "marc21"}, "</leader>", 5},
		{[]string{"-X", "ListRecords", "--metadataPrefix", "oai_dc", "--set", "ELM"}, "</dc:title>", 3},
		{[]string{"-X", "ListIdentifiers", "--metadataPrefix", "oai_dc"}, "status: deleted", 1},
		{[]string{"-X", "GetRecord", "--metadataPrefix", "marc21", "--identifier", prefix + "emma"}, "Checked out", 1},
	} {
		output := protocoltest.Run(t, "libhttp-oai-perl", "", "oai_pmh", append(c.args, r.base)...)
		if strings.Count(output, c.want) != c.n {
			t.Errorf("oai_pmh %v: want %q %d times in\n%s", c.args, c.want, c.n, output)
		}
	}
}
