package staff_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/ingest/ingesttest"
)

const svgLogo = `<?xml version="1.0" encoding="iso-8859-1"?><svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle cx="4" cy="4" r="4"/></svg>`

func TestAppearanceRefusals(t *testing.T) {
	t.Parallel()
	const path = "/staff/appearance"
	s := stafftest.Serve(t, site.Config{Store: dbtest.New(t)})
	if got := s.Client(s.AddUser("sam", catalog.RoleStaff, "")).Post(path, url.Values{"name": {"Mine"}}).Status; got != http.StatusForbidden {
		t.Errorf("staff who are not admins: status %d", got)
	}
	admin := s.Client(s.AddUser("ann", catalog.RoleAdmin, ""))
	for _, c := range []struct{ field, value, cause string }{
		{"name", strings.Repeat("n", 81), "80 characters"},
		{"accent", "red;}", "like #1d5c45"},
		{"hold", "javascript:alert({id})", "must begin with https://"},
		{"hold", "https://example.org/hold", "needs a placeholder"},
		{"cover", "https://example.org/{upc}", "{upc} is not a placeholder"},
		{"cover", "https://{isbn}.example.org/", "a host name"},
		{"cover", "https://example.org;script-src*/{isbn}", "a host name"},
		{"cover", "https://example.org/a b/{isbn}", "spaces"},
	} {
		page := admin.Post(path, url.Values{c.field: {c.value}, "css": {"kept {}"}})
		if problem := page.Words("#" + c.field + "-error"); page.Status != 422 || !strings.Contains(problem, c.cause) || page.Words("#css") != "kept {}" {
			t.Errorf("%s = %q: status %d, problem %q", c.field, c.value, page.Status, problem)
		}
	}
	for content, cause := range map[string]string{"<html><svg/></html>": "must be a PNG", "": "must be a PNG", "GIF89a" + strings.Repeat(" ", catalog.MaxLogo): "512 KB"} {
		if problem := admin.Upload(path, "logo", "logo.png", content).Words("#logo-error"); !strings.Contains(problem, cause) {
			t.Errorf("a logo of %.20q: problem %q", content, problem)
		}
	}
	if settings, err := s.Store.Settings(t.Context()); err != nil || settings.Appearance() != (catalog.Appearance{}) {
		t.Errorf("something was saved: %v, %v", settings, err)
	}
}

func TestAppearanceInABrowser(t *testing.T) {
	t.Parallel()
	s := stafftest.Serve(t, site.Config{Store: dbtest.New(t)})
	b := s.Browser(s.AddUser("ann", catalog.RoleAdmin, ""), browsertest.Options{})
	b.Follow(`a[href="/staff/appearance"]`)
	b.Type("#name", "Elm Books")
	b.Upload("#logo", ingesttest.Folder(t, map[string]string{"logo.svg": svgLogo})+"/logo.svg")
	browsertest.Eval[string](b, `document.getElementById("accent").value = "#ff66aa"`)
	b.Follow("main .primary")
	b.Screenshot("appearance")
	for _, options := range []browsertest.Options{{Phone: true, Dark: true}, {}} {
		b.Become(options)
		b.CheckAccessibility()
	}

	b.Visit("/")
	b.WaitUntil(`document.querySelector(".brand img").naturalWidth > 0`)
	b.CheckAccessibility()
	if got := b.Text(".brand"); got != "Elm Books" {
		t.Errorf("the site is called %q", got)
	}

	b.Visit("/staff/appearance")
	b.Click("#remove_logo")
	b.Click("#standard_accent")
	b.Follow("main .primary")
	if settings, err := s.Store.Settings(t.Context()); err != nil || settings.Appearance() != (catalog.Appearance{Name: "Elm Books"}) {
		t.Errorf("after going back: %+v, %v", settings.Appearance(), err)
	}
	entries, err := s.Store.AuditLog(t.Context(), catalog.AuditFilter{Kind: catalog.AuditSetting, Limit: 9})
	if err != nil || len(entries) != 2 || entries[0].Actor != "ann" || len(entries[0].Changes) != 2 {
		t.Errorf("the audit log has %+v, %v", entries, err)
	}
}
