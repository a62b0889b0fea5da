package bib

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// ItemMapping says which field holds a library system's items, and what its subfields mean.
type ItemMapping struct {
	tag string
	// The codes of the subfields for each part of an item. Several are joined.
	barcode, number, owner, library, callNumber, location, circModifier, status, active, loans string
}

// itemPresets are the usual export layouts of other systems, less the tag, which libraries choose.
var itemPresets = map[string]string{
	"symphony": "barcode=i,owner=m,call_number=av,location=l,circ_modifier=t,status=k,active=u,loans=n",
}

var (
	mappingForm = regexp.MustCompile(`^(\d{3})\s*[:,\s]\s*(.+)$`)
	codesForm   = regexp.MustCompile(`^[a-z0-9]+$`)
)

// ParseItemMapping reads a tag and the meaning of its subfields, such as
// "949:barcode=i,owner=m,call_number=av". A preset may stand among them, as in
// "999:symphony". The empty string means Koha's and Evergreen's items.
func ParseItemMapping(text string) (ItemMapping, error) {
	if text = strings.TrimSpace(text); text == "" {
		return ItemMapping{}, nil
	}
	match := mappingForm.FindStringSubmatch(text)
	if match == nil {
		return ItemMapping{}, fmt.Errorf("%q is not an item mapping: write one like 949:barcode=i,owner=m,call_number=a or 999:symphony", text)
	}
	m := ItemMapping{tag: match[1]}
	if err := m.set(match[2]); err != nil {
		return ItemMapping{}, err
	}
	if m.barcode == "" && m.number == "" {
		return ItemMapping{}, errors.New("an item mapping needs a barcode, such as barcode=i")
	}
	return m, nil
}

func (m *ItemMapping) set(pairs string) error {
	parts := map[string]*string{
		"barcode": &m.barcode, "number": &m.number, "owner": &m.owner, "library": &m.library, "call_number": &m.callNumber,
		"location": &m.location, "circ_modifier": &m.circModifier, "status": &m.status, "active": &m.active, "loans": &m.loans,
	}
	for _, pair := range splitList(pairs) {
		if preset, ok := itemPresets[strings.ToLower(pair)]; ok {
			if err := m.set(preset); err != nil {
				return err
			}
			continue
		}
		name, codes, _ := strings.Cut(pair, "=")
		part, ok := parts[strings.ToLower(strings.TrimSpace(name))]
		if !ok {
			return fmt.Errorf("an item has no %q: choose from %s", name, strings.Join(slices.Sorted(maps.Keys(parts)), ", "))
		}
		if *part = strings.ReplaceAll(strings.TrimSpace(codes), "$", ""); !codesForm.MatchString(*part) {
			return fmt.Errorf("%q needs a subfield code, such as %s=a", pair, name)
		}
	}
	return nil
}
