package load

import (
	"fmt"
	"slices"
	"strings"

	"laurel/db/catalog"
)

// treePlan is a file's libraries, arranged into the stored ones so that there
// is one top and no cycle. Its codes are in lower case.
type treePlan struct {
	rows    []Library
	parents map[string]string // "" for the top
	newTop  string            // the library that replaces the placeholder, if any
}

func (f *File) planTree() treePlan {
	rows := f.distinctLibraries()
	for {
		plan := f.im.libraries.arrange(rows)
		before := len(rows)
		rows = slices.DeleteFunc(rows, func(row located[Library]) bool {
			cyclic := row.value.Parent != "" && plan.cyclic(strings.ToLower(row.value.Code))
			if cyclic {
				f.Reject(catalog.Libraries, row.place, fmt.Sprintf("under %q, library %q would be below itself", row.value.Parent, row.value.Code))
			}
			return cyclic
		})
		if len(rows) == before {
			for _, implied := range plan.rows[len(rows):] {
				f.Notice(fmt.Sprintf("library %q is named as a parent but has no row, and has been added", implied.Code))
			}
			return plan
		}
	}
}

func (f *File) distinctLibraries() []located[Library] {
	seen := map[string]located[Library]{}
	return slices.DeleteFunc(f.libraries, func(row located[Library]) bool {
		key := strings.ToLower(row.value.Code)
		first, repeated := seen[key]
		switch {
		case !repeated:
			seen[key] = row
		case first.value.Name == row.value.Name && strings.EqualFold(first.value.Parent, row.value.Parent):
			f.Tally(catalog.Libraries).Unchanged++
		default:
			f.Reject(catalog.Libraries, row.place, f.at(first.place)+" has the same code but differs, and was taken instead")
		}
		return repeated
	})
}

// arrange lays the rows over the stored tree. The result may have cycles.
func (l libraries) arrange(rows []located[Library]) treePlan {
	plan := treePlan{parents: map[string]string{}}
	given := map[string]string{}
	for _, row := range rows {
		plan.rows = append(plan.rows, row.value)
		given[strings.ToLower(row.value.Code)] = strings.ToLower(row.value.Parent)
	}
	for _, row := range rows {
		parent := strings.ToLower(row.value.Parent)
		_, stored := l.byCode[parent]
		if _, listed := given[parent]; parent != "" && !stored && !listed {
			plan.rows, given[parent] = append(plan.rows, Library{Code: row.value.Parent}), ""
		}
	}

	top := strings.ToLower(l.top.Code)
	plan.newTop = l.newTop(given)
	if plan.newTop != "" {
		top = plan.newTop
	}
	codes := map[catalog.LibraryID]string{}
	for code, library := range l.byCode {
		codes[library.ID] = code
	}
	codes[l.top.ID] = top
	for code, library := range l.byCode {
		plan.parents[code] = codes[library.Parent]
	}
	// The file may put the top under a new one.
	for steps := len(given); given[top] != "" && steps > 0; steps-- {
		top = given[top]
	}
	for code, parent := range given {
		library, stored := l.byCode[code]
		movedByStaff := library.Imported.Parent != 0
		if parent != "" && !movedByStaff || code == top {
			plan.parents[code] = parent
		} else if !stored {
			plan.parents[code] = top
		}
	}
	return plan
}

// newTop is the top of the file's tree, if it has just one and the placeholder is still to be replaced.
func (l libraries) newTop(given map[string]string) string {
	var roots []string
	for code, parent := range given {
		if _, listed := given[parent]; parent == "" {
			roots = append(roots, code)
		} else if !listed {
			return "" // the file's libraries go below a stored one
		}
	}
	if _, mentioned := given[strings.ToLower(l.top.Code)]; !l.top.Placeholder || len(roots) != 1 ||
		mentioned && !strings.EqualFold(roots[0], l.top.Code) {
		return ""
	}
	return roots[0]
}

func (p treePlan) cyclic(code string) bool {
	above := p.parents[code]
	for steps := len(p.parents); above != "" && above != code && steps > 0; steps-- {
		above = p.parents[above]
	}
	return above == code
}
