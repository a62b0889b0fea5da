package bib

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"regexp"
	"strings"

	"laurel/jobs/ingest/marc"
)

// maxIDLength keeps an id fit for an address and an index.
const maxIDLength = 200

// IDField names the control field or subfield that holds record ids.
type IDField struct {
	tag  string
	code byte // 0 for a control field
}

var idFieldForm = regexp.MustCompile(`^(\w{3})\s*[$|.:]?\s*([a-z0-9])?$`)

// ParseIDField reads "001", "907a" or "907$a". A data field alone means its $a,
// and the empty string the usual places.
func ParseIDField(text string) (IDField, error) {
	if text = strings.TrimSpace(text); text == "" {
		return IDField{}, nil
	}
	match := idFieldForm.FindStringSubmatch(text)
	switch {
	case match == nil:
		return IDField{}, fmt.Errorf("%q is not a MARC field: write a tag and any subfield code, such as 001 or 907a", text)
	case !strings.HasPrefix(text, "00"):
		return IDField{match[1], (match[2] + "a")[0]}, nil
	case match[2] != "":
		return IDField{}, fmt.Errorf("control field %s has no subfields", match[1])
	}
	return IDField{tag: match[1]}, nil
}

func (f IDField) String() string {
	if f.code == 0 {
		return f.tag
	}
	return f.tag + "$" + string(f.code)
}

func (f IDField) find(record marc.Record) string {
	for field := range record.All(f.tag) {
		id := field.Get(f.code)
		if field.IsControl() {
			id = strings.TrimSpace(field.Data)
		}
		if id != "" {
			return id
		}
	}
	return ""
}

func (d *describer) identify() error {
	var id string
	if field := d.options.IDField; field.tag != "" {
		if id = field.find(d.source); id == "" {
			return fmt.Errorf("the record has no %s to take its id from", field)
		}
	} else if id = usualID(d.source); id == "" {
		id = digest(d.source, d.options.Items)
		d.notice(noticeDigest)
	}
	if len(id) > maxIDLength {
		return fmt.Errorf("the record id is longer than %d bytes", maxIDLength)
	}
	// A caller that keeps the id must not keep the whole record's text with it.
	d.Record.Code = strings.Clone(id)
	return nil
}

// usualID is Evergreen's id, else Koha's, else the control number. Both tags
// are local, so other systems' uses of them must be told apart.
func usualID(record marc.Record) string {
	for field := range record.All("901") {
		if id := field.Get('c'); id != "" && (field.Get('t') == "biblio" || strings.ContainsAny(id, digits)) {
			return id
		}
	}
	for field := range record.All("999") {
		if id := field.Get('c'); id != "" && hasOnly(field, "abcd") && (field.Get('a') == "" || field.Get('d') == id) {
			return id
		}
	}
	return IDField{tag: "001"}.find(record)
}

// digest makes an id from the description alone, so that it survives changes
// to the items and a later export.
func digest(record marc.Record, items ItemMapping) string {
	described := marc.Record{Leader: record.Leader[6:8]}
	for _, field := range Public(record).Fields {
		if field.Tag != "005" && field.Tag != "852" && field.Tag != items.tag {
			described.Fields = append(described.Fields, field)
		}
	}
	sum := sha256.Sum256(marc.Pack(described))
	return "x" + hex.EncodeToString(sum[:8])
}
