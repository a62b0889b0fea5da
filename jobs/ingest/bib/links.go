package bib

import (
	"cmp"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
)

const noticeLink = "a link that is not a web address was left out"

func (d *describer) readLink(f marc.Field) {
	if !d.verbatim && !leadsToResource(f) {
		return
	}
	var owners []string
	for code, value := range f.Subfields() {
		if code == '9' {
			owners = appendNew(owners, LinkOwner(value))
		}
	}
	if owners == nil {
		owners = []string{""}
	}
	label := d.trim(cmp.Or(join(f, "y"), join(f, "3"), join(f, "z")))
	for code, value := range f.Subfields() {
		if code != 'u' || len(d.Record.Links) >= maxEntries {
			continue
		}
		address, ok := webAddress(value)
		if !ok {
			d.notice(noticeLink)
			continue
		}
		d.addLinkedDOI(address)
		for _, owner := range owners {
			d.Record.Links = appendNew(d.Record.Links, catalog.Link{URL: address, Label: label, Library: owner})
		}
	}
}

// LinkOwner is the library code in an 856 $9, which Evergreen also takes in the form "Main (BR1)".
func LinkOwner(text string) string {
	_, rest, _ := strings.Cut(text, "(")
	if code, _, closed := strings.Cut(rest, ")"); closed && code != "" && !strings.Contains(code, " ") {
		return code
	}
	return strings.TrimSpace(text)
}

// leadsToResource tells the thing itself from something about it. The second
// indicator should say, but is often blank or wrong, so the wording counts too.
func leadsToResource(f marc.Field) bool {
	if has("234", f.Ind2) || strings.HasPrefix(f.Get('q'), "image") && f.Ind2 != '0' {
		return false
	}
	if mentions(f.Get('u'), "loc.gov/catdir/", "/covers/", "images.contentreserve.com", "od-cdn.com/imagetype", "samples.overdrive.com") {
		return false
	}
	// A single word is proof only if it is the whole label.
	part, wording := strings.ToLower(strings.Trim(cmp.Or(f.Get('3'), f.Get('y'), f.Get('z')), " .:()")), join(f, "3yz")
	switch part {
	case "cover", "image", "thumbnail", "excerpt", "sample", "review", "reviews", "contents", "toc", "abstract", "summary", "description", "preview":
		return false
	}
	if mentions(wording, "full text", "full-text", "fulltext") {
		return true
	}
	return !mentions(wording, "table of contents", "tables of contents", "inhaltsverzeichnis", "table des mati", "inhaltstext", "klappentext",
		"cover image", "cover art", "book cover", "book jacket", "thumbnail", "book review", "rezension",
		"publisher description", "publisher's description", "publisher information", "contributor biographical",
		"sample text", "sample chapter", "finding aid", "bookplate")
}

// webAddress accepts only what a browser can safely be sent to.
func webAddress(text string) (string, bool) {
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "www.") {
		return "http://" + text, true
	}
	scheme, rest, _ := strings.Cut(text, "://")
	switch strings.ToLower(scheme) {
	case "http", "https", "ftp":
		return text, rest != ""
	}
	return "", false
}
