package sru

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/handlers/internal/sru/internal/diagnostic"
	"laurel/handlers/internal/sru/internal/translate"
)

const (
	version11 = "1.1"
	version12 = "1.2"
	version20 = "2.0"

	explain        = "explain"
	searchRetrieve = "searchRetrieve"
	scan           = "scan"

	defaultRecords = 10
	sruMediaType   = "application/sru+xml"
)

// request is an SRU request of any version.
type request struct {
	version, operation string
	soap               string // the namespace of its envelope; empty if it had none
	mediaType          string // of the response
	escaped            bool   // records are to be sent as text, not as XML

	query, sortKeys string
	start, maximum  int
	schema          recordSchema
}

// parameters are those that Laurel takes for each operation, beside extensions, whose names begin with "x-".
// resultSetTTL is among them because it is only a wish.
var (
	commonParameters = []string{"operation", "version", "recordPacking", "recordXMLEscaping", "httpAccept", "renderedBy"}
	searchParameters = []string{"query", "queryType", "startRecord", "maximumRecords", "recordSchema", "sortKeys", "resultSetTTL"}
)

// readRequest reads a request. Even with an error, it gives the version, operation and media type to answer in.
func readRequest(c echo.Context) (r request, err error) {
	var values url.Values
	if isSOAP(c) {
		values, r.soap, err = readEnvelope(c)
	} else {
		values, err = handlers.Arguments(c)
	}
	if errors.Is(err, handlers.ErrMalformedArguments) {
		err = diagnostic.UnsupportedValue.With(err.Error())
	}
	err = cmp.Or(err, r.readVersion(values), r.readOperation(values), r.readMediaType(c, values), r.checkNames(values), r.readPacking(values))
	if err != nil || r.operation != searchRetrieve {
		return r, err
	}
	return r, r.readSearch(values)
}

// readVersion takes no version for 2.0, which has no such parameter.
func (r *request) readVersion(values url.Values) error {
	r.version = cmp.Or(values.Get("version"), version20)
	switch {
	case slices.Contains([]string{version11, version12, version20}, r.version):
		return nil
	case values.Has("operation"): // only a client of version 1 sends that
		r.version = version12
	default:
		r.version = version20
	}
	return diagnostic.UnsupportedVersion.With(version20)
}

func (r *request) readOperation(values url.Values) error {
	r.operation = values.Get("operation")
	switch {
	case r.operation == explain, r.operation == searchRetrieve:
		return nil
	case r.operation == scan, r.operation == "" && values.Has("scanClause"):
		r.operation = scan
		return diagnostic.UnsupportedOperation.With(scan)
	case r.operation != "":
		r.operation = explain
		return diagnostic.UnsupportedOperation.With(values.Get("operation"))
	case !slices.ContainsFunc(searchParameters, values.Has) && !values.Has("x-pquery"):
		r.operation = explain
		return nil
	}
	r.operation = searchRetrieve
	if r.version != version20 {
		return diagnostic.MissingParameter.With("operation")
	}
	return nil
}

// readMediaType prefers the type that a version's clients expect. Browsers, which would only save that of 2.0, ask for another.
func (r *request) readMediaType(c echo.Context, values url.Values) error {
	offered := []string{echo.MIMETextXML, echo.MIMEApplicationXML, sruMediaType}
	if r.soap == soap12 {
		offered = []string{soap12MediaType}
	} else if r.version == version20 && r.soap == "" {
		slices.Reverse(offered)
	}
	r.mediaType = offered[0]
	asked := strings.ReplaceAll(values.Get("httpAccept"), " ", "+") // a plus sign is often left unescaped
	accepted := cmp.Or(asked, c.Request().Header.Get(echo.HeaderAccept))
	if i := slices.IndexFunc(offered, func(mediaType string) bool { return strings.Contains(accepted, mediaType) }); i >= 0 {
		r.mediaType = offered[i]
	} else if asked != "" && !strings.Contains(asked, "/*") {
		return errNotAcceptable
	}
	return nil
}

func (r *request) checkNames(values url.Values) error {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		value := values.Get(name)
		switch known := slices.Contains(commonParameters, name) || slices.Contains(searchParameters, name); {
		case name == "x-pquery":
			return diagnostic.UnsupportedQueryType.With("pqf")
		case strings.HasPrefix(name, "x-"), value == "" && name != "query":
		case name == "stylesheet":
			return diagnostic.Stylesheets.With(value)
		case name == "recordXPath":
			return diagnostic.XPath.With(value)
		case !known:
			return diagnostic.UnsupportedParameter.With(name)
		case len(slices.Compact(slices.Clone(values[name]))) > 1, !utf8.ValidString(value), strings.ContainsRune(value, 0):
			return diagnostic.UnsupportedValue.With(name)
		}
	}
	return nil
}

// readPacking reads recordXMLEscaping, which version 1 calls recordPacking. Version 2.0 gave that name
// a new meaning, under which a packed record always suits, but its clients still send the old values.
func (r *request) readPacking(values url.Values) error {
	for _, name := range []string{"recordPacking", "recordXMLEscaping"} {
		switch value := values.Get(name); {
		case value == "xml", value == "string":
			r.escaped = value == "string"
		case value == "", r.version == version20 && name == "recordPacking" && (value == "packed" || value == "unpacked"):
		default:
			return diagnostic.UnsupportedPacking.With(value)
		}
	}
	return nil
}

func (r *request) readSearch(values url.Values) (err error) {
	r.query, r.sortKeys = values.Get("query"), strings.TrimSpace(values.Get("sortKeys"))
	switch queryType := values.Get("queryType"); {
	case strings.TrimSpace(r.query) == "":
		return diagnostic.MissingParameter.With("query")
	case queryType == "searchTerms":
		r.query = translate.SearchTerms(r.query)
	case queryType != "" && queryType != "cql":
		return diagnostic.UnsupportedValue.With("queryType")
	}
	if r.start, err = number(values, "startRecord", 1, 1); err != nil {
		return err
	}
	if r.maximum, err = number(values, "maximumRecords", defaultRecords, 0); err != nil {
		return err
	}
	r.maximum = min(r.maximum, catalog.MaxPerPage)
	r.schema, err = findSchema(values.Get("recordSchema"))
	return err
}

func number(values url.Values, name string, usual, least int) (int, error) {
	text := strings.TrimSpace(values.Get(name))
	if text == "" {
		return usual, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil && !errors.Is(err, strconv.ErrRange) || n < least {
		return 0, diagnostic.UnsupportedValue.With(name)
	}
	return min(n, math.MaxInt32), nil
}
