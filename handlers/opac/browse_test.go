package opac_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"laurel/handlers/browsertest"
	"laurel/jobs/ingest/ingesttest"
)

func TestBrowsePages(t *testing.T) {
	t.Parallel()
	s, c := serveTown(t)
	ingesttest.Files(t, s.Store, map[string]string{"location_groups.csv": "group,owner,location\nYoung,OAK,Children\n"})

	for _, path := range []string{"by=author", "by=subject", "by=series", "by=title&badge=Staff+pick", "by=call_number&library=ELM", "by=title&location_group=young"} {
		entries := get(t, c, "/browse?"+path).Find("a.heading")
		if entries.Length() == 0 {
			t.Errorf("%s is empty", path)
		}
		entries.Each(func(_ int, entry *goquery.Selection) {
			total, _, _ := strings.Cut(get(t, c, entry.AttrOr("href", "")).Words("#total"), " ")
			equal(t, total, entry.Find(".count").Text())
		})
	}

	first := get(t, c, "/browse?by=title&from=the+garden&per_page=2")
	equal(t, first.Words(".heading"), "Garden Design 1 Le jardin 1")
	second := follow(t, c, first, "[rel=next]", "")
	equal(t, second.Words(".heading"), "Odd Identifiers 1 <script>alert(1)</script> & Sons 1")
	equal(t, follow(t, c, second, "[rel=prev]", "").Words(".heading"), first.Words(".heading"))
	equal(t, get(t, c, "/browse?q=colette&class=author&per_page=1").Words(".heading"), "Colette 1")
	inOrder(t, get(t, c, "/browse?from=zz").Words(".notice"), "Nothing in this list comes after “zz”")
	inOrder(t, get(t, c, "/browse?by=colour&after=!&from=%00%ff").Words("main"), "by=colour", "after=!", "Brookes, John")
	equal(t, c.Get("/browse?from="+strings.Repeat("a", 1001)).Status, http.StatusBadRequest)

	record := get(t, c, "/record/4?library=ELM")
	equal(t, record.Words("#nearby .shelf-call-number"), "FRE COL J BUR <u>")
	equal(t, record.Words("#nearby [aria-current] .shelf-title"), "Le jardin")
	inOrder(t, follow(t, c, record, "#nearby .button", "").Words(".heading, .shelved a"), "FRE COL 1 Le jardin", "J BUR 1 The Secret Garden")
	inOrder(t, follow(t, c, record, ".browse-around", "Colette").Words(".heading"), "Colette 1 O'Hara")

	young := get(t, c, "/search?library="+first.Find("optgroup option").AttrOr("value", ""))
	wantIDs(t, young, "1")
	equal(t, young.Words("#library [selected]"), "Young (Oak Road)")
	wantIDs(t, follow(t, c, young, ".switch", "vailable"), "1")
	wantIDs(t, follow(t, c, young, ".chip", "Collection: Young"), "1", "2", "3")
	inOrder(t, get(t, c, "/search?location_group=old").Words(".notice"), "location_group=old")
}

func browseAndWalkTheShelf(t *testing.T, b *browsertest.Browser) {
	width := browsertest.Eval[string](b, "String(screen.width)")
	b.Visit("/")
	b.Type("#q", "austen")
	b.Follow(".to-browse")
	inOrder(t, b.Text(".heading"), "Austen, Jane")
	b.CheckAccessibility()
	b.Screenshot("browse-authors-" + width)

	b.ClickText(".browse-lists a", "Call numbers")
	b.WaitLocation("by=call_number")
	b.Type("#from", "600")
	b.Follow(".browse-form button")
	b.CheckAccessibility()
	b.Screenshot("browse-call-numbers-" + width)

	b.Follow(".shelved a")
	equal(t, len(b.Texts("#nearby li")), 8)
	b.CheckAccessibility()
	b.Screenshot("browse-nearby-" + width)
}
