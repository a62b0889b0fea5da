package koha

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"

	"laurel/jobs/ingest/marc"
)

// record is a bibliographic record of a MARCXML reply.
type record struct {
	ID      id
	IDField string // where its biblionumber is
	MARC    marc.Record
	Notices []string
	Fault   string // why it could not be read; it then has no id
}

func (r record) id() id         { return r.ID }
func (record) modified() string { return "" }

var (
	xmlEnd         = regexp.MustCompile(`(</(\w+:)?(collection|record)\s*>|<(\w+:)?collection\b[^<>]*/>)\s*$`)
	collectionOpen = regexp.MustCompile(`<(\w+:)?collection\b`)
	collectionEnd  = regexp.MustCompile(`(</(\w+:)?collection\s*>|<(\w+:)?collection\b[^<>]*/>)\s*$`)
	anyRecord      = regexp.MustCompile(`<(\w+:)?record\b`)
)

// decodeMARCXML takes a collection or a single record. The MARC reader forgives a missing end, so that is checked first.
func decodeMARCXML(body io.Reader) (records []record, err error) {
	text, err := io.ReadAll(body)
	if err != nil {
		return nil, err
	}
	const edge = 1024
	head, tail := text[:min(len(text), edge)], text[max(len(text)-edge, 0):]
	switch isCollection := collectionOpen.Match(head); {
	case !isCollection && !anyRecord.Match(head):
		return nil, errors.New("the reply is not MARCXML")
	case !xmlEnd.Match(tail), isCollection && !collectionEnd.Match(tail):
		return nil, io.ErrUnexpectedEOF
	case !anyRecord.Match(text):
		return nil, nil
	}
	reader, err := marc.NewReader(bytes.NewReader(text), marc.Options{})
	for err == nil {
		var entry marc.Entry
		entry, err = reader.Next()
		if broken, ok := errors.AsType[*marc.RecordError](err); ok {
			records, err = append(records, record{Fault: broken.Err.Error()}), nil
		} else if err == nil {
			records = append(records, identify(entry))
		}
	}
	if errors.Is(err, io.EOF) {
		return records, nil
	}
	return nil, err
}

// identify finds the biblionumber, which Koha keeps in 999 $c for MARC 21 and in 001 for UNIMARC.
func identify(entry marc.Entry) record {
	var inLocalField id
	for field := range entry.Record.All("999") {
		inLocalField = cmp.Or(inLocalField, parseID(field.Get('c')))
	}
	found := record{ID: inLocalField, IDField: "999c", MARC: entry.Record, Notices: entry.Notices}
	if found.ID == 0 {
		found.ID, found.IDField = parseID(entry.Record.First("001").Data), "001"
	}
	if found.ID == 0 {
		return record{Fault: "the record has no biblionumber in 999 $c or 001"}
	}
	return found
}
