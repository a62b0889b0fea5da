package bib

import (
	"cmp"
	"strings"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
)

const noticeLink = "a link that is not a web address was left out"

func (d *describer) readLink(f marc.Field) {
	label, note := d.linkText(f)
	related := !d.verbatim && !leadsToResource(f)
	for code, value := range f.Subfields() {
		if code != 'u' || len(d.Record.Links) >= maxEntries {
			continue
		}
		switch address, ok := webAddress(value); {
		case !ok && !related:
			d.notice(noticeLink)
		case !ok:
		case related:
			d.Record.RelatedLinks = appendNew(d.Record.RelatedLinks, catalog.RelatedLink{URL: address, Label: label, Note: note})
		default:
			d.addLinkedDOI(address)
			d.addLinkNote(address, note)
			for _, owner := range linkOwners(f) {
				d.Record.Links = appendNew(d.Record.Links, catalog.Link{URL: address, Label: label, Library: owner})
			}
		}
	}
}

// linkText labels a link with the part that it covers and its link text. Without either, the public note is the label.
func (d *describer) linkText(f marc.Field) (label, note string) {
	part, text, note := d.phrase(f, "3"), d.phrase(f, "y"), d.phrase(f, "z")
	if strings.EqualFold(part, text) {
		part = ""
	}
	label = cmp.Or(extend(part, ": ", text), note)
	if strings.EqualFold(label, note) {
		return label, ""
	}
	return label, note
}

func (d *describer) addLinkNote(address, note string) {
	if note == "" {
		return
	}
	if d.Record.LinkNotes == nil {
		d.Record.LinkNotes = map[string]string{}
	}
	d.Record.LinkNotes[address] = note
}

// linkOwners lists the codes of a link's libraries. A link that names none has one empty code.
func linkOwners(f marc.Field) []string {
	var owners []string
	for code, value := range f.Subfields() {
		if code == '9' {
			owners = appendNew(owners, LinkOwner(value))
		}
	}
	if owners == nil {
		return []string{""}
	}
	return owners
}

// LinkOwner is the library code in an 856 $9, which Evergreen also takes in the form "Main (BR1)".
func LinkOwner(text string) string {
	_, rest, _ := strings.Cut(text, "(")
	if code, _, closed := strings.Cut(rest, ")"); closed && code != "" && !strings.Contains(code, " ") {
		return code
	}
	return strings.TrimSpace(text)
}

// leadsToResource tells a link to the resource from a link to something about it. The second
// indicator should say, but is often blank or wrong, so the wording counts too.
func leadsToResource(f marc.Field) bool {
	if has("234", f.Ind2) || strings.HasPrefix(f.Get('q'), "image") && f.Ind2 != '0' {
		return false
	}
	if mentions(f.Get('u'), "loc.gov/catdir/", "/covers/", "images.contentreserve.com", "od-cdn.com/imagetype", "samples.overdrive.com") {
		return false
	}
	// A single word counts only if it is the whole label.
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
