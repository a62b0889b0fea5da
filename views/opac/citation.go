package opac

import (
	"cmp"
	"strings"

	"laurel/db/catalog"
)

// citation is a reference in one style. Its title is apart because it is set in italics.
type citation struct{ style, before, title, after string }

// credit is the people who had one role.
type credit struct {
	role  role
	names []catalog.Name
}

// reference is what a citation says, in any style.
type reference struct {
	*catalog.Record
	lead    credit   // the authors, who have no role; without any, the editors, compilers or directors
	credits []credit // named after the title
}

func newReference(record *catalog.Record) reference {
	r := reference{Record: record, lead: credit{names: authorsOf(record)}}
	for _, part := range []role{editor, compiler, director, translator} {
		switch c := (credit{part, namesInRole(record, part)}); {
		case len(c.names) == 0:
		case len(r.lead.names) == 0 && part.singular != translator.singular:
			r.lead = c
		default:
			r.credits = append(r.credits, c)
		}
	}
	return r
}

// citations follow APA 7, MLA 9 and Chicago 18 for a book, as far as a catalogue record can.
func citations(record *catalog.Record) []citation {
	r := newReference(record)
	all := []citation{r.apa(), r.mla(), r.chicago()}
	for i := range all {
		all[i].after = strings.TrimRight(all[i].after, " ")
	}
	return all
}

func (r reference) apa() citation {
	title, date := r.Title.String(), "("+cmp.Or(yearText(r.Year), "n.d.")+"). "
	asides := each(r.credits, func(c credit) string { return apaCreditedNames(c.names) + ", " + c.labels().apa })
	afterTitle := stopAfter(title) + " "
	if aside := joined("; ", append(asides, r.Edition)...); aside != "" {
		afterTitle = " (" + aside + "). "
	}
	names := apaLeadNames(r.lead.names)
	if names == "" {
		return citation{"APA", "", title, afterTitle + date + sentences(r.Publisher)}
	}
	if label := r.lead.labels().apa; label != "" {
		names += " (" + label + ")"
	}
	return citation{"APA", sentences(names) + date, title, afterTitle + sentences(r.Publisher)}
}

func (r reference) mla() citation {
	title, names := r.Title.String(), joined(", ", leadNames(r.lead.names, 2), r.lead.labels().mla)
	facts := joined(", ", r.creditLine(), r.Edition, r.Publisher, yearText(r.Year))
	return citation{"MLA", sentences(names), title, stopAfter(title) + " " + sentences(facts)}
}

func (r reference) chicago() citation {
	title, names := r.Title.String(), joined(", ", leadNames(r.lead.names, 6), r.lead.labels().chicago)
	facts := sentences(r.creditLine(), r.Edition, joined(", ", r.Publisher, yearText(r.Year)))
	return citation{"Chicago", sentences(names), title, stopAfter(title) + " " + facts}
}

// creditLine is "Edited by Ann Lee, translated by Bo Ek".
func (r reference) creditLine() string {
	line := strings.Join(each(r.credits, func(c credit) string { return c.role.participle + " by " + creditedNames(c.names) }), ", ")
	if line == "" {
		return ""
	}
	return strings.ToUpper(line[:1]) + line[1:]
}

func (c credit) labels() roleLabels {
	if len(c.names) > 1 {
		return c.role.plural
	}
	return c.role.singular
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
