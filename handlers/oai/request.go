package oai

import (
	"cmp"
	"encoding/xml"
	"errors"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"time"

	"github.com/labstack/echo/v4"

	"laurel/handlers"
)

// verb is a kind of request, and the arguments that it takes.
type verb struct {
	required, optional []string
	resumable          bool
	answer             func(*exchange, request) error
}

var verbs = map[string]verb{
	"Identify":            {answer: (*exchange).identify},
	"ListMetadataFormats": {optional: []string{"identifier"}, answer: (*exchange).listMetadataFormats},
	"ListSets":            {resumable: true, answer: (*exchange).listSets},
	"GetRecord":           {required: []string{"identifier", "metadataPrefix"}, answer: (*exchange).getRecord},
	"ListIdentifiers":     {[]string{"metadataPrefix"}, []string{"from", "until", "set"}, true, (*exchange).listIdentifiers},
	"ListRecords":         {[]string{"metadataPrefix"}, []string{"from", "until", "set"}, true, (*exchange).listRecords},
}

// request has the right arguments for its verb, each of the right form.
type request struct {
	arguments                            url.Values
	verb, identifier, prefix, set, token string
	from, until                          time.Time // zero for no limit
}

// forms are the patterns of the arguments. A response repeats its request, and is not valid if that is not.
var forms = map[string]*regexp.Regexp{
	"metadataPrefix": regexp.MustCompile(`^[\w\-.!~*'()]+$`),
	"set":            regexp.MustCompile(`^[\w\-.!~*'()]+(:[\w\-.!~*'()]+)*$`),
	"identifier":     regexp.MustCompile(`^([^%\x00-\x1f]|%[[:xdigit:]]{2})+$`),
}

func readRequest(c echo.Context) (r request, err error) {
	values, err := handlers.Arguments(c)
	malformed := errors.Is(err, handlers.ErrMalformedArguments)
	if err != nil && !malformed {
		return r, err
	}
	r = request{
		arguments: values, verb: values.Get("verb"), identifier: values.Get("identifier"),
		prefix: values.Get("metadataPrefix"), set: values.Get("set"), token: values.Get("resumptionToken"),
	}
	v, known := verbs[r.verb]
	switch {
	case !known || len(values["verb"]) > 1:
		return r, refuse(badVerb, "give the argument verb once, as one of %v", slices.Sorted(maps.Keys(verbs)))
	case malformed:
		return r, refuse(badArgument, "%v", err)
	}
	if err := v.check(values); err != nil {
		return r, err
	}
	return r, r.readRange(values.Get("from"), values.Get("until"))
}

func (v verb) check(values url.Values) error {
	if v.resumable && values.Has("resumptionToken") {
		v.required, v.optional = []string{"resumptionToken"}, nil
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		switch value, form := values.Get(name), forms[name]; {
		case name != "verb" && !slices.Contains(v.required, name) && !slices.Contains(v.optional, name):
			return refuse(badArgument, "this request does not take the argument %q", name)
		case len(values[name]) > 1:
			return refuse(badArgument, "the argument %s is repeated", name)
		case value == "", form != nil && !form.MatchString(value):
			return refuse(badArgument, "%q is not of the form that %s takes", value, name)
		}
	}
	for _, name := range v.required {
		if !values.Has(name) {
			return refuse(badArgument, "the argument %s is missing", name)
		}
	}
	return nil
}

func (r *request) readRange(from, until string) (err error) {
	if r.from, err = parseDatestamp("from", from); err != nil {
		return err
	}
	if r.until, err = parseDatestamp("until", until); err != nil {
		return err
	}
	if len(until) == len(time.DateOnly) {
		r.until = r.until.Add(24*time.Hour - time.Second)
	}
	switch {
	case from == "" || until == "":
		return nil
	case len(from) != len(until):
		return refuse(badArgument, "from and until must both be dates, or both have a time")
	case from > until:
		return refuse(badArgument, "from is later than until")
	}
	return nil
}

const datestampLayout = "2006-01-02T15:04:05Z"

func datestamp(t time.Time) string { return t.UTC().Format(datestampLayout) }

func parseDatestamp(name, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.DateOnly, datestampLayout} {
		if t, err := time.Parse(layout, text); err == nil && len(text) == len(layout) && t.Year() > 0 {
			return cmp.Or(t, time.Unix(1, 0)), nil // the zero time would mean no limit
		}
	}
	return time.Time{}, refuse(badArgument, "write %s like 2026-03-31 or 2026-03-31T23:59:59Z", name)
}

func (r request) attributes() (attributes []xml.Attr) {
	for _, name := range slices.Sorted(maps.Keys(r.arguments)) {
		attributes = append(attributes, xml.Attr{Name: xml.Name{Local: name}, Value: r.arguments.Get(name)})
	}
	return attributes
}
