package counter

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// maxPreamble is how far into other JSON a report is looked for.
const maxPreamble = 64 << 10

// errEnough ends a walk early, once it has found what it needs.
var errEnough = errors.New("enough")

// readJSON goes through the file once for the header, which may come after the
// items, and again for the figures.
func (in input) readJSON(visit visitor) error {
	s, err := in.openJSON()
	if err != nil {
		return err
	}
	h := header{unit: "item"}
	var naked exceptionJSON
	found := false
	err = s.walkReport(func(key string) error {
		switch key {
		case "reportheader":
			found = true
			return h.readJSON(s)
		case "reportitems":
			if h.id != "" {
				return errEnough
			}
			found = true
		case "exception", "exceptions", "error", "errors":
			raw, err := s.value()
			var list oneOrMany[exceptionJSON]
			if err == nil && json.Unmarshal(raw, &list) == nil { // other JSON has such keys too
				h.addExceptions(list)
			}
			return err
		case "code", "number":
			return decode(s, &naked.Code)
		case "message":
			return decode(s, &naked.Message)
		case "data":
			return decode(s, &naked.Data)
		}
		if !found && s.InputOffset() > maxPreamble {
			return errEnough
		}
		return s.skip()
	}, func() {
		if code, _ := strconv.Atoi(string(naked.Code)); naked.Message != "" || (exception{code: code}).isStandard() {
			h.addExceptions([]exceptionJSON{naked})
		}
		naked = exceptionJSON{}
	})
	if !found && len(h.exceptions) == 0 {
		return ErrNotCounter
	}
	if err != nil && !errors.Is(err, errEnough) {
		h.unreadable = err
	}
	return visit(h, in.readItems)
}

// walkReport calls member with each key of the report, wherever a harvester or
// a platform has put it: at the top, in an array, or under "body". It calls end
// after each such object.
func (s *stream) walkReport(member func(key string) error, end func()) error {
	unwrap := func(key string) error {
		if key == "body" {
			return s.walk(member, nil)
		}
		return member(key)
	}
	defer end()
	return s.walk(unwrap, func() error {
		defer end()
		return s.walk(unwrap, nil)
	})
}

func decode[T any](s *stream, into *T) error {
	raw, err := s.value()
	if err != nil {
		return err
	}
	return unmarshal(raw, into)
}

// unmarshal rewrites an error so that it names no Go types.
func unmarshal[T any](raw json.RawMessage, into *T) error {
	err := json.Unmarshal(raw, into)
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be a JSON %s", firstText(e.Field, "it"), e.Value)
	}
	return err
}

type headerJSON struct {
	ID          text                     `json:"Report_ID"`
	Release     text                     `json:"Release"`
	CreatedBy   text                     `json:"Created_By"`
	Institution text                     `json:"Institution_Name"`
	Filters     pairs                    `json:"Report_Filters"`
	Attributes  pairs                    `json:"Report_Attributes"`
	Exceptions  oneOrMany[exceptionJSON] `json:"Exceptions"`
}

type exceptionJSON struct{ Code, Number, Message, Data text } // Release 4 called the code Number

func (h *header) readJSON(s *stream) error {
	var from headerJSON
	if err := decode(s, &from); err != nil {
		return fmt.Errorf("Report_Header: %w", err)
	}
	h.id, h.release, h.createdBy = string(from.ID), string(from.Release), string(from.CreatedBy)
	h.institution = string(from.Institution)
	for _, p := range append(from.Filters, from.Attributes...) {
		h.set(p.name, p.value)
	}
	h.addExceptions(from.Exceptions)
	return nil
}

func (h *header) addExceptions(list []exceptionJSON) {
	const most = 20
	for _, e := range list {
		code, err := strconv.Atoi(string(cmp.Or(e.Code, e.Number)))
		if err != nil || len(h.exceptions) == most {
			continue
		}
		message := strings.TrimSuffix(firstText(string(e.Message)), ".")
		if data := firstText(string(e.Data)); data != "" {
			message += " (" + data + ")"
		}
		h.exceptions = append(h.exceptions, exception{code, message})
	}
}

// readItems passes on each of Report_Items.
func (in input) readItems(out *sink) error {
	s, err := in.openJSON()
	if err != nil {
		return err
	}
	items := itemReader{out: out}
	each := func() error { return items.read(s, work{}) }
	if out.report.Report == "IR" && out.report.Release == "5.1" {
		parents, stop := in.parents()
		defer stop()
		each = func() error { return items.readGroup(s, parents) }
	}
	err = s.eachReportItem(each)
	if s.guessed {
		out.notice("the text is not all UTF-8, and the rest was read as Windows-1252; if titles look wrong, name its encoding with --encoding")
	}
	return err
}

func (s *stream) eachReportItem(element func() error) error {
	reports := 0
	err := s.walkReport(func(key string) error {
		if key != "reportitems" {
			return s.skip()
		}
		reports++
		if reports > 1 {
			return errSeveralReports
		}
		return s.walk(func(string) error { return errors.New("Report_Items is not a list") }, element)
	}, func() {})
	if err == nil && s.More() {
		return errSeveralReports
	}
	return err
}

var errSeveralReports = errors.New("something follows the report in the file: save each report as a file of its own")
