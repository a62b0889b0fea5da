package demo

import (
	"math"
	"slices"

	"laurel/ranking"
)

// Codes of libraries that callers name.
const (
	Consortium = "VALLEY"
	Branch     = "HARBOUR"
)

// ExampleQuery is a search whose first results differ plainly under the three sorts.
const ExampleQuery = "night"

// library is a node of the tree. Only branches have a size, and lend.
type library struct {
	code, name, parent string

	size       float64             // relative to the central library
	sections   map[section]float64 // how much more or less its readers want of a section
	subjects   []string            // local enthusiasms
	largePrint bool                // its readers favour large print
}

var libraries = []library{
	{code: Consortium, name: "Laurel Valley Libraries"},
	{code: "CITY", name: "City Libraries", parent: Consortium},
	{code: "CENTRAL", name: "Central Library", parent: "CITY", size: 1},
	{
		code: Branch, name: "Harbour Branch", parent: "CITY", size: 0.45,
		sections: map[section]float64{languages: 6, films: 2.5, classics: 0.5, fiction: 0.6, speculative: 0.5},
		subjects: []string{"Sea stories", "Shipwrecks", "Oceans"},
	},
	{
		code: "COLLEGE", name: "College Branch", parent: "CITY", size: 0.45,
		sections: map[section]float64{classics: 3.5, speculative: 1.2, nonfiction: 1.2, children: 0.05, crime: 0.3, fiction: 0.5},
		subjects: []string{"Philosophy", "Historiography", "Computer programming", "Greece", "Drama"},
	},
	{code: "COUNTY", name: "County Libraries", parent: Consortium},
	{
		code: "MAPLE", name: "Maple Village Library", parent: "COUNTY", size: 0.35, largePrint: true,
		sections: map[section]float64{crime: 3, speculative: 0.15, teens: 0.15, children: 0.3, languages: 0.1},
		subjects: []string{"Gardening", "Vegetable gardening", "Villages"},
	},
	{
		code: "ORCHARD", name: "Orchard Lane Library", parent: "COUNTY", size: 0.35,
		sections: map[section]float64{children: 3.5, teens: 2.5, classics: 0.3, crime: 0.4, nonfiction: 0.4, languages: 0.2},
		subjects: []string{"Animated films"},
	},
	{
		code: "MOBILE", name: "Mobile Library", parent: "COUNTY", size: 0.1, largePrint: true,
		sections: map[section]float64{crime: 2, children: 1.5, speculative: 0.3, languages: 0.1},
	},
}

// Address is a branch's made-up street address. It is empty for other libraries.
func Address(code string) string {
	return map[string]string{
		"CENTRAL": "1 Market Square", Branch: "12 Quay Street", "COLLEGE": "40 University Road", "MAPLE": "3 The Green", "ORCHARD": "27 Orchard Lane",
	}[code]
}

// demand is how many times a year the library's readers would borrow the record.
func (l *library) demand(r *record) float64 {
	if r.appeal == 0 {
		return 0
	}
	demand := 0.8 * math.Pow(1.55, float64(r.appeal)) * r.format.demand * l.size
	if slices.ContainsFunc(r.subjects, func(subject string) bool { return slices.Contains(l.subjects, subject) }) {
		demand *= 8
	} else if taste, ok := l.sections[r.section]; ok {
		demand *= taste
	}
	if l.largePrint && r.format.code == ranking.FormatLargePrint {
		demand *= 4
	}
	return demand
}

// staffPicks are the titles whose first printed copy is on display.
var staffPicks = []string{
	"Piranesi", "Small Things Like These", "The Garden of Evening Mists", "Kindred", "Braiding Sweetgrass",
	"Tom's Midnight Garden", "The Remains of the Day", "Slow Horses", "An Immense World", "Pedro Páramo",
	"The Library Book", "The Left Hand of Darkness",
}

const staffPicksLocation = "Staff picks display"
