package ingest

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"laurel/jobs/ingest/table"
)

// holderHeader matches Checked out to, Borrowed by and their like.
var holderHeader = regexp.MustCompile(`^(checkedout|signedout|issued|loaned|onloan|lent|borrowed|reserved|requested)(to|by|for)$`)

// isAboutPatron only decides whether messages may quote cells: a column that no schema names is never read.
func isAboutPatron(key string) bool {
	return key == "name" || holderHeader.MatchString(key) || containsAny(key,
		"patron", "borrower", "user", "usr", "member", "customer", "reader", "student", "card", "requestor", "requester",
		"surname", "firstname", "lastname", "givenname", "familyname", "fullname", "email", "phone", "address", "birth", "postcode", "zip",
	)
}

// seemsAboutPeople recognises a list of patrons, or a report on them. A name that
// suggests a table outweighs its columns, since an item may have its last borrower.
func seemsAboutPeople(header table.Header, name string, suggested bool) bool {
	name = table.Normalise(path.Base(name))
	if suggested {
		return containsAny(name, "patron", "borrower")
	}
	return containsAny(name, "patron", "borrower", "users", "members", "readers", "customers", "students", "pupils") ||
		header.Index("surname", "first name", "last name", "forename", "given name", "family name", "date of birth", "birth date", "dob",
			"card number", "borrowernumber", "user name", "patron name", "patron type", "borrower name") >= 0
}

func containsAny(text string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) })
}

// identifiesPatron is the stricter test, for a column that no mapping may name and whose values are never shown.
func identifiesPatron(header string) bool {
	key := table.Normalise(header)
	return holderHeader.MatchString(key) || containsAny(key, "patron", "patrn", "borrower", "student", "pupil", "requester", "requestor",
		"email", "phone", "cardnumber", "userid", "username", "userbarcode", "birth")
}
