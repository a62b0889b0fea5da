package staff_test

import (
	"net/http"
	"net/url"
	"testing"

	"laurel/handlers/staff/stafftest"
)

func TestAnAdministratorManagesAccounts(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	ada := w.Client("ada")
	form := url.Values{"name": {"two words"}, "role": {"staff"}, "password": {"short"}}
	same(t, "faulty fields", ada.Post("/staff/users/new", form).Find(".field-error").Length(), 4)
	form = url.Values{"name": {"vic"}, "role": {"staff"}, "library": {"VAN"}, "password": {"password"}, "again": {"password"}}
	says(t, ada.Post("/staff/users/new", form).Words("#password-error"), "too easy to guess")
	form = url.Values{"name": {"NOOR"}, "role": {"staff"}, "library": {"VAN"}, "password": {stafftest.Password}, "again": {stafftest.Password}}
	says(t, ada.Post("/staff/users/new", form).Words("#name-error"), "already an account")
	form.Set("name", "vic")
	ada.Post("/staff/users/new", form)
	vic := w.Client("vic")

	accounts := ada.Get("/staff/users")
	says(t, accounts.Words("#flash"), "Added vic")
	same(t, "the message again", ada.Get("/staff/users").Words("#flash"), "")
	pathOf := func(name string) string { return accounts.Find(`#users a:contains("`+name+`")`).AttrOr("href", "") }
	ada.Post(pathOf("vic"), url.Values{"role": {"staff"}, "library": {"SOUTH"}, "disabled": {"1"}})
	same(t, "a disabled account's session", vic.Get("/staff").Status, http.StatusSeeOther)
	same(t, "audit", ada.Get("/staff/audit?kind=Account").Words("#audit tbody tr:first-child li"),
		"Library: from VAN → to SOUTH State: from active → to disabled")
	says(t, ada.Get("/staff/audit/log.csv").Body, ",ada,Account,vic,changed,Library,VAN,SOUTH\n")

	says(t, ada.Post(pathOf("ada"), url.Values{"role": {"staff"}, "library": {"TOWN"}}).Words("#role-error"), "only administrator")
}

func TestChangingOnesPasswordEndsTheOtherSessions(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	here, there := w.Client("sam"), w.Client("sam")
	form := url.Values{"current": {"forgotten"}, "password": {"a longer phrase"}, "again": {"a longer phrase"}}
	says(t, here.Post("/staff/account", form).Words("#current-error"), "not your current password")
	same(t, "after a refusal", there.Get("/staff").Status, http.StatusOK)

	form.Set("current", stafftest.Password)
	here.Post("/staff/account", form)
	same(t, "here", here.Get("/staff").Status, http.StatusOK)
	same(t, "there", there.Get("/staff").Status, http.StatusSeeOther)
	same(t, "with the new password", there.Post("/staff/login", credentials("sam", "a longer phrase")).Status, http.StatusSeeOther)
}
