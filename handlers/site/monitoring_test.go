package site_test

import (
	"bytes"
	"log/slog"
	"net/netip"
	"regexp"
	"strings"
	"testing"

	"laurel/db/dbtest"
	"laurel/handlers/site"
	"laurel/jobs/ingest/ingesttest"
)

func TestOnlyATrustedProxyIsBelievedAboutHTTPS(t *testing.T) {
	t.Parallel()
	server := site.New(site.Config{Store: dbtest.New(t), TrustedProxies: []netip.Prefix{netip.MustParsePrefix("10.1.2.3/16")}})
	for peer, believed := range map[string]bool{"10.1.0.1": true, "10.2.0.1": false, "127.0.0.1": false, stranger: false} {
		for _, path := range []string{"/staff/login", "/?lang=fr"} {
			response := ask(t, server, peer, path, "X-Forwarded-Proto", "https").Result()
			same(t, "HSTS by "+peer, response.Header.Get("Strict-Transport-Security") != "", believed)
			same(t, "cookies from "+path, len(response.Cookies()), 1)
			for _, cookie := range response.Cookies() {
				same(t, cookie.Name+" is secure by "+peer, cookie.Secure, believed)
			}
		}
		robots := ask(t, server, peer, "/robots.txt", "X-Forwarded-Proto", "https").Body.String()
		same(t, "links are https by "+peer, strings.Contains(robots, "https://"), believed)
	}
}

func TestMetricsNeedTheTokenAndNameNoPatron(t *testing.T) {
	t.Parallel()
	store := dbtest.New(t)
	ingesttest.Files(t, store, map[string]string{
		"records.csv": "id,title\nprivate1,Emma\n", "loans.csv": "record,checkout\nprivate1,2024-01-02\n",
		"badges.json": `[]`,
	})
	closed := site.New(site.Config{Store: store})
	same(t, "with no token set", ask(t, closed, "127.0.0.1", "/metrics", "Authorization", "Bearer ").Code, 404)

	var log bytes.Buffer
	server := site.New(site.Config{Store: store, MetricsToken: "private-token", Log: slog.New(slog.NewJSONHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))})
	for _, path := range []string{"/search?q=private", "/record/private1", "/private", "/staff/private", "/search/private", "/metrics"} {
		ask(t, server, stranger, path, "Cookie", "laurel_session=private")
	}
	same(t, "with the wrong token", ask(t, server, "127.0.0.1", "/metrics", "Authorization", "Bearer private").Code, 401)
	scrape := func() string {
		return ask(t, server, stranger, "/metrics", "Authorization", "Bearer private-token").Body.String()
	}
	metrics := scrape()
	for _, want := range []string{
		`laurel_http_requests_total{route="/search",status="200"} 1`, `laurel_http_request_duration_seconds_count{route="/record/*"} 1`,
		`laurel_database_up 1`, `laurel_badges{state="failed"} 0`, `laurel_last_import_failed 0`, `laurel_http_requests_waiting 0`,
		`laurel_data_imported_timestamp_seconds{kind="records"}`, `laurel_data_newest_timestamp_seconds{kind="loans"} 1.7041536e+09`,
	} {
		same(t, want, strings.Contains(metrics, want), true)
	}

	must(t, store.Close())
	same(t, "ready without a database", ask(t, server, stranger, "/readyz").Code, 503)
	same(t, "alive without a database", ask(t, server, stranger, "/healthz").Code, 200)
	same(t, "the outage shows", strings.Contains(scrape(), "laurel_database_up 0"), true)
	ask(t, server, stranger, "/search?q=private")
	same(t, "requests are logged", strings.Contains(log.String(), `"route":"/search","status":200`), true)
	same(t, "what leaked", regexp.MustCompile(`.*(private|`+stranger+`).*`).FindString(log.String()+metrics), "")
}
