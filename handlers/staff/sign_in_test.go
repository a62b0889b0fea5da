package staff_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
)

func credentials(name, password string) url.Values {
	return url.Values{"username": {name}, "password": {password}}
}

func TestSigningInLeadsOnlyToStaffPages(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	same(t, "a stranger is sent to", w.Stranger().Get("/staff/badges?library=NORTH").Header.Get("Location"),
		"/staff/login?next=%2Fstaff%2Fbadges%3Flibrary%3DNORTH")
	for next, want := range map[string]string{
		"/staff/badges?library=NORTH": "/staff/badges?library=NORTH",
		"":                            "/staff", "https://example.org/staff": "/staff", "//example.org/staff": "/staff",
		"/staff/..//example.org": "/staff", "/staffroom": "/staff",
	} {
		form := credentials(" ADA ", stafftest.Password)
		form.Set("next", next)
		page := w.Stranger().Post("/staff/login", form)
		same(t, "after "+next, page.Header.Get("Location"), want)
		says(t, strings.Join(page.Header.Values("Set-Cookie"), "\n"), "; Path=/; HttpOnly; SameSite=Lax")
	}
}

func TestWrongPasswordsAreThrottledButNotInAKnownBrowser(t *testing.T) {
	t.Parallel()
	w, now := newTown(t), time.Now().Truncate(time.Second)
	// The clock stands still, so that none of the wait passes while passwords are checked.
	w.Site = stafftest.Serve(t, site.Config{Store: w.Store, Now: func() time.Time { return now }})
	own, stranger := w.Client("ada"), w.Stranger()
	own.Post("/staff/logout", nil)
	same(t, "after signing out", own.Get("/staff").Status, http.StatusSeeOther)

	unknown := stranger.Post("/staff/login", credentials("nobody", "a wrong guess"))
	for range 5 {
		page := stranger.Post("/staff/login", credentials("ada", "a wrong guess"))
		same(t, "the refusal", page.Words(".notice"), unknown.Words(".notice"))
		same(t, "the password is sent back", strings.Contains(page.Body, "a wrong guess"), false)
	}
	page := stranger.Post("/staff/login", credentials("ada", stafftest.Password))
	same(t, "status", page.Status, http.StatusTooManyRequests)
	says(t, page.Words(".notice"), "Try again in 15 minutes")
	same(t, "her own browser", own.Post("/staff/login", credentials("ada", stafftest.Password)).Status, http.StatusSeeOther)
}

func TestFormsMustComeFromOurOwnPages(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	path, ada := badgePath(w.addBadge("Lent", "TOWN", ""), "/recalculate"), w.Client("ada")
	for _, c := range []struct {
		site, token string
		want        int
	}{
		{"", "", http.StatusForbidden}, {"", "guess", http.StatusForbidden}, {"", "_echo_csrf_using_sec_fetch_site_", http.StatusForbidden},
		{"cross-site", ada.Token, http.StatusForbidden}, {"same-site", ada.Token, http.StatusForbidden},
		{"", ada.Token, http.StatusSeeOther}, {"same-origin", "", http.StatusSeeOther},
	} {
		header := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Sec-Fetch-Site": {c.site}}
		same(t, c.site+" with "+c.token, ada.Do(http.MethodPost, path, strings.NewReader("_csrf="+c.token), header).Status, c.want)
		same(t, "queued", w.badge("Lent").Requested, c.want == http.StatusSeeOther)
	}
}

func TestOnlyAScriptSignsInWithoutTheFormsToken(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	for _, c := range []struct {
		site, origin string
		want         int
	}{
		{"", "", http.StatusSeeOther},
		{"", "http://elsewhere.example", http.StatusForbidden}, {"", "null", http.StatusForbidden}, {"cross-site", "", http.StatusForbidden},
	} {
		header := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Sec-Fetch-Site": {c.site}, "Origin": {c.origin}}
		client, form := w.Stranger(), credentials("ada", stafftest.Password).Encode()
		same(t, c.site+" at "+c.origin, client.Do(http.MethodPost, "/staff/login", strings.NewReader(form), header).Status, c.want)
		same(t, "signed in", client.Get("/staff/badges").Status == http.StatusOK, c.want == http.StatusSeeOther)
	}
}

func TestWhoGetsIn(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	northern := w.addBadge("Northern", "NORTH", "")
	clients := []*stafftest.Client{w.Stranger(), w.Client("sam"), w.Client("noor"), w.Client("ada")}
	for path, want := range map[string][4]int{
		"/staff": {303, 200, 200, 200}, "/staff/badges": {303, 200, 200, 200}, "/staff/account": {303, 200, 200, 200},
		"/staff/settings": {303, 403, 403, 200}, "/staff/users": {303, 403, 403, 200}, "/staff/users/1": {303, 403, 403, 200},
		"/staff/audit": {303, 403, 403, 200}, "/staff/audit/log.csv": {303, 403, 403, 200},
		badgePath(northern, "/edit"): {303, 403, 200, 200}, badgePath(northern, "/delete"): {303, 403, 200, 200},
		badgePath(northern, "/duplicate"): {303, 200, 200, 200}, badgePath(northern, "/earners.csv"): {303, 200, 200, 200},
		"/staff/nothing": {303, 404, 404, 404}, "/staff/badges/99": {303, 404, 404, 404}, "/staff/badges/99999999999": {303, 404, 404, 404},
		"/staff/audit?q=%00": {303, 403, 403, 400},
	} {
		var got [4]int
		for i, client := range clients {
			page := client.Get(path)
			got[i] = page.Status
			same(t, "caching of "+path, page.Header.Get("Cache-Control"), "no-store")
		}
		same(t, path, got, want)
	}
	for _, path := range []string{
		"/staff/settings", "/staff/settings/try", "/staff/users/new", "/staff/users/1",
		badgePath(northern, "/delete"), badgePath(northern, "/recalculate"), badgePath(northern, "/clear"),
	} {
		same(t, "a stranger posting to "+path, clients[0].Post(path, nil).Header.Get("Location"), "/staff/login")
		same(t, "another branch posting to "+path, clients[1].Post(path, nil).Status, http.StatusForbidden)
	}
	same(t, "queued", w.badge("Northern").Requested, false)
	same(t, "caching of a catalogue page for staff", clients[1].Get("/record/r1").Header.Get("Cache-Control"), "no-store")
}
