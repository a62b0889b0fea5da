package bib

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"laurel/jobs/ingest/marc"
	"laurel/ranking/query"
)

// maxIdentifierLength is far above any real identifier, and below what an index can hold.
const maxIdentifierLength = 200

var (
	issnForm = regexp.MustCompile(`\b(\d{4})[- ]?(\d{3}[\dXx])\b`)
	doiForm  = regexp.MustCompile(`\b10\.\d{4,9}/\S+`)
)

// deweyMarks removes the marks that say where a Dewey number may be cut short.
var deweyMarks = strings.NewReplacer("/", "", "'", "")

// callNumberTags are in rising order of preference: a library's own number beats a national one.
var callNumberTags = []string{"086", "080", "060", "082", "055", "050", "096", "090", "092", "099"}

func (d *describer) readIdentifier(f marc.Field) {
	r := &d.Record
	switch f.Tag {
	case "020":
		for code, value := range f.Subfields() {
			if isbn := findISBN(value); code == 'a' && isbn != "" {
				r.ISBNs = appendNew(r.ISBNs, isbn)
			} else if code == 'a' || code == 'z' {
				// $z is cancelled or belongs to another format: it is searchable, but does not identify the record.
				d.addOtherID(isbn)
			}
		}
	case "022":
		if match := issnForm.FindStringSubmatch(f.Get('a')); match != nil {
			r.ISSNs = appendNew(r.ISSNs, match[1]+"-"+strings.ToUpper(match[2]))
		}
	case "024":
		if !d.addDOI(f.Get('a')) {
			d.addOtherID(d.phrase(f, "a"))
		}
	case "010", "027", "028", "035", "074", "088":
		d.addOtherID(join(f, "a"))
	default:
		if rank := slices.Index(callNumberTags, f.Tag) + 1; rank > d.callNumberRank && f.Get('a') != "" {
			r.CallNumber, d.callNumberRank = callNumber(f), rank
		}
	}
}

func callNumber(f marc.Field) string {
	switch f.Tag {
	case "099", "092":
		return join(f, "abef")
	case "082":
		return extend(deweyMarks.Replace(f.Get('a')), " ", f.Get('b'))
	}
	return tidy(extend(f.Get('a'), " ", f.Get('b')))
}

func (d *describer) addOtherID(id string) {
	if len(id) <= maxIdentifierLength {
		d.Record.OtherIDs = appendNew(d.Record.OtherIDs, id)
	}
}

// addDOI takes the DOI in text, and reports whether there is one.
func (d *describer) addDOI(text string) bool {
	if !strings.Contains(text, "10.") || len(text) > maxIdentifierLength {
		return false
	}
	doi := doiForm.FindString(text)
	d.Record.DOIs = appendNew(d.Record.DOIs, strings.ToLower(strings.TrimRight(doi, ".,;")))
	return doi != ""
}

// addLinkedDOI takes the DOI from an address at the DOI resolver.
func (d *describer) addLinkedDOI(address string) {
	if _, path, ok := strings.Cut(address, "doi.org/"); ok {
		if doi, err := url.PathUnescape(path); err == nil && strings.IndexFunc(doi, isNotPrintableASCII) < 0 {
			d.addDOI(doi)
		}
	}
}

func isNotPrintableASCII(r rune) bool { return r <= ' ' || r > '~' }

// findISBN is the first ISBN in text, without hyphens, spaces or qualifier.
func findISBN(text string) string {
	start := strings.IndexAny(text, digits)
	if start < 0 {
		return ""
	}
	var room [13]byte
	found, best := room[:0], ""
	for i := start; i < len(text) && len(found) < cap(found) && has(digits+"Xx- ", text[i]); i++ {
		if c := text[i]; c == 'x' {
			found = append(found, 'X')
		} else if c != '-' && c != ' ' {
			found = append(found, c)
		}
		if (len(found) == 10 || len(found) == 13) && (i+1 == len(text) || !has(digits, text[i+1])) {
			if _, ok := query.ISBN13(string(found)); ok {
				best = string(found)
			}
		}
	}
	return best
}
