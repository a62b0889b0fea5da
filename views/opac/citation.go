package opac

import (
	"slices"
	"strings"
	"unicode"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/views/link"
)

// citation is a reference in one style. Its title is apart because it is set in italics.
type citation struct{ style, before, title, after string }

// citations follow APA 7, MLA 9 and Chicago 18 for a book, as far as a catalogue record can.
func citations(record *catalog.Record) []citation {
	authors, year, title := authorsOf(record), yearText(record.Year), record.Title.String()
	stop := stopAfter(title)
	imprint := sentences(record.Edition, joined(", ", record.Publisher, year))

	date := "(n.d.). "
	if year != "" {
		date = "(" + year + "). "
	}
	edition := stop
	if record.Edition != "" {
		edition = " (" + record.Edition + ")."
	}
	apa := citation{"APA", sentences(apaNames(authors)) + date, title, edition + " " + sentences(record.Publisher)}
	if len(authors) == 0 {
		apa.before, apa.after = "", edition+" "+date+sentences(record.Publisher)
	}
	all := []citation{
		apa,
		{"MLA", sentences(listNames(authors, 2)), title, stop + " " + sentences(joined(", ", record.Edition, record.Publisher, year))},
		{"Chicago", sentences(listNames(authors, 6)), title, stop + " " + imprint},
	}
	for i := range all {
		all[i].after = strings.TrimRight(all[i].after, " ")
	}
	return all
}

// authorsOf takes the main entry, and the added entries that are said to be authors.
func authorsOf(record *catalog.Record) []string {
	var authors []string
	if record.Author.Heading != "" {
		authors = append(authors, record.Author.Heading)
	}
	for _, name := range record.Contributors {
		if slices.Contains([]string{"author", "joint author", "aut"}, name.Role) && !slices.Contains(authors, name.Heading) {
			authors = append(authors, name.Heading)
		}
	}
	return authors
}

// listNames inverts only the first name, and gives "et al." for more than most.
func listNames(authors []string, most int) string {
	switch last := len(authors) - 1; {
	case last < 1:
		return strings.Join(authors, "")
	case len(authors) > most:
		return authors[0] + ", et al."
	default:
		return strings.Join(append(authors[:1:1], each(authors[1:last], spoken)...), ", ") + ", and " + spoken(authors[last])
	}
}

func apaNames(authors []string) string {
	names := each(authors, func(heading string) string {
		if spoken(heading) == heading {
			return heading
		}
		surname, forenames, _ := strings.Cut(heading, ", ")
		initials := each(strings.FieldsFunc(forenames, func(r rune) bool { return r == ' ' || r == '.' }), func(name string) string {
			return string([]rune(name)[0]) + "."
		})
		return surname + ", " + strings.Join(initials, " ")
	})
	if last := len(names) - 1; last > 0 {
		names[last] = "& " + names[last]
	}
	return strings.Join(names, ", ")
}

// sentences ends each part that is not empty with a full stop and a space.
func sentences(parts ...string) string {
	var out strings.Builder
	for _, part := range parts {
		if part != "" {
			out.WriteString(part + stopAfter(part) + " ")
		}
	}
	return out.String()
}

func stopAfter(text string) string {
	if text != strings.TrimRight(text, ".?!") {
		return ""
	}
	return "."
}

// Citations is a text file of the record's references.
func Citations(record *catalog.Record) string {
	return strings.Join(each(citations(record), func(c citation) string {
		return c.style + "\n" + c.before + c.title + c.after + "\n"
	}), "\n")
}

var risTypes = map[ranking.Format]string{
	ranking.FormatEbook: "EBOOK", ranking.FormatAudiobook: "SOUND", ranking.FormatEaudio: "SOUND", ranking.FormatMusic: "SOUND",
	ranking.FormatDVD: "VIDEO", ranking.FormatBluray: "VIDEO", ranking.FormatVideo: "VIDEO", ranking.FormatEvideo: "VIDEO",
	ranking.FormatScore: "MUSIC", ranking.FormatSerial: "JFULL", ranking.FormatMap: "MAP", ranking.FormatSoftware: "COMP",
	ranking.FormatKit: "GEN", ranking.FormatOther: "GEN",
}

// RIS is the record as reference managers import it.
func (p *Page) RIS(record *catalog.Record) string {
	var out strings.Builder
	add := func(tag string, values ...string) {
		for _, value := range values {
			// A line break in a value would begin a tag of its own.
			if value = strings.Join(strings.FieldsFunc(value, unicode.IsSpace), " "); value != "" {
				out.WriteString(tag + "  - " + value + "\r\n")
			}
		}
	}
	kind, ok := risTypes[record.Format()]
	if !ok {
		kind = "BOOK"
	}
	authors := authorsOf(record)
	add("TY", kind)
	add("TI", record.Title.String())
	add("AU", authors...)
	for _, name := range record.Contributors {
		if !slices.Contains(authors, name.Heading) {
			add("A4", name.Heading)
		}
	}
	add("T2", each(record.Series, func(s catalog.Series) string { return s.Title })...)
	add("ET", record.Edition)
	add("CY", record.Place)
	add("PB", record.Publisher)
	add("PY", yearText(record.Year))
	add("SN", slices.Concat(record.ISBNs, record.ISSNs)...)
	add("DO", record.DOIs...)
	add("LA", languageOf(record))
	add("KW", record.Subjects...)
	add("AB", record.Summary)
	add("CN", record.CallNumber)
	add("UR", p.Origin+link.Record(record.Code))
	return out.String() + "ER  - \r\n"
}
