package staff_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"laurel/db"
	"laurel/db/dbtest"
	"laurel/handlers/staff/stafftest"
)

func TestADroppedPreviewStopsItsQuery(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	form := editorValues(w.Client("ada").Get("/staff/badges/new"))
	token, err := w.Store.SignIn(t.Context(), db.Attempt{Name: "ada", Password: stafftest.Password, At: time.Now()})
	w.must(err)
	obstacle, err := w.Store.Pool().BeginTx(t.Context(), nil)
	w.must(err)
	_, err = obstacle.ExecContext(t.Context(), `LOCK loans`)
	w.must(err)
	awaitBlocked := func(want int) {
		dbtest.Eventually(t, fmt.Sprint(want, " queries were waiting"), func() bool {
			var got int
			w.must(w.Store.Pool().GetContext(t.Context(), &got, `
				SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'`))
			return got == want
		})
	}

	ctx, drop := context.WithCancel(t.Context())
	defer drop()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.URL+editorPath+"/preview", strings.NewReader(form.Encode()))
	w.must(err)
	request.Header = http.Header{
		"Content-Type": {"application/x-www-form-urlencoded"}, "Sec-Fetch-Site": {"same-origin"}, "Cookie": {"laurel_session=" + token},
	}
	go func() {
		if response, err := http.DefaultClient.Do(request); err == nil {
			_ = response.Body.Close()
		}
	}()
	awaitBlocked(1)
	drop()
	awaitBlocked(0)
	w.must(obstacle.Rollback())
}
