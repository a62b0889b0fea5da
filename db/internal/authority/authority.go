// Package authority finds the other forms of a record's names and subjects in the stored authority records.
package authority

import (
	"context"
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"golang.org/x/text/unicode/norm"

	"laurel/db"
	"laurel/db/catalog"
)

// longestKey keeps a key within what an index can hold, in bytes.
const longestKey = 400

// lifeDates matches the dates at the end of a person's heading.
var lifeDates = regexp.MustCompile(`, ((?:[a-z.]+ )?-?\d{3,4}\D*\d*\D*)$`)

// Key is a heading's letters and digits in lower case, without diacritics or a person's dates.
// Keys are stored, so unlike the folding of search text this must not change.
func Key(heading string) string {
	heading, _ = splitDates(heading)
	key := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(heading))
	return strings.ToValidUTF8(key[:min(len(key), longestKey)], "")
}

func splitDates(heading string) (name, dates string) {
	// A person's heading has a comma before the forename; "World War, 1939-1945" has only the one.
	if strings.Count(heading, ", ") > 1 {
		if at := lifeDates.FindStringSubmatchIndex(heading); at != nil {
			return heading[:at[0]], heading[at[2]:at[3]]
		}
	}
	return heading, ""
}

// heading is a name or subject of a bibliographic record.
type heading struct {
	facet       catalog.Facet
	text, dates string
	written     string // as the record has it, up to any subdivision
	subdivided  bool
}

func headingsOf(d *catalog.Description) []heading {
	var headings []heading
	for _, name := range slices.Concat([]catalog.Name{d.Author}, d.Contributors) {
		if name.Heading != "" {
			text, dates := splitDates(name.Heading) // a table's author may have them
			headings = append(headings, heading{catalog.FacetAuthor, text, dates + name.Dates, name.Heading, false})
		}
	}
	for _, subject := range d.Subjects {
		topic, _, subdivided := strings.Cut(subject, catalog.SubjectSeparator)
		text, dates := splitDates(topic)
		headings = append(headings, heading{catalog.FacetSubject, text, dates, topic, subdivided})
	}
	return headings
}

// File holds authority records by the Key of their headings.
type File map[string][]catalog.Authority

// Any reports whether any authority records are stored.
func Any(ctx context.Context, q sqlx.QueryerContext) (bool, error) {
	var some bool
	err := sqlx.GetContext(ctx, q, &some, `SELECT EXISTS (SELECT FROM authorities)`)
	return some, err
}

// Read fetches the authority records for the headings of some descriptions.
func Read(ctx context.Context, q sqlx.QueryerContext, descriptions []*catalog.Description) (File, error) {
	var keys pq.StringArray
	for _, d := range descriptions {
		for _, h := range headingsOf(d) {
			keys = append(keys, Key(h.text))
		}
	}
	slices.Sort(keys)
	rows, err := q.QueryContext(ctx, `SELECT heading, description FROM authorities WHERE heading = ANY($1) ORDER BY code`, slices.Compact(keys))
	if err != nil {
		return nil, err
	}
	file := File{}
	return file, db.EachRow(rows, func() error {
		var key string
		var description []byte
		var record catalog.Authority
		if err := rows.Scan(&key, &description); err != nil {
			return err
		}
		err := json.Unmarshal(description, &record)
		file[key] = append(file[key], record)
		return err
	})
}

// References lists the other forms of a description's headings. A book about someone
// is not about their pen names, so a subject takes no see-also references.
func (f File) References(d *catalog.Description) []catalog.Reference {
	if len(f) == 0 {
		return nil
	}
	var references []catalog.Reference
	for _, h := range headingsOf(d) {
		for _, record := range f.matching(h) {
			forms := record.See
			if h.facet == catalog.FacetAuthor {
				forms = slices.Concat(forms, record.SeeAlso)
			}
			for _, form := range forms {
				references = append(references, catalog.Reference{From: form, To: h.text, Facet: h.facet})
			}
		}
	}
	return references
}

// matching picks the authority records that are for a heading and not for a namesake. Where
// either side lacks dates, a record is taken only if there is nobody else of that name.
func (f File) matching(h heading) []catalog.Authority {
	var same, possible []catalog.Authority
	namesakes := 0
	for _, record := range f[Key(h.text)] {
		if record.Subject && h.facet == catalog.FacetAuthor {
			continue
		}
		namesakes++
		switch ours, theirs := firstYear(h.dates), firstYear(record.Dates); {
		case ours == theirs:
			same = append(same, record)
		case ours == "" || theirs == "":
			possible = append(possible, record)
		}
	}
	if same == nil && namesakes == 1 {
		return possible
	}
	return same
}

// firstYear is enough to compare dates, since a year of death is often added to only one of two records.
func firstYear(dates string) string {
	for year := range strings.FieldsFuncSeq(dates, func(r rune) bool { return !unicode.IsDigit(r) }) {
		return year
	}
	return ""
}
