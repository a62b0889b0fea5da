package counter

import (
	"cmp"
	"encoding/json"
	"io"
	"regexp"
	"strconv"
	"strings"

	"laurel/jobs/ingest/table"
)

// Reply is what a SUSHI service has sent, as far as is needed to decide what to do next.
type Reply struct {
	IsReport   bool // it has a header or a list of items, even an empty one
	HasItems   bool
	Exceptions []Exception
}

// Exception is one of SUSHI's.
type Exception struct {
	Code int
	Text string // with the code
}

// Inspect reads a reply to its end, and fails if that is JSON which is broken or cut off. Anything but JSON is an empty Reply.
//
// Platforms put exceptions wherever they like: in the header, beside it or in place of it, among the items,
// alone or in a list, under any of several keys, and in JSON that has been encoded a second time as a string.
func Inspect(data io.ReaderAt, size int64) (Reply, error) {
	var r Reply
	in := input{data: data, size: size}
	if !in.isJSON() {
		text, _ := io.ReadAll(io.NewSectionReader(data, 0, min(size, maxPreamble)))
		r.findExceptions(text, 0)
		return r, nil
	}
	s, err := in.openJSON()
	if err != nil {
		return r, err
	}
	loose := map[string]json.RawMessage{}
	err = s.walkReport(func(key string) (err error) {
		r.IsReport = r.IsReport || key == "reportheader" || key == "reportitems"
		if key == "reportitems" {
			notList := func(string) error { // the import will say what is wrong with it
				r.HasItems = true
				return s.skip()
			}
			return s.walk(notList, func() error { return r.inspectItem(s) })
		}
		if len(loose) == maxKeys {
			return s.skip()
		}
		loose[key], err = s.value()
		return err
	}, func() {
		r.findInObject(loose, 0)
		clear(loose)
	})
	return r, err
}

// Limits on where exceptions are looked for, and on how many are kept.
const (
	maxKeys       = 50
	maxWrappings  = 5
	maxExceptions = 20
)

func (r *Reply) inspectItem(s *stream) error {
	if r.HasItems {
		return s.skip()
	}
	// An item may be too long to hold, so it is taken member by member.
	members := map[string]json.RawMessage{}
	err := s.walk(func(key string) (err error) {
		switch key {
		case "code", "number", "severity", "message", "data", "helpurl", "exception", "exceptions":
			members[key], err = s.value()
			return err
		}
		r.HasItems = true
		return s.skip()
	}, nil)
	r.findInObject(members, 0)
	return err
}

func (r *Reply) findExceptions(raw json.RawMessage, depth int) {
	var list []json.RawMessage
	var object map[string]json.RawMessage
	var encoded string
	switch {
	case depth > maxWrappings:
	case json.Unmarshal(raw, &list) == nil:
		for _, element := range list {
			r.findExceptions(element, depth+1)
		}
	case json.Unmarshal(raw, &object) == nil:
		members := map[string]json.RawMessage{}
		for key, value := range object {
			members[table.Normalise(key)] = value
		}
		r.findInObject(members, depth)
	case json.Unmarshal(raw, &encoded) == nil:
		r.findExceptions([]byte(encoded), depth+1)
	default:
		if e := exceptionIn(string(raw)); e.isStandard() {
			r.add(e)
		}
	}
}

func (r *Reply) findInObject(members map[string]json.RawMessage, depth int) {
	textOf := func(key string) string {
		var value text
		_ = json.Unmarshal(members[key], &value) // a member that is missing is empty
		return firstText(string(value))
	}
	e := exception{text: strings.TrimSuffix(textOf("message"), ".")}
	e.code, _ = strconv.Atoi(cmp.Or(textOf("code"), textOf("number")))
	for _, known := range standardMessages {
		if !e.isStandard() && known.wording.MatchString(e.text) {
			e.code = known.code
		}
	}
	if e.isStandard() || e.text != "" {
		if data := textOf("data"); data != "" {
			e.text = cmp.Or(e.text, exceptionMeanings[e.code]) + " (" + data + ")"
		}
		r.add(e)
	}
	for _, key := range []string{"exception", "exceptions", "error", "errors", "reportheader", "body"} {
		if members[key] != nil {
			r.findExceptions(members[key], depth+1)
		}
	}
}

// standardMessages are for the platforms that send an exception's message with no code, or with one of their own.
var standardMessages = []struct {
	code    int
	wording *regexp.Regexp
}{
	{1010, regexp.MustCompile(`(?i)^service busy`)},
	{1011, regexp.MustCompile(`(?i)^report (is )?queued`)},
	{1020, regexp.MustCompile(`(?i)too many requests`)},
	{3030, regexp.MustCompile(`(?i)^no usage available`)},
	{3031, regexp.MustCompile(`(?i)^usage not ready`)},
	{3032, regexp.MustCompile(`(?i)^usage no longer available`)},
}

func (r *Reply) add(e exception) {
	if len(r.Exceptions) < maxExceptions {
		r.Exceptions = append(r.Exceptions, Exception{e.code, e.String()})
	}
}
