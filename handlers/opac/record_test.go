package opac_test

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
	"laurel/jobs/ingest/marc"
	"laurel/views/link"
)

func TestRecord(t *testing.T) {
	t.Parallel()
	s, c := serveTown(t)

	t.Run("the badges in force stand above the copies", func(t *testing.T) {
		page := get(t, c, "/record/1")
		inOrder(t, page.Words("main"), "Popularity: 4.5 / 5.0", "Well stocked", "5 out of 5", "Staff pick", "3 out of 5", "Copies", "e1")
		lacks(t, page.Words("#badges"), "At Elm")
		inOrder(t, get(t, c, "/record/1?library=ELM").Words("#badges"), "At Elm", "1 out of 5")
		equal(t, get(t, c, "/record/3").Find("#badges").Length(), 0)
	})
	t.Run("the chosen library's copies come first", func(t *testing.T) {
		inOrder(t, get(t, c, "/record/1?library=OAK").Words("#copies td, #copies h3"),
			"o1 Available", "o2 Available", "o3 In transit", "At other libraries", "e1 Available", "e2 Checked out")
		inOrder(t, get(t, c, "/record/3?library=ELM").Words("#copies"), "No copies here", "At other libraries", "o4")
	})
	t.Run("headings lead to searches", func(t *testing.T) {
		page := get(t, c, "/record/3")
		wantIDs(t, follow(t, c, page, "main a", "Brookes, John"), "3")
		wantIDs(t, follow(t, c, page, "main a", "Home Guides"), "3")
		equal(t, follow(t, c, page, ".subjects a", "Gardens").Words("#total"), "4 results")
	})
	t.Run("other editions and similar titles", func(t *testing.T) {
		page := get(t, c, "/record/1")
		inOrder(t, follow(t, c, page, "#editions a", "E-book").Words(".online-links"), "example.org")
		inOrder(t, page.Words("#similar"), "Garden Design")
		lacks(t, page.Words("#similar"), "Secret")
	})
	t.Run("an id may hold anything", func(t *testing.T) {
		for id, title := range map[string]string{oddID: "Odd Identifiers", "..": "Dots"} {
			page := follow(t, c, get(t, c, "/search?q="+url.QueryEscape(title)), ".result h2 a", title)
			equal(t, page.Words("h1"), title)
			inOrder(t, follow(t, c, page, "#cite a", "MARC record").Words(".marc"), "001", id, "245", title)
			lacks(t, follow(t, c, page, "#cite a", "RIS").Header.Get("Content-Disposition"), "/", "<", `"`)
			inOrder(t, get(t, c, "/sitemap-0.xml").Words("loc"), s.URL+link.Record(id))
		}
		for _, path := range []string{"/record/404", "/record/", "/record/%00", "/record/%ff", "/record/1/2", "/nowhere"} {
			page := c.Get(path)
			equal(t, page.Status, http.StatusNotFound)
			equal(t, page.Find("[role=search]").Length(), 1)
		}
	})
	t.Run("the way back to the results", func(t *testing.T) {
		page := c.Do(http.MethodGet, "/record/1", nil, http.Header{"Referer": {s.URL + "/search?q=garden&page=2"}})
		equal(t, page.Find(".back").AttrOr("href", ""), "/search?q=garden&page=2")
		page = c.Do(http.MethodGet, "/record/1", nil, http.Header{"Referer": {"https://example.org/search?q=garden"}})
		equal(t, page.Find(".back").Length(), 0)
	})
	t.Run("downloads", func(t *testing.T) {
		page := get(t, c, "/record/1")
		inOrder(t, follow(t, c, page, "#cite a", "citation").Body, "Burnett, F. H. (1911). The Secret Garden. Stokes.\n")
		inOrder(t, follow(t, c, page, "#cite a", "RIS").Body, "TY  - BOOK\r\nTI  - The Secret Garden\r\nAU  - Burnett, Frances Hodgson\r\n", "PY  - 1911", "ER  - \r\n")
		entry, err := marc.ParseXML([]byte(follow(t, c, page, "#cite a", "MARCXML").Body))
		must(t, err)
		inOrder(t, entry.Record.First("245").Get('a'), "The Secret Garden")
	})
	t.Run("markup and scripts in a record stay text", func(t *testing.T) {
		page := get(t, c, "/record/5")
		equal(t, page.Find(`main b, main i, main u, [href^="javascript"], .online-links`).Length(), 0)
		var data struct {
			Type        string `json:"@type"`
			Name        string
			Description string
			Offers      []struct{ Availability string }
		}
		must(t, json.Unmarshal([]byte(page.Find(`script[type="application/ld+json"]`).Text()), &data))
		equal(t, data.Type+" "+data.Name+" "+data.Description, "Book <script>alert(1)</script> & Sons ]]> </script>")
		equal(t, data.Offers[0].Availability, "https://schema.org/InStock")
	})
}

func TestStaffFieldsAreNotPublished(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{"record.xml": `<record xmlns="http://www.loc.gov/MARC21/slim">
		<leader>00000nam a2200000 a 4500</leader><controlfield tag="001">7</controlfield>
		<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Emma</subfield></datafield>
		<datafield tag="541" ind1="0" ind2=" "><subfield code="a">A private donor</subfield></datafield></record>`})
	c := stafftest.Serve(t, site.Config{Store: store}).Stranger()
	for _, view := range []string{"", "marc", "marcxml", "ris"} {
		if body := get(t, c, "/record/7?view="+view).Body; !strings.Contains(body, "Emma") || strings.Contains(body, "donor") {
			t.Errorf("view %q should have the title and not the donor:\n%s", view, body)
		}
	}
}

func TestEditionsAndFormatsCanBeToldApart(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{"records.csv": `id,title,author,format
1,Emma,"Austen, Jane",book
2,Emma: an annotated edition,"Austen, Jane",book
3,EMMA,"Austen, Jane",ebook
4,Emma,"McGrath, Douglas",dvd
`, "badges.json": "[]"})
	c := stafftest.Serve(t, site.Config{Store: store}).Stranger()
	equal(t, get(t, c, "/record/1").Words("#editions .edition-title"), "Emma: an annotated edition")
	if formats := get(t, c, "/").Words(".shelf-format"); !strings.Contains(formats, "DVD") {
		t.Errorf("the shelf names the formats %q", formats)
	}
}

func TestAnEmptyCatalogueIsNoDeadEnd(t *testing.T) {
	t.Parallel()
	c := stafftest.Serve(t, site.Config{Store: dbtest.New(t)}).Stranger()
	equal(t, get(t, c, "/search").Words(".nothing p, .nothing a"), "There are no titles here yet.")
}
