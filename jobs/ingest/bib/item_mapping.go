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
	tag    string
	system string // the preset that it began as, if any

	// The codes of the subfields for each part of an item. Several are joined
	// for a call number; for anything else the first that is present counts.
	barcode, number, owner, library, callNumber, location, circModifier, active string
	status, due, withdrawn, lost, damaged, notForLoan                           string
	loans, loansThisYear, loansLastYear                                         string
}

// The systems whose items need more than a list of subfields.
const (
	sierra   = "sierra"
	alma     = "alma"
	destiny  = "destiny"
	symphony = "symphony"
)

// itemPresets are the usual export layouts of library systems, less the tag, which libraries choose.
var itemPresets = map[string]string{
	symphony: "barcode=i,owner=m,call_number=av,location=l,circ_modifier=t,status=k,active=u,loans=n",
	sierra:   "barcode=i,number=y,call_number=abc,location=l,circ_modifier=t,status=s,due=h,active=z,loans=u,loans_this_year=w,loans_last_year=x",
	alma:     "barcode=p,number=a,owner=y,call_number=3,location=z,status=j,active=d",
	destiny:  "barcode=p,owner=a,call_number=khim,location=b",
	"koha": "barcode=p,number=9,owner=a,library=b,call_number=oh,location=c,circ_modifier=y,active=d,loans=l," +
		"due=q,withdrawn=0,lost=1,damaged=4,not_for_loan=7",
	"unimarc": "barcode=f,number=9,owner=ba,library=c,call_number=kl,location=e,circ_modifier=r,active=5," +
		"due=n,withdrawn=0,lost=2,damaged=1,not_for_loan=o",
}

// The items that are read without a mapping.
var (
	kohaItems      = builtInMapping("952:koha")
	unimarcItems   = builtInMapping("995:unimarc")
	evergreenItems = builtInMapping("852:barcode=p,call_number=kjm,location=c,circ_modifier=g,status=sz")
)

func builtInMapping(text string) ItemMapping {
	m, err := ParseItemMapping(text)
	if err != nil {
		panic(err)
	}
	return m
}

var (
	mappingForm = regexp.MustCompile(`^(\w{3})\s*[:,\s]\s*(.+)$`)
	codesForm   = regexp.MustCompile(`^[a-z0-9]+$`)
)

// ParseItemMapping reads a tag and the meaning of its subfields, such as
// "949:barcode=i,owner=m,call_number=av". A preset may stand among them, as in
// "999:symphony". The empty string means the items of Koha, Evergreen and UNIMARC.
func ParseItemMapping(text string) (ItemMapping, error) {
	text = strings.TrimSpace(text)
	if text == "" {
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

// Tag is the field that holds the items, or "" for the zero mapping.
func (m ItemMapping) Tag() string { return m.tag }

func (m *ItemMapping) set(pairs string) error {
	parts := map[string]*string{
		"barcode": &m.barcode, "number": &m.number, "owner": &m.owner, "library": &m.library, "call_number": &m.callNumber,
		"location": &m.location, "circ_modifier": &m.circModifier, "active": &m.active,
		"status": &m.status, "due": &m.due, "withdrawn": &m.withdrawn, "lost": &m.lost, "damaged": &m.damaged, "not_for_loan": &m.notForLoan,
		"loans": &m.loans, "loans_this_year": &m.loansThisYear, "loans_last_year": &m.loansLastYear,
	}
	for _, pair := range splitList(pairs) {
		name, codes, _ := strings.Cut(pair, "=")
		name = strings.ToLower(strings.TrimSpace(name))
		if preset, ok := itemPresets[name]; ok {
			m.system = name
			if err := m.set(preset); err != nil {
				return err
			}
			continue
		}
		part, ok := parts[name]
		if !ok {
			return fmt.Errorf("an item has no %q: choose from %s, or name a system: %s", name, sortedKeys(parts), sortedKeys(itemPresets))
		}
		*part = strings.ReplaceAll(strings.TrimSpace(codes), "$", "")
		if !codesForm.MatchString(*part) {
			return fmt.Errorf("%q needs a subfield code, such as %s=a", pair, name)
		}
	}
	return nil
}

func sortedKeys[V any](m map[string]V) string {
	return strings.Join(slices.Sorted(maps.Keys(m)), ", ")
}
