// Package bib gives MARC 21 bibliographic records their meaning. Describe
// derives what the catalogue shows, searches and rates from a record, and Build
// makes a record for a collection that has none, so that both take one path.
// Nothing here holds state: every function may run on any goroutine.
package bib

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
)

// Options adjust Describe. The zero value is usable.
type Options struct {
	IDField IDField          // where the record id is; zero for the usual places
	Items   ItemMapping      // where the items are; zero for Koha's and Evergreen's
	Mapping *catalog.Mapping // what the items' codes mean; may be nil
	Zone    *time.Location   // of dates in the record; nil for UTC
	Now     time.Time        // settles the century of a two-digit year

	WithoutItems bool // the items come another way, so any in the record are stale
}

// Described is what a MARC record says.
type Described struct {
	Record        catalog.Record
	Items         []catalog.Item // those embedded in the record
	LifetimeLoans int            // of those items, where the library system counts them
	ItemLoans     []ItemLoans    // for each item read by Options.Items
	ItemStates    []ItemState    // of the items with a status code, if Options has a Mapping
	FormerID      string         // the id that an earlier release took from a 901, if that was wrong
	ItemErrors    []error        // one for each embedded item that had to be left out
	Notices       []string       // the texts name no particular record
}

const untitled = "[Untitled]"

const (
	noticeUntitled = "the record has no title; it is shown as " + untitled
	noticeDigest   = "the record has no id, so it was given one from its content; an edited copy will count as a new record"
)

// Describe reads a bibliographic record. The error for any other kind wraps marc.ErrSkipped.
func Describe(record marc.Record, options Options) (Described, error) {
	if err := checkKind(record.Leader); err != nil {
		return Described{}, err
	}
	options.Zone = cmp.Or(options.Zone, time.UTC)
	d := describer{source: record, options: options}
	if err := d.identify(); err != nil {
		return Described{}, err
	}
	if record.Leader[5] == 'd' {
		d.Record.Deleted = true
		return d.Described, nil
	}
	if isUNIMARC(record) {
		d.source, d.unimarc = fromUNIMARC(record), true
		d.notice(noticeUNIMARC)
	}
	d.readOrigin()
	// The vernacular comes second, so that it never displaces what it is linked to.
	for _, field := range d.source.Fields {
		d.readField(field, false)
	}
	for field := range d.source.All("880") {
		if link := field.Get('6'); len(link) >= 3 {
			field.Tag = link[:3]
			d.readField(field, true)
		}
	}
	d.ensureTitle()
	d.readSeriesInTitle()
	d.inferRoles()
	d.readCodes()
	if !options.WithoutItems {
		d.readItems()
	}
	d.honourSuppression()
	d.Record.MARC = marc.Pack(storable(record, options.Items))
	return d.Described, nil
}

func checkKind(leader string) error {
	if len(leader) != 24 {
		return errors.New("the leader is not 24 characters long")
	}
	switch leader[6] {
	case 'z':
		return fmt.Errorf("%w: an authority record", marc.ErrSkipped)
	case 'u', 'v', 'x', 'y':
		return fmt.Errorf("%w: a holdings record", marc.ErrSkipped)
	case 'w':
		return fmt.Errorf("%w: a classification record", marc.ErrSkipped)
	case 'q':
		return fmt.Errorf("%w: a community information record", marc.ErrSkipped)
	}
	return nil
}

// describer builds the description of one record.
type describer struct {
	Described
	source  marc.Record
	options Options

	verbatim       bool // Build made the record, so its punctuation is the user's own
	unimarc        bool // source was converted from it
	imprintYear    int
	imprintDate    string
	seriesTags     []string // the last field to give each of Record.Series
	callNumberRank int
}

// readField adds a field to the description. A vernacular field has the tag that it is linked to.
func (d *describer) readField(f marc.Field, vernacular bool) {
	if f.IsControl() || len(f.Tag) != 3 {
		return
	}
	switch f.Tag {
	case "245":
		d.readTitleStatement(f, vernacular)
	case "130", "240":
		d.readUniformTitle(f, vernacular)
	case "210", "222", "242", "243", "246", "247", "730", "740":
		d.addOtherTitle(d.title(f))
	case "100", "110", "111", "700", "710", "711", "720":
		d.readName(f)
	case "440", "490", "800", "810", "811", "830":
		d.readSeries(f)
	case "040":
		if code := strings.ToLower(strings.TrimSpace(f.Get('b'))); len(code) == 3 && code != "eng" {
			d.Record.CataloguingLanguage = code
		}
	case "250":
		d.setOrNote(&d.Record.Edition, d.phrase(f, "ab"))
	case "260", "264":
		d.readImprint(f)
	case "300":
		d.setOrNote(&d.Record.Extent, d.phrase(f, "abce"))
	case "856":
		d.readLink(f)
	default:
		switch f.Tag[0] {
		case '0':
			d.readIdentifier(f)
		case '5':
			d.readNote(f)
		case '6':
			d.readSubject(f)
		case '7':
			d.readRelated(f)
		}
	}
}

func (d *describer) notice(text string) { d.Notices = appendNew(d.Notices, text) }
