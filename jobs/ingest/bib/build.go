package bib

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/jobs/ingest/marc"
)

// A record that Build made has a local field with this tag and this $2. Its $d
// is the time of creation, which 008 cannot hold exactly, and its $s the source.
const (
	builtTag  = "998"
	builtMark = "laurel"
)

// BuiltMark is in the packed form of every record that Build made.
func BuiltMark() []byte { return []byte(marc.Data(builtTag, ' ', ' ').With('2', builtMark).Data) }

// Row is a row of the records table. Only ID and Title are needed.
type Row struct {
	ID, Title, Author  string
	Series             string // "Discworld" or "Discworld ; 3"
	Subjects           string // split at ";", with subdivisions after "--"
	Summary, Publisher string
	Year               int    // 0 if unknown
	ISBN, ISSN         string // several may be split by ";", "," or "|"
	Format             string // a format's code or name; a book if empty
	Language           string // a MARC or ISO code, or an English name; several as for ISBN
	Audience           string // a MARC code, or a word such as "children"
	URL                string
	URLLibrary         string // the codes of the link's owners; several as for ISBN
	Source             string
	Created            time.Time // zero if unknown
	Hidden             bool
}

// Build makes the MARC record that Describe reads back as the row. The notices
// name values that it did not understand.
func Build(row Row) (record marc.Record, notices []string) {
	b := builder{}
	formatCode := b.format(row.Format)
	format := codings[formatCode]
	languages := b.languages(row.Language)
	b.add(marc.Control("001", strings.TrimSpace(row.ID)))
	audience := b.audience(row.Audience)
	if audience != ' ' && (has("ep", format.kind) || format.level == 's') {
		// The 008 of a map, a serial or an archive has no place for an audience; that of a book has.
		b.add(marc.Control("006", fmt.Sprintf("a    %c          | ", audience)))
		audience = ' '
	}
	b.add(marc.Control("007", format.physical))
	b.add(marc.Control("008", fixedField(row, format, languages, audience)))
	b.addIdentifiers(row)
	if len(languages) > 1 {
		field := marc.Data("041", ' ', ' ')
		for _, language := range languages {
			field = field.With('a', language)
		}
		b.add(field)
	}
	b.add(marc.Data("100", '1', ' ').With('a', row.Author))
	b.addTitle(row)
	imprint := marc.Data("264", ' ', '1').With('b', row.Publisher)
	if row.Year != 0 {
		imprint = imprint.With('c', strconv.Itoa(row.Year))
	}
	b.add(imprint)
	b.add(formatTerms[formatCode])
	series, volume, _ := strings.Cut(row.Series, ";")
	b.add(marc.Data("490", '0', ' ').With('a', strings.TrimSpace(series)).With('v', strings.TrimSpace(volume)))
	b.add(marc.Data("520", ' ', ' ').With('a', row.Summary))
	b.addSubjects(row.Subjects)
	b.addLink(row)
	if row.Hidden {
		b.add(marc.Data("942", ' ', ' ').With('n', "1"))
	}
	origin := marc.Data(builtTag, ' ', ' ').With('2', builtMark).With('s', row.Source)
	if !row.Created.IsZero() {
		origin = origin.With('d', row.Created.UTC().Format(time.RFC3339Nano))
	}
	b.add(origin)
	return marc.Record{Leader: fmt.Sprintf("00000n%c%c a22000003c 4500", format.kind, format.level), Fields: b.fields}, b.notices
}

type builder struct {
	fields  []marc.Field
	notices []string
}

func (b *builder) add(field marc.Field) {
	if field.Data != "" {
		b.fields = append(b.fields, field)
	}
}

func (b *builder) notice(format string, args ...any) {
	b.notices = append(b.notices, fmt.Sprintf(format, args...))
}

func fixedField(row Row, format coding, languages []string, audience byte) string {
	fixed := []byte("||||||nuuuuuuuuxx                | und d")
	if !row.Created.IsZero() {
		copy(fixed, row.Created.Format("060102"))
	}
	if row.Year > 0 && row.Year <= lastYear {
		copy(fixed[6:], fmt.Sprintf("s%04d    ", row.Year))
	}
	fixed[22] = audience
	if has("egr", format.kind) {
		fixed[29] = format.form
	} else {
		fixed[23] = format.form
	}
	if len(languages) > 0 {
		copy(fixed[35:], languages[0])
	}
	return string(fixed)
}

func (b *builder) addIdentifiers(row Row) {
	for _, isbn := range splitList(row.ISBN) {
		// A spreadsheet drops the leading zeros of what it takes for a number.
		if len(isbn) >= 8 && len(isbn) < 10 && atoi(isbn) > 0 {
			isbn = "00"[:10-len(isbn)] + isbn
		}
		if findISBN(isbn) == "" {
			b.notice("a value in the isbn column is not an ISBN, so the record cannot be found by it")
		}
		b.add(marc.Data("020", ' ', ' ').With('a', isbn))
	}
	for _, issn := range splitList(row.ISSN) {
		b.add(marc.Data("022", ' ', ' ').With('a', issn))
	}
}

// genericSubtitle matches what describes a work ("a novel") rather than names it.
var genericSubtitle = regexp.MustCompile(`(?i)^(?:an?|or,?) `)

func (b *builder) addTitle(row Row) {
	title := tidy(row.Title)
	proper, subtitle, _ := strings.Cut(title, ": ")
	if proper == "" || strings.HasSuffix(proper, " ") {
		proper, subtitle = title, ""
	}
	// "Dune: Messiah" must not be grouped with "Dune".
	if subtitle != "" && !genericSubtitle.MatchString(subtitle) {
		b.add(marc.Data("240", '0', '0').With('a', title))
	}
	b.add(marc.Data("245", '0', '0').With('a', proper).With('b', subtitle))
}

func (b *builder) addSubjects(subjects string) {
	for subject := range strings.SplitSeq(subjects, ";") {
		field, code := marc.Data("650", ' ', '4'), byte('a')
		for part := range strings.SplitSeq(strings.ReplaceAll(subject, catalog.SubjectSeparator, "--"), "--") {
			field, code = field.With(code, strings.TrimSpace(part)), 'x'
		}
		b.add(field)
	}
}

func (b *builder) addLink(row Row) {
	if strings.TrimSpace(row.URL) == "" {
		return
	}
	link := marc.Data("856", '4', '0').With('u', strings.TrimSpace(row.URL))
	for _, owner := range splitList(row.URLLibrary) {
		link = link.With('9', owner)
	}
	b.add(link)
}

func splitList(text string) []string {
	var list []string
	for value := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' || r == ',' || r == '|' }) {
		list = appendNew(list, strings.TrimSpace(value))
	}
	return list
}
