package ranking

import "slices"

// Parameter names what a badge measures.
type Parameter string

// The parameters. Each has an entry in Parameters and a query in package db.
const (
	HoldsFilled            Parameter = "holds_filled"
	HoldsRequested         Parameter = "holds_requested"
	Circulations           Parameter = "circulations"
	InHouseUse             Parameter = "in_house_use"
	CurrentHolds           Parameter = "current_holds"
	CurrentCirculations    Parameter = "current_circulations"
	OutTotalRatio          Parameter = "out_total_ratio"
	HoldsTotalRatio        Parameter = "holds_total_ratio"
	HoldsHoldableRatio     Parameter = "holds_holdable_ratio"
	PercentTimeCirculating Parameter = "percent_time_circulating"
	RecordAge              Parameter = "record_age"
	PublicationAge         Parameter = "publication_age"
	CopyCount              Parameter = "copy_count"
	LibraryCount           Parameter = "library_count"
	HasLinks               Parameter = "has_links"
	HasCopies              Parameter = "has_copies"
	HasCopiesOrLinks       Parameter = "has_copies_or_links"
	HasAttributes          Parameter = "has_attributes"
	OnlineUse              Parameter = "online_use"
	ListValue              Parameter = "list_value"
	ExpectedDemand         Parameter = "expected_demand"
	StarRating             Parameter = "star_rating"
)

// Population says which records a parameter looks at.
type Population string

// The populations. A record is held if it has a counted item in scope, and
// online if it has a link that the scope may use.
const (
	Held         Population = "held"
	Online       Population = "online"
	HeldOrOnline Population = "held or online"
	AllRecords   Population = "all"
)

// ParameterInfo describes a parameter to the editor, the docs and the calculation.
type ParameterInfo struct {
	Name    Parameter
	Label   string
	Help    string // what the value is, in a librarian's words
	Unit    string // what a value counts, in the plural
	Records Population

	OverTime      bool // adds up dated events: needs an age horizon, and may weigh them by recency
	LowerIsBetter bool
	Constant      bool // every record has the value 1, so only a fixed rating makes sense
}

// Parameters lists every parameter, in the order that the editor offers them.
func Parameters() []ParameterInfo { return slices.Clone(parameters) }

var parameters = []ParameterInfo{
	{Name: ExpectedDemand, Label: "Expected Demand", Unit: "expected loans", Records: HeldOrOnline,
		Help: "Loans expected in the coming year, going by recent loans, holds, online use, age and related titles."},
	{Name: Circulations, Label: "Circulations Over Time", Unit: "loans", Records: Held, OverTime: true,
		Help: "Loans begun within the age horizon. Renewals are left out, and loan counts are included."},
	{Name: HoldsRequested, Label: "Holds Requested Over Time", Unit: "holds", Records: Held, OverTime: true,
		Help: "Holds placed within the age horizon, whatever became of them."},
	{Name: HoldsFilled, Label: "Holds Filled Over Time", Unit: "holds", Records: Held, OverTime: true,
		Help: "Holds filled within the age horizon."},
	{Name: InHouseUse, Label: "In-House Use Over Time", Unit: "uses", Records: Held, OverTime: true,
		Help: "Uses inside the library within the age horizon."},
	{Name: OnlineUse, Label: "Online Use Over Time", Unit: "uses", Records: HeldOrOnline, OverTime: true,
		Help: "Interest from COUNTER reports within the age horizon."},
	{Name: CurrentHolds, Label: "Current Hold Count", Unit: "holds", Records: Held,
		Help: "Holds that are neither filled nor cancelled."},
	{Name: CurrentCirculations, Label: "Current Circulation Count", Unit: "loans", Records: Held,
		Help: "Loans not yet returned, renewals included."},
	{Name: OutTotalRatio, Label: "Out/Total Ratio", Unit: "loans per copy", Records: Held,
		Help: "The share of a title's copies that are on loan."},
	{Name: HoldsTotalRatio, Label: "Holds/Total Ratio", Unit: "holds per copy", Records: Held,
		Help: "Open holds for each copy."},
	{Name: HoldsHoldableRatio, Label: "Holds/Holdable Ratio", Unit: "holds per holdable copy", Records: Held,
		Help: "Open holds for each copy that can fill one."},
	{Name: PercentTimeCirculating, Label: "Percent of Time Circulating", Unit: "percent", Records: Held,
		Help: "How much of their time in the collection a title's copies have spent on loan."},
	{Name: RecordAge, Label: "Bibliographic Record Age", Unit: "days", Records: HeldOrOnline, LowerIsBetter: true,
		Help: "Days since the record was created. Newer is better."},
	{Name: PublicationAge, Label: "Publication Age", Unit: "years", Records: HeldOrOnline, LowerIsBetter: true,
		Help: "Years since publication. Newer is better."},
	{Name: CopyCount, Label: "Copy Count", Unit: "copies", Records: Held,
		Help: "Copies owned."},
	{Name: LibraryCount, Label: "Circulation Library Count", Unit: "libraries", Records: Held,
		Help: "Libraries that shelve a copy."},
	{Name: ListValue, Label: "Outside List", Unit: "points", Records: HeldOrOnline,
		Help: "A title's highest value on a list, such as an award, best sellers or staff ratings."},
	{Name: StarRating, Label: "Patrons’ Star Ratings", Unit: "stars", Records: HeldOrOnline,
		Help: "The mean of imported star ratings, drawn towards the overall mean where votes are few."},
	{Name: HasLinks, Label: "On-line Bib has attributes (available online)", Unit: "matches", Records: Online, Constant: true,
		Help: "Every title with a link that passes the filters."},
	{Name: HasCopies, Label: "Bib has attributes and copies", Unit: "matches", Records: Held, Constant: true,
		Help: "Every title with a copy that passes the filters."},
	{Name: HasCopiesOrLinks, Label: "Bib has attributes and copies or URIs", Unit: "matches", Records: HeldOrOnline, Constant: true,
		Help: "Every title with a copy or a link that passes the filters."},
	{Name: HasAttributes, Label: "Bib has attributes", Unit: "matches", Records: AllRecords, Constant: true,
		Help: "Every title that passes the filters, held or not."},
}

// Info describes the parameter. It reports false for an unknown name.
func (p Parameter) Info() (ParameterInfo, bool) {
	i := slices.IndexFunc(parameters, func(info ParameterInfo) bool { return info.Name == p })
	if i < 0 {
		return ParameterInfo{}, false
	}
	return parameters[i], true
}

// ItemRelated reports whether the circulation modifier and location group filters apply.
func (p ParameterInfo) ItemRelated() bool { return p.Records == Held || p.Records == HeldOrOnline }

// TakesAgeHorizon reports whether an age horizon has any effect.
func (p ParameterInfo) TakesAgeHorizon() bool { return p.OverTime || p.Name == ListValue }
