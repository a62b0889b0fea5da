package staff_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/handlers/browsertest"
)

func TestSettingsMoveTheResults(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	w.addBadge("Lent", "TOWN", `, "percentile": 50`)
	w.must(w.Store.SetFlag(t.Context(), catalog.FlagMPIM, "1"))
	b := w.Browser("ada", browsertest.Options{})
	leader := func() string {
		b.Visit("/search?q=garden")
		return browsertest.Eval[string](b, `document.querySelector("[data-record]").dataset.record`)
	}
	same(t, "with no lift", leader(), "r1")

	b.Visit("/staff/settings")
	b.Type("#q", "garden")
	b.Type("#mpim", "2")
	b.WaitText("#after li", "up 1")
	same(t, "before", strings.Join(b.Texts("#before .title"), "; "), "The walled garden; The old walled garden")
	same(t, "after", strings.Join(b.Texts("#after .title"), "; "), "The old walled garden; The walled garden")
	b.CheckAccessibility()
	flags, err := w.Store.Flags(t.Context())
	w.must(err)
	same(t, "the multiplier after a trial", flags.MPIM, 1)

	b.Follow("#save")
	same(t, "with the greatest lift", leader(), "r10")

	b.Visit("/staff/settings")
	b.Select("#default_sort", "Relevance")
	b.Follow("#save")
	same(t, "by relevance", leader(), "r1")

	b.Visit("/staff/audit?kind=Setting&q=ada")
	same(t, "audit", strings.Join(b.Texts("#audit del, #audit ins"), "; "), "from Popularity Adjusted Relevance; to Relevance; from 1; to 2")
}

func TestOneBadSettingSavesNone(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada := w.Client("ada")
	form := url.Values{"default_sort": {"title"}, "mpim": {"2.5"}, "recalculation_workers": {"3"}}
	page := ada.Post("/staff/settings", form)
	same(t, "status", page.Status, http.StatusUnprocessableEntity)
	says(t, page.Words("#mpim-error"), "from 1.0 to 2.0")
	flags, err := w.Store.Flags(t.Context())
	w.must(err)
	same(t, "flags", flags, catalog.DefaultFlags())

	form.Set("mpim", "1.25")
	ada.Post("/staff/settings", form)
	flags, err = w.Store.Flags(t.Context())
	w.must(err)
	same(t, "flags", flags, catalog.Flags{DefaultSort: "title", MPIM: 1.25, RecalculationWorkers: 3})
}
