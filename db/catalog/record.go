package catalog

import (
	"net/url"
	"slices"
	"strings"
	"time"

	"laurel/ranking"
)

// RecordID is Laurel's own number for a record. Users see only Record.Code.
type RecordID = ranking.RecordID

// Record is a bibliographic record.
type Record struct {
	ID      RecordID  // 0 until stored
	Code    string    // the library's own id, used in URLs, files and JSON
	Source  string    // where it came from; may be empty
	Created time.Time // zero if the record does not say
	Deleted bool      // the record asks to be removed

	Description
	Attributes []ranking.Attribute // every value, those in Description too
	Links      []Link
	MARC       []byte // the whole record, packed by package marc; not loaded for result lists
}

// Description is what is shown and searched, derived from the MARC record and
// stored as JSON. Text is NFC, without trailing cataloguing punctuation.
// Vernacular (880) fields are further entries in the list of the field they are linked to.
type Description struct {
	Title          Title   `json:"title"`
	Responsibility string  `json:"responsibility,omitempty"` // 245 $c
	UniformTitle   string  `json:"uniform_title,omitempty"`  // 130 or 240 with part number and name, without language, date or article; never a collective title
	Translated     bool    `json:"translated,omitempty"`     // the uniform title names a language
	Vernacular     []Title `json:"vernacular,omitempty"`     // the 245 in other scripts
	OtherTitles    []Title `json:"other_titles,omitempty"`   // uniform, variant, former, related and contained titles; never series

	Author       Name   `json:"author,omitzero"`        // the main entry
	Contributors []Name `json:"contributors,omitempty"` // added entries

	Subjects []string `json:"subjects,omitempty"` // subjects and genres, subdivisions joined by SubjectSeparator
	Series   []Series `json:"series,omitempty"`

	Edition   string `json:"edition,omitempty"`
	Place     string `json:"place,omitempty"`
	Publisher string `json:"publisher,omitempty"`
	Year      int    `json:"year,omitempty"`   // 0 if unknown
	Date      string `json:"date,omitempty"`   // as the record gives it, where that says more than Year: "1963 [i.e. 1964]"
	Extent    string `json:"extent,omitempty"` // 300

	Summary  string   `json:"summary,omitempty"`  // 520
	Contents string   `json:"contents,omitempty"` // 505
	Awards   []string `json:"awards,omitempty"`   // 586
	Notes    []string `json:"notes,omitempty"`    // other public descriptive text

	AudienceNotes []AudienceNote `json:"audience_notes,omitempty"` // 521

	RelatedLinks []RelatedLink     `json:"related_links,omitempty"`
	LinkNotes    map[string]string `json:"link_notes,omitempty"` // the public notes of Record.Links, by URL

	ISBNs      []string `json:"isbns,omitempty"` // as given, without hyphens or qualifiers
	ISSNs      []string `json:"issns,omitempty"` // 1234-567X
	DOIs       []string `json:"dois,omitempty"`  // lower case, from "10."
	OtherIDs   []string `json:"other_ids,omitempty"`
	CallNumber string   `json:"call_number,omitempty"` // the record's own; copies have theirs

	Formats   []ranking.Format `json:"formats"`             // at least one, the most specific first
	Languages []string         `json:"languages,omitempty"` // MARC codes, the main one first
	Audience  string           `json:"audience,omitempty"`  // MARC code

	// CataloguingLanguage is the MARC code of the language of the subjects and notes, if it is given and is not English.
	CataloguingLanguage string `json:"cataloguing_language,omitempty"`

	Hidden bool `json:"hidden,omitempty"` // the library keeps it from patrons; its usage is still loaded
}

// SubjectSeparator stands between a subject heading's subdivisions.
const SubjectSeparator = " — "

// Title is one title of a record, without the statement of responsibility.
type Title struct {
	Proper   string `json:"proper"`
	Part     string `json:"part,omitempty"` // number and name of part
	Subtitle string `json:"subtitle,omitempty"`
	Skip     int    `json:"skip,omitempty"` // characters of Proper that filing ignores, where the record says
}

// Short is the title with its part but no subtitle.
func (t Title) Short() string {
	if t.Part == "" {
		return t.Proper
	}
	return strings.TrimSuffix(t.Proper, ".") + ". " + t.Part
}

// String is the whole title.
func (t Title) String() string {
	if t.Subtitle == "" {
		return t.Short()
	}
	return t.Short() + ": " + t.Subtitle
}

// Name is a person or body.
type Name struct {
	Heading string `json:"heading"`          // "Tolkien, J. R. R."
	Fuller  string `json:"fuller,omitempty"` // "John Ronald Reuel"
	Dates   string `json:"dates,omitempty"`  // "1892-1973"
	Role    string `json:"role,omitempty"`   // "illustrator"; several are joined by ", "

	Corporate bool `json:"corporate,omitempty"` // a body or meeting, not a person
	Related   bool `json:"related,omitempty"`   // named only as the author of a related or contained work
}

// HasRole reports whether one of the name's roles is among those given.
func (n Name) HasRole(roles ...string) bool {
	for role := range strings.SplitSeq(strings.ToLower(n.Role), ", ") {
		if slices.Contains(roles, role) {
			return true
		}
	}
	return false
}

// AudienceNote says whom a title suits.
type AudienceNote struct {
	Kind AudienceNoteKind `json:"kind,omitempty"` // empty if the text explains itself
	Text string           `json:"text"`
}

// AudienceNoteKind is what an audience note measures.
type AudienceNoteKind string

// The kinds of audience note, in the order of 521's first indicator.
const (
	ReadingGrade    AudienceNoteKind = "reading_grade"
	InterestAge     AudienceNoteKind = "interest_age"
	InterestGrade   AudienceNoteKind = "interest_grade"
	SpecialAudience AudienceNoteKind = "special_audience"
	Motivation      AudienceNoteKind = "motivation"
)

// Series is a series that a record belongs to. An omnibus has one for each of its volumes.
type Series struct {
	Title  string `json:"title"`
	Volume string `json:"volume,omitempty"`
}

// Link leads to the resource itself. One that several libraries own is a Link for each.
type Link struct {
	URL     string
	Label   string
	Library string // the owner's code; empty if it belongs to no library
}

// RelatedLink leads to something about the resource, such as a finding aid. It never makes a record available online.
type RelatedLink struct {
	URL   string `json:"url"`
	Label string `json:"label,omitempty"`
	Note  string `json:"note,omitempty"`
}

// Format is the record's most specific format.
func (d Description) Format() ranking.Format {
	if len(d.Formats) == 0 {
		return ranking.FormatOther
	}
	return d.Formats[0]
}

// Host is the name of the link's server. It is empty unless the link is http or
// https, the only kinds that are safe to hand to a browser.
func (l Link) Host() string {
	address, err := url.Parse(l.URL)
	if err != nil || (address.Scheme != "http" && address.Scheme != "https") {
		return ""
	}
	return address.Hostname()
}

// Host is as for a Link.
func (l RelatedLink) Host() string { return Link{URL: l.URL}.Host() }

// WebLinks are the record's http and https links.
func (r *Record) WebLinks() []Link {
	return slices.DeleteFunc(slices.Clone(r.Links), func(l Link) bool { return l.Host() == "" })
}
