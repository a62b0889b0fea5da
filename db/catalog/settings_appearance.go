package catalog

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"laurel/ranking"
)

// Limits on the site's appearance.
const (
	maxSiteName   = 80     // characters
	maxExtraCSS   = 50_000 // characters
	maxURLPattern = 1000   // characters
	MaxLogo       = 512 << 10
)

// Appearance is how the public catalogue fits into a library's own site. Every field may be empty.
type Appearance struct {
	Name   string
	Accent string // "#rrggbb"
	CSS    string
	Cover  URLPattern // a record's cover image
	Hold   URLPattern // the page of the library's own system that places a hold
	Logo   string     // the stored logo's digest
}

// Logo is an image for the head of each page.
type Logo struct {
	ContentType string `db:"content_type"`
	Content     []byte `db:"content"`
}

var hexColour = regexp.MustCompile(`^#[0-9a-fA-F]{6}$`)

// Problems lists the faulty fields, as name, accent, css, cover and hold.
func (a Appearance) Problems() ranking.Problems {
	var problems ranking.Problems
	check := func(ok bool, field, message string) {
		if !ok {
			problems = append(problems, ranking.Problem{Field: field, Message: message})
		}
	}
	fits := func(text string, limit int) bool {
		return utf8.ValidString(text) && !strings.ContainsRune(text, 0) && utf8.RuneCountInString(text) <= limit
	}
	check(fits(a.Name, maxSiteName), "name", "the name must be text of 80 characters at most")
	check(a.Accent == "" || hexColour.MatchString(a.Accent), "accent", "write the colour like #1d5c45")
	check(fits(a.CSS, maxExtraCSS), "css", "the style sheet must be text of 50,000 characters at most")
	for _, field := range []struct {
		name    string
		pattern URLPattern
	}{{"cover", a.Cover}, {"hold", a.Hold}} {
		problem := field.pattern.problem()
		check(problem == "", field.name, problem)
	}
	return problems
}

// URLPattern is an http or https address with placeholders for a record's
// {id}, {isbn}, {issn}, {title} and {author}, and the search's {library} code.
type URLPattern string

var (
	placeholders = regexp.MustCompile(`\{[^{}]*\}`)
	// The origin goes into the content security policy, so it may have only the characters that the header allows.
	patternOrigin = regexp.MustCompile(`^(?i)(https?://[a-z0-9]+(?:[.-]+[a-z0-9]+)*(?::\d{1,5})?)[/?]`)
)

// Origin is the scheme, host and port, or empty if there is no pattern.
func (p URLPattern) Origin() string {
	if match := patternOrigin.FindStringSubmatch(string(p)); match != nil {
		return match[1]
	}
	return ""
}

// For fills in the pattern. It gives nothing if the record lacks something that the pattern needs.
func (p URLPattern) For(record *Record, library string) string {
	if p == "" {
		return ""
	}
	complete := true
	address := placeholders.ReplaceAllStringFunc(string(p), func(name string) string {
		value, _ := placeholderValue(name, record, library)
		complete = complete && value != ""
		// %20 means a space in a path as well as in a query.
		return strings.ReplaceAll(url.QueryEscape(value), "+", "%20")
	})
	if !complete {
		return ""
	}
	return address
}

func placeholderValue(name string, record *Record, library string) (value string, known bool) {
	first := func(values []string) string { return append(slices.Clip(values), "")[0] }
	switch name {
	case "{id}":
		return record.Code, true
	case "{isbn}":
		return first(record.ISBNs), true
	case "{issn}":
		return first(record.ISSNs), true
	case "{title}":
		return record.Title.Short(), true
	case "{author}":
		return record.Author.Heading, true
	case "{library}":
		return library, true
	}
	return "", false
}

// problem says what is wrong with the pattern, if anything.
func (p URLPattern) problem() string {
	text := string(p)
	names := placeholders.FindAllString(text, -1)
	switch {
	case text == "":
		return ""
	case utf8.RuneCountInString(text) > maxURLPattern:
		return "the address may have 1,000 characters at most"
	case p.Origin() == "":
		return "the address must begin with https:// or http://, a host name and a slash"
	case !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }):
		return "the address may not hold spaces; write %20"
	case len(names) == 0:
		return "the address needs a placeholder, such as {id} or {isbn}"
	}
	for _, name := range names {
		if _, known := placeholderValue(name, &Record{}, ""); !known {
			return name + " is not a placeholder; use {id}, {isbn}, {issn}, {title}, {author} or {library}"
		}
	}
	return ""
}
