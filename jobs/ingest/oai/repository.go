package oai

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"
	"time"

	"laurel/jobs/connection"
	"laurel/jobs/ingest/marc"
)

const dublinCorePrefix = "oai_dc"

// repository is what a repository says of itself.
type repository struct {
	prefix           string
	dublinCore       bool // the prefix is for that, and not for MARCXML
	seconds          bool // its datestamps have times
	reportsDeletions bool
}

// reply is a response with the document that it was read from.
type reply struct {
	marc.OAIResponse
	document []byte
}

// refusal is the response's error, if it has one.
func (r reply) refusal() error {
	if r.ErrorCode == "" {
		return nil
	}
	return fmt.Errorf("the repository answered %.50s: %.300s", r.ErrorCode, r.ErrorMessage)
}

// ask makes a request. An OAI-PMH error is a reply like any other, even if it came with an HTTP error.
func (h *harvester) ask(ctx context.Context, arguments url.Values) (r reply, err error) {
	address := *h.URL
	// Not every server takes a plus sign for a space.
	address.RawQuery = strings.TrimPrefix(address.RawQuery+"&"+strings.ReplaceAll(arguments.Encode(), "+", "%20"), "&")
	refused := func(refusal *connection.StatusError) bool {
		r.OAIResponse, _ = marc.ParseOAI(refusal.Body)
		return r.ErrorCode != "" && refusal.RetryAfter == 0
	}
	_, err = h.Client.Do(ctx, connection.Request{URL: address.String(), Final: refused, Check: func(body io.Reader) (err error) {
		if r.document, err = io.ReadAll(body); err == nil {
			r.OAIResponse, err = marc.ParseOAI(r.document)
		}
		if err == nil && arguments.Get("verb") == "ListRecords" && !r.IsList && r.ErrorCode == "" {
			return errors.New("the reply has no list of records, and no error")
		}
		return err
	}})
	if refusal, ok := errors.AsType[*connection.StatusError](err); ok && refused(refusal) {
		return r, nil
	}
	return r, err
}

func (h *harvester) identify(ctx context.Context) (repository, error) {
	identity, err := h.ask(ctx, url.Values{"verb": {"Identify"}})
	if err != nil {
		return repository{}, err
	}
	found := repository{
		prefix: h.Prefix, seconds: strings.Contains(identity.Granularity, "T"), reportsDeletions: identity.DeletedRecord != "no",
	}
	offered, err := h.ask(ctx, url.Values{"verb": {"ListMetadataFormats"}})
	if err != nil {
		return found, err
	}
	if found.prefix == "" {
		found.prefix = choosePrefix(offered.Formats)
	}
	found.dublinCore = found.prefix == dublinCorePrefix
	var prefixes []string
	for _, format := range offered.Formats {
		prefixes = append(prefixes, format.Prefix)
		found.dublinCore = found.dublinCore || format.Prefix == found.prefix && isDublinCore(format)
	}
	if found.prefix == "" {
		return found, fmt.Errorf("the repository offers neither MARCXML nor Dublin Core, only %.300q; if one of those is MARCXML, name it as the prefix", prefixes)
	}
	return found, nil
}

// choosePrefix prefers MARCXML, under its usual prefix if there are several. A repository that lists no format may still have that.
func choosePrefix(formats []marc.OAIFormat) string {
	if len(formats) == 0 {
		return "marc21"
	}
	rank := func(f marc.OAIFormat) int {
		prefix := strings.ToLower(f.Prefix)
		isMARC := strings.Contains(f.Namespace, "MARC21/slim") || strings.Contains(f.Namespace, "marcxchange") || prefix == "marc21" || prefix == "marcxml"
		switch {
		case isMARC && (prefix == "marc21" || prefix == "marcxml"):
			return 4
		case isMARC:
			return 3
		case prefix == dublinCorePrefix:
			return 2
		case isDublinCore(f):
			return 1
		}
		return 0
	}
	if best := slices.MaxFunc(formats, func(a, b marc.OAIFormat) int { return cmp.Compare(rank(a), rank(b)) }); rank(best) > 0 {
		return best.Prefix
	}
	return ""
}

func isDublinCore(f marc.OAIFormat) bool {
	return strings.Contains(f.Namespace, "/oai_dc") || strings.Contains(f.Namespace, "purl.org/dc/")
}

// from is the argument for the changes since a moment. It overlaps the last harvest by
// one step of the repository's granularity, as OAI-PMH's guidelines for harvesters advise.
func (r repository) from(since time.Time) string {
	if r.seconds {
		return since.UTC().Add(-time.Second).Format(time.RFC3339)
	}
	return since.UTC().AddDate(0, 0, -1).Format(time.DateOnly)
}

// parseDatestamp gives the zero time for text that is not a date.
func parseDatestamp(text string) time.Time {
	for _, layout := range []string{time.RFC3339, time.DateOnly} {
		if t, err := time.Parse(layout, text); err == nil {
			return t
		}
	}
	return time.Time{}
}
