package bib

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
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
	text = strings.TrimSpace(text)
	if text == "" {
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
		id = field.find(d.source)
		if id == "" {
			return fmt.Errorf("the record has no %s to take its id from", field)
		}
	} else {
		id = usualID(d.source)
		if id == "" {
			id = digest(d.source, d.options.Items)
			d.notice(noticeDigest)
		}
		if former := formerID(d.source); former != id {
			d.FormerID = former
		}
	}
	if len(id) > maxIDLength {
		return fmt.Errorf("the record id is longer than %d bytes", maxIDLength)
	}
	// A caller that keeps the id must not keep the whole record's text with it.
	d.Record.Code = strings.Clone(id)
	return nil
}

// usualID is Evergreen's id or Koha's, else the control number. Their tags are
// local, so other systems' uses of them must be told apart.
func usualID(record marc.Record) string {
	var evergreen, koha string
	evergreenLast := false
	for _, field := range record.Fields {
		if id := evergreenID(field, record); id != "" {
			if field.Get('2') == builtMark {
				return id
			}
			evergreen, evergreenLast = cmp.Or(evergreen, id), true
		} else if id := kohaID(field); id != "" {
			koha, evergreenLast = cmp.Or(koha, id), false
		}
	}
	if evergreen != "" && koha != "" && !exportedByEvergreen(record, evergreenLast) {
		return koha
	}
	return cmp.Or(evergreen, koha, IDField{tag: "001"}.find(record))
}

// evergreenID is the id in Evergreen's 901. Old releases wrote no $t, and only the title control number in $a, its source in $b and the id.
func evergreenID(f marc.Field, record marc.Record) string {
	if f.Tag != "901" {
		return ""
	}
	id := f.Get('c')
	if f.Get('t') == "biblio" || atoi(id) > 0 && f.Get('a') != "" && f.Get('a') == (IDField{tag: "001"}).find(record) && f.Get('b') != "" {
		return id
	}
	return ""
}

// kohaID is the biblionumber in Koha's 999.
func kohaID(f marc.Field) string {
	if f.Tag != "999" {
		return ""
	}
	if id := f.Get('c'); hasOnly(f, "abcd") && (f.Get('a') == "" || f.Get('d') == id) {
		return id
	}
	return ""
}

// exportedByEvergreen is for a record that has moved between Evergreen and Koha,
// and has both ids. The items show which exported it. Failing that, the order
// does: Evergreen puts its 901 at the end of a record, and Koha sorts in its 999.
func exportedByEvergreen(record marc.Record, evergreenLast bool) bool {
	var evergreen, koha bool
	for _, f := range record.Fields {
		evergreen = evergreen || f.Tag == evergreenItems.tag && isEvergreenItem(f)
		koha = koha || f.Tag == kohaItems.tag && isKohaItem(f, record)
	}
	if evergreen != koha {
		return evergreen
	}
	return evergreenLast
}

// formerID is the id that the first release gave a record with a 901: any $c with a digit in it.
func formerID(record marc.Record) string {
	for field := range record.All("901") {
		if id := field.Get('c'); id != "" && (field.Get('t') == "biblio" || strings.ContainsAny(id, digits)) {
			return id
		}
	}
	return ""
}

// WithID is the record with a 901 that makes id its id, unless it is already.
func WithID(record marc.Record, id string) marc.Record {
	if found := usualID(record); found == id || found == "" && digest(record, ItemMapping{}) == id {
		return record
	}
	at := slices.IndexFunc(record.Fields, func(f marc.Field) bool { return f.Tag >= "901" })
	if at < 0 {
		at = len(record.Fields)
	}
	record.Fields = slices.Insert(record.Fields, at, marc.Data("901", ' ', ' ').With('c', id).With('t', "biblio").With('2', builtMark))
	return record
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

// WithDefaultID is the record with id as its control number, unless it has an id in one of the usual places.
func WithDefaultID(record marc.Record, id string) marc.Record {
	if usualID(record) != "" {
		return record
	}
	return withControlNumber(record, id)
}
