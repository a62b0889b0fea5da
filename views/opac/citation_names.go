package opac

import (
	"slices"
	"strings"
	"unicode"

	"laurel/db/catalog"
)

// role is a part in a work that citations credit.
type role struct {
	terms            []string // as records give it
	participle       string
	singular, plural roleLabels
}

// roleLabels is what each style puts after the names.
type roleLabels struct{ apa, mla, chicago string }

var (
	editor = role{
		[]string{"editor", "editor of compilation", "joint editor"}, "edited",
		roleLabels{"Ed.", "editor", "ed."}, roleLabels{"Eds.", "editors", "eds."},
	}
	compiler = role{
		[]string{"compiler"}, "compiled",
		roleLabels{"Comp.", "compiler", "comp."}, roleLabels{"Comps.", "compilers", "comps."},
	}
	director = role{
		[]string{"director", "film director", "television director"}, "directed",
		roleLabels{"Director", "director", "dir."}, roleLabels{"Directors", "directors", "dirs."},
	}
	translator = role{
		[]string{"translator"}, "translated",
		roleLabels{"Trans.", "translator", "trans."}, roleLabels{"Trans.", "translators", "trans."},
	}
)

// namesOf lists those who had a part in the record's own work. Names in another script repeat
// the romanised ones, so they count only where there are no others.
func namesOf(record *catalog.Record) []catalog.Name {
	names := slices.DeleteFunc(slices.Concat([]catalog.Name{record.Author}, record.Contributors), func(n catalog.Name) bool {
		return n.Heading == "" || n.Related
	})
	isRomanised := func(n catalog.Name) bool {
		return strings.ContainsFunc(n.Heading, func(r rune) bool { return unicode.Is(unicode.Latin, r) })
	}
	if slices.ContainsFunc(names, isRomanised) {
		names = slices.DeleteFunc(names, func(n catalog.Name) bool { return !isRomanised(n) && n != record.Author })
	}
	return names
}

// authorsOf takes the main entry, unless it is only an editor or the like, and the added entries that are said to be authors.
func authorsOf(record *catalog.Record) []catalog.Name {
	return slices.DeleteFunc(namesOf(record), func(n catalog.Name) bool {
		if n.HasRole("author", "joint author", "aut") {
			return false
		}
		return n != record.Author || n.HasRole(slices.Concat(editor.terms, compiler.terms, director.terms)...)
	})
}

// namesInRole lists those who have a role and are not also authors.
func namesInRole(record *catalog.Record, r role) []catalog.Name {
	authors := authorsOf(record)
	return slices.DeleteFunc(namesOf(record), func(n catalog.Name) bool { return !n.HasRole(r.terms...) || slices.Contains(authors, n) })
}

func headingOf(name catalog.Name) string { return name.Heading }

func directOrder(name catalog.Name) string {
	if name.Corporate {
		return name.Heading
	}
	return forenameFirst(name.Heading)
}

// leadNames inverts only the first name, and gives "et al." for more than most.
func leadNames(names []catalog.Name, most int) string {
	switch last := len(names) - 1; {
	case last < 0:
		return ""
	case last == 0:
		return names[0].Heading
	case len(names) > most:
		return names[0].Heading + ", et al."
	default:
		return strings.Join(append([]string{names[0].Heading}, each(names[1:last], directOrder)...), ", ") + ", and " + directOrder(names[last])
	}
}

// creditedNames is "Ann Lee", "Ann Lee and Bo Ek" or "Ann Lee et al.".
func creditedNames(names []catalog.Name) string {
	if len(names) > 2 {
		return directOrder(names[0]) + " et al."
	}
	return strings.Join(each(names, directOrder), " and ")
}

// initialled is a person's surname and initials. Any other name is all surname.
func initialled(name catalog.Name) (surname, initials string) {
	if directOrder(name) == name.Heading {
		return name.Heading, ""
	}
	surname, forenames, _ := strings.Cut(name.Heading, ", ")
	letters := each(strings.FieldsFunc(forenames, func(r rune) bool { return r == ' ' || r == '.' }), func(forename string) string {
		return string([]rune(forename)[0]) + "."
	})
	return surname, strings.Join(letters, " ")
}

// apaLeadNames is "Lee, A., & Ek, B.".
func apaLeadNames(names []catalog.Name) string {
	texts := each(names, func(name catalog.Name) string {
		surname, initials := initialled(name)
		return joined(", ", surname, initials)
	})
	if last := len(texts) - 1; last > 0 {
		texts[last] = "& " + texts[last]
	}
	return strings.Join(texts, ", ")
}

// apaCreditedNames is "A. Lee & B. Ek".
func apaCreditedNames(names []catalog.Name) string {
	texts := each(names, func(name catalog.Name) string {
		surname, initials := initialled(name)
		return joined(" ", initials, surname)
	})
	last := len(texts) - 1
	if last < 2 {
		return strings.Join(texts, " & ")
	}
	return strings.Join(texts[:last], ", ") + ", & " + texts[last]
}
