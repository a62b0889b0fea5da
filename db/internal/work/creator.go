package work

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

// distinctiveTitle is how many letters make a title unlikely to be shared by two authors with one surname and initial.
const distinctiveTitle = 12

// creatorOf spells the name that tells a work from others of its title. With no name, the publisher or year must do.
func creatorOf(d *catalog.Description, kind kind, title []string) string {
	if kind == film {
		return filmMakerOf(d)
	}
	surname, forename := splitName(mainName(d))
	if len(squash(title)) >= distinctiveTitle && forename != "" {
		forename = string([]rune(forename)[:1])
	}
	return cmp.Or(strings.TrimSpace(surname+" "+forename), squash(query.Words(d.Publisher)), strconv.Itoa(d.Year))
}

// mainName is the main entry, or else the first person among the added entries, or else the first body.
func mainName(d *catalog.Description) catalog.Name {
	if d.Author.Heading != "" {
		return d.Author
	}
	isBody := func(name catalog.Name) bool { return name.Corporate && !name.Related }
	return cmp.Or(firstContributor(d, isCreativePerson), firstContributor(d, isBody))
}

func firstContributor(d *catalog.Description, wanted func(catalog.Name) bool) catalog.Name {
	if i := slices.IndexFunc(d.Contributors, wanted); i >= 0 {
		return d.Contributors[i]
	}
	return catalog.Name{}
}

func isPerson(name catalog.Name) bool { return name.Heading != "" && !name.Corporate }

// isCreativePerson leaves out those who belong to one edition only.
func isCreativePerson(name catalog.Name) bool {
	return isPerson(name) && !name.Related && !name.HasRole("narrator", "writer of introduction", "writer of foreword")
}

// splitName gives a person's folded surname and first forename, without middle names, titles or dates.
// A body's name, and any other that cannot be divided, is all surname.
func splitName(name catalog.Name) (surname, forename string) {
	last, first, inverted := strings.Cut(name.Heading, ",")
	if name.Corporate {
		return squash(query.Words(name.Heading)), ""
	}
	if inverted {
		if forenames := query.Words(first); len(forenames) > 0 && !startsWithDigit(forenames[0]) {
			forename = forenames[0]
		}
		return squash(query.Words(last)), forename
	}
	// A table's author may be in direct order: "Octavia E. Butler".
	words := query.Words(last)
	if n := len(words); n > 1 && !slices.ContainsFunc(words[1:n-1], func(word string) bool { return len(word) > 1 }) {
		return words[n-1], words[0]
	}
	return squash(words), ""
}

var directedBy = regexp.MustCompile(`(?:[Dd]irected(?: and \w+| & \w+)? by|[Dd]irector,|[Ff]ilm by)((?: \p{Lu}[\pL'’-]*\.?)+)`)

// filmMakerOf is the last name of the director or, failing that, of another person in the film.
// Records list people in any order, so it takes the first in the alphabet. With nobody, it is the year.
func filmMakerOf(d *catalog.Description) string {
	var directors, others []string
	for _, name := range slices.Concat([]catalog.Name{d.Author}, d.Contributors) {
		surname, _, _ := strings.Cut(name.Heading, ",")
		switch {
		case !isPerson(name) || name.Related:
		case name.HasRole("director", "film director", "television director"):
			directors = append(directors, lastWord(surname))
		default:
			others = append(others, lastWord(surname))
		}
	}
	if match := directedBy.FindStringSubmatch(d.Responsibility); match != nil && directors == nil {
		directors = []string{lastWord(match[1])}
	}
	switch {
	case directors != nil:
		return slices.Min(directors)
	case isPerson(d.Author):
		return others[0]
	case others != nil:
		return slices.Min(others)
	}
	return strconv.Itoa(d.Year)
}

func lastWord(text string) string {
	words := query.Words(text)
	if len(words) == 0 {
		return ""
	}
	return words[len(words)-1]
}
