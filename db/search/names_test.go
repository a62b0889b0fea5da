package search_test

import (
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/ingest/ingesttest"
	"laurel/ranking/query"
)

// marcText makes MarcEdit text of records such as "nam|001  1|245  10$aTitle", which begin with the leader's status, type and level.
func marcText(records ...string) string {
	var text strings.Builder
	for _, record := range records {
		text.WriteString("=LDR  00000" + record[:3] + " a2200000 a 4500" + strings.ReplaceAll(record[3:], "|", "\n=") + "\n\n")
	}
	return text.String()
}

func TestAuthorityRecords(t *testing.T) {
	t.Parallel()
	const twain = "|001  a1|100  10$aTwain, Mark,$d1835-1910"
	l := newLibrary(t, map[string]string{"records.mrk": marcText(
		"nam|001  sawyer|100  10$aTwain, Mark,$d1835-1910.|245  10$aTom Sawyer",
		"nam|001  namesake|100  10$aTwain, Mark,$d1970-|245  10$aPlumbing",
		"nam|001  own|100  10$aClemens, Samuel.|245  10$aSermons",
		"nam|001  life|245  10$aA life|600  10$aTwain, Mark,$d1835-1910$vBiography.",
		"nam|001  heart|245  10$aRecovery|650  00$aMyocardial infarction$xPatients.",
		"nam|001  vine|100  10$aVine, Barbara.|245  10$aEye /$cRuth Rendell writing as Barbara Vine.",
	)})
	clemens := catalog.Search{Text: "samuel clemens", Class: query.Author}
	l.expect(clemens, "own")
	l.expect(catalog.Search{Text: "ruth rendell", Class: query.Author}, "vine")
	l.expect(catalog.Search{Text: "writing", Class: query.Author}, "")

	authorities := map[string]string{"authorities.mrk": marcText(
		"nz "+twain+"|400  10$aTven, Mark|500  10$aClemens, Samuel Langhorne",
		"nz |001  a2|150  00$aMyocardial infarction|450  00$aHeart attack",
	)}
	expectTally := func(report catalog.ImportReport, want catalog.Tally) {
		t.Helper()
		want.Kind = catalog.Authorities
		if got := report.Totals(); len(got) != 1 || got[0] != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	expectTally(ingesttest.Files(t, l.store, authorities), catalog.Tally{Added: 2})
	expectTally(ingesttest.Files(t, l.store, authorities), catalog.Tally{Unchanged: 2})
	l.expect(clemens, "own sawyer")
	l.expect(catalog.Search{Text: "clemens sawyer"}, "sawyer")
	l.expect(catalog.Search{Text: "tven", Class: query.Subject}, "life")
	l.expect(catalog.Search{Text: "heart attacks"}, "heart")

	hits := l.find(clemens).Hits
	want := catalog.Reference{From: "Clemens, Samuel Langhorne", To: "Twain, Mark", Facet: catalog.FacetAuthor}
	if hits[0].Reference != nil || hits[1].Reference == nil || *hits[1].Reference != want {
		t.Errorf("the references are %+v and %+v", hits[0].Reference, hits[1].Reference)
	}
	if found, err := l.Forgive(t.Context(), catalog.Search{Text: "tven mark"}); err != nil || found.Reading != nil {
		t.Errorf("another form of a name was taken for a slip: %+v, %v", found.Reading, err)
	}

	ingesttest.Files(t, l.store, map[string]string{"later.csv": "id,title,author\nfinn,Huckleberry Finn,\"Twain, Mark\"\n"})
	l.expect(catalog.Search{Text: "langhorne finn"}, "finn")

	replacing := ingesttest.Folder(t, map[string]string{"authorities.mrk": marcText("cz " + twain + "|400  10$aSnodgrass, Quintus")})
	report, err := ingesttest.Importer(l.store).Import(t.Context(), catalog.ImportSettings{Replace: true}, replacing)
	if err != nil {
		t.Fatal(err)
	}
	expectTally(report, catalog.Tally{Updated: 1, Removed: 1})
	l.expectTotal(catalog.Search{}, 7)
	l.expect(clemens, "own")
	l.expect(catalog.Search{Text: "heart attack"}, "")
	l.expectTotal(catalog.Search{Text: "snodgrass"}, 3)

	expectTally(ingesttest.Files(t, l.store, map[string]string{"deleted.mrk": marcText("dz " + twain)}), catalog.Tally{Removed: 1})
	l.expect(catalog.Search{Text: "snodgrass"}, "")
}
