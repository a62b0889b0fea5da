package marc

import (
	"fmt"
	"strings"
)

// Deletion is the Err of a RecordError for an OAI-PMH header that says its record is gone.
type Deletion struct{ Identifier string }

func (d Deletion) Error() string {
	return fmt.Sprintf("%v: the OAI-PMH deletion of %q", ErrSkipped, d.Identifier)
}

func (Deletion) Unwrap() error { return ErrSkipped }

// harvestHeader is what OAI-PMH says of the record that follows.
type harvestHeader struct {
	place         Place
	open, deleted bool
	identifier    string
}

// take reads a token between the records of an OAI-PMH response.
func (h *harvestHeader) take(token *xmlToken) error {
	switch name := string(token.name); {
	case name == "error" && token.kind != endTag && string(token.attribute("code")) != "noRecordsMatch":
		return fmt.Errorf("the OAI-PMH server answered with the error %q", token.attribute("code"))
	case name == "header" && token.kind == startTag:
		*h = harvestHeader{place: token.place, open: true, deleted: string(token.attribute("status")) == "deleted"}
	case name == "identifier" && token.kind == startTag && h.open:
		text, _ := appendUnescaped(nil, token.text)
		h.identifier = strings.ToValidUTF8(strings.TrimSpace(string(text)), "\uFFFD")
	case name == "header" && token.kind == endTag && h.open:
		h.open = false
		if h.deleted {
			return &RecordError{h.place, Deletion{h.identifier}}
		}
	}
	return nil
}

// label gives an entry its identifier. Some servers send a deleted record's
// last version after its header, and not all of them mark its leader.
func (h *harvestHeader) label(entry Entry, err error) (Entry, error) {
	if leader := entry.Record.Leader; err == nil && h.deleted {
		entry.Record.Leader = leader[:5] + "d" + leader[6:]
	}
	entry.Identifier, *h = h.identifier, harvestHeader{}
	return entry, err
}
