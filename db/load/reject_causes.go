package load

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"laurel/db/catalog"
)

// maxCauses is the most causes that are summed up for one file.
const maxCauses = 20

// variableParts are what differs between rejects with one cause: quoted values and numbers.
var variableParts = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\d+`)

// causeGroup is the rejects of one kind that have the same cause.
type causeGroup struct {
	kind    catalog.DataKind
	pattern string // the cause without its quoted values and numbers
	first   string
	rejects int
	causes  map[string]bool // the distinct ones, up to catalog.MaxRejects
}

type causeGroups []*causeGroup

func (groups *causeGroups) add(kind catalog.DataKind, cause string) {
	pattern := variableParts.ReplaceAllString(cause, "_")
	at := slices.IndexFunc(*groups, func(g *causeGroup) bool { return g.kind == kind && g.pattern == pattern })
	if at < 0 && len(*groups) == maxCauses {
		return
	}
	if at < 0 {
		at = len(*groups)
		*groups = append(*groups, &causeGroup{kind: kind, pattern: pattern, first: cause, causes: map[string]bool{}})
	}
	group := (*groups)[at]
	group.rejects++
	if len(group.causes) < catalog.MaxRejects {
		group.causes[cause] = true
	}
}

// summaries has a sentence for each cause of more than one reject, the commonest first.
func (groups causeGroups) summaries() []string {
	slices.SortStableFunc(groups, func(a, b *causeGroup) int { return cmp.Compare(b.rejects, a.rejects) })
	var summaries []string
	for _, group := range groups {
		if group.rejects > 1 {
			summaries = append(summaries, group.summary())
		}
	}
	return summaries
}

func (g *causeGroup) summary() string {
	subject := fmt.Sprintf("%d %s", g.rejects, g.kind.Label())
	missing := func(noun string) string {
		switch len(g.causes) {
		case 1:
			return fmt.Sprintf("%s belong to 1 missing %s", subject, noun)
		case catalog.MaxRejects:
			return fmt.Sprintf("%s belong to %d or more missing %ss", subject, len(g.causes), noun)
		}
		return fmt.Sprintf("%s belong to %d missing %ss", subject, len(g.causes), noun)
	}
	switch {
	case strings.HasPrefix(g.first, "there is no record"):
		return missing("record")
	case strings.HasPrefix(g.first, "there is no item"):
		return missing("item")
	case len(g.causes) == 1:
		return subject + " have one cause: " + g.first
	}
	return subject + " have a cause like this: " + g.first
}
