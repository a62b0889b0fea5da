package staff

import (
	"fmt"
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
	"laurel/views/link"
	"laurel/views/words"
)

// checksOnHome is how many failures the home page lists.
const checksOnHome = 5

// ChecksPage is the saved checks of the viewer's libraries, and the form for another.
type ChecksPage struct {
	Tree    catalog.Tree // the part that the viewer manages
	Checks  []catalog.Check
	Form    Form
	Choices []catalog.Record // that fit the form's title
}

func (p ChecksPage) failed() []catalog.Check {
	return slices.DeleteFunc(slices.Clone(p.Checks), catalog.Check.Passed)
}

// searchPath is the check's search in the public catalogue.
func (p ChecksPage) searchPath(check catalog.Check) string {
	library, _ := p.Tree.Get(check.Library)
	return link.Search{Search: catalog.Search{Text: check.Query, Class: check.Class, Sort: check.Sort}}.At(library).URL()
}

func (p ChecksPage) describe(check catalog.Check) string {
	return strings.Join([]string{checkClass(check.Class), checkSort(check.Sort), labLibrary(p.Tree, check.Library)}, " · ")
}

func checkClass(class query.Class) string { return words.All()[0].Classes[class] }

func checkSort(sort ranking.Sort) string {
	if sort == "" {
		return "The default sort"
	}
	return sort.Label()
}

func checkClassOptions() (options []choice) {
	for _, class := range query.Classes() {
		options = append(options, choice{Value: string(class), Label: checkClass(class)})
	}
	return options
}

func checkSortOptions() (options []choice) {
	for _, sort := range []ranking.Sort{"", ranking.ByRelevance, ranking.ByPopularity, ranking.ByAdjusted} {
		options = append(options, choice{Value: string(sort), Label: checkSort(sort)})
	}
	return options
}

func recordOptions(records []catalog.Record) (options []choice) {
	for _, record := range records {
		label := record.Title.Short()
		if record.Author.Heading != "" {
			label += " / " + record.Author.Heading
		}
		if record.Year != 0 {
			label += fmt.Sprintf(", %d", record.Year)
		}
		options = append(options, choice{Value: record.Code, Label: fmt.Sprintf("%s (%s, id %s)", label, words.All()[0].Formats[record.Format()], record.Code)})
	}
	return options
}
