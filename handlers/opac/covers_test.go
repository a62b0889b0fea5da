package opac_test

import (
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"testing"

	"laurel/db/catalog"
	"laurel/handlers/browsertest"
)

func TestTheDrawnCoverStandsInForAMissingImage(t *testing.T) {
	t.Parallel()
	covers := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Referer() != "" {
			t.Errorf("the cover service was told of %s", r.Referer())
		}
		size, known := map[string]int{"/1": 60, "/2": 1}[r.URL.Path]
		if !known {
			http.NotFound(w, r)
			return
		}
		_ = png.Encode(w, image.NewGray(image.Rect(0, 0, size, size))) // a failure shows as a missing image
	}))
	defer covers.Close()
	s, _ := serveTown(t)
	must(t, s.Store.SetAppearance(t.Context(), catalog.Appearance{Cover: catalog.URLPattern(covers.URL + "/{id}")}, nil))

	b := browsertest.New(t, s.URL, browsertest.Options{})
	b.Visit("/search?q=garden")
	b.WaitUntil(`document.images.length === 1 && document.querySelector('[data-record="1"] img').naturalWidth === 60`)
	for _, problem := range b.Problems() {
		inOrder(t, problem, "404")
	}
}
