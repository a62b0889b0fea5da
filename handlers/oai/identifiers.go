package oai

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"unicode/utf8"

	"laurel/db/catalog"
)

// defaultDomain is fixed, because a harvester would take identifiers that varied with the site's address for different records.
const defaultDomain = "laurel.invalid"

// Repository is what the catalogue calls itself to harvesters. Every field may be empty.
type Repository struct {
	Domain   string // the middle of each record's identifier: oai:DOMAIN:ID
	Email    string // of its administrator
	PageSize int    // records in each response
}

// These are the patterns of OAI-PMH's schemas.
var (
	domainForm = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+$`)
	emailForm  = regexp.MustCompile(`^\S+@(\S+\.)+\S+$`)
)

// Check reports a domain or an address that OAI-PMH does not allow.
func (r Repository) Check() error {
	if !domainForm.MatchString(r.domain()) {
		return fmt.Errorf("%q is not a domain name such as library.example.org, with a letter at the start of each part", r.Domain)
	}
	if !emailForm.MatchString(r.email()) {
		return fmt.Errorf("%q is not an email address", r.Email)
	}
	return nil
}

func (r Repository) domain() string { return cmp.Or(r.Domain, defaultDomain) }

func (r Repository) email() string { return cmp.Or(r.Email, "postmaster@"+r.domain()) }

func (r Repository) identifier(code string) string {
	return "oai:" + r.domain() + ":" + escape(code, "-_.!~*'();/?:@&=+$,", '%')
}

// code is the id of the record that has an identifier.
func (r Repository) code(identifier string) (string, bool) {
	local, ours := strings.CutPrefix(identifier, "oai:"+r.domain()+":")
	code, err := url.PathUnescape(local)
	return code, ours && err == nil && code != "" && utf8.ValidString(code) && !strings.ContainsRune(code, 0)
}

// setSpec is a library's code. A set's name may not have a percent sign, so a tilde marks an escaped byte.
func setSpec(library catalog.Library) string { return escape(library.Code, "-_.!*'()", '~') }

// escape writes each byte that is not a letter, a digit or allowed as a mark and two hexadecimal digits.
func escape(text, allowed string, mark byte) string {
	var escaped []byte
	for _, c := range []byte(text) {
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || strings.IndexByte(allowed, c) >= 0 {
			escaped = append(escaped, c)
		} else {
			escaped = fmt.Appendf(escaped, "%c%02X", mark, c)
		}
	}
	return string(escaped)
}
