package words

import (
	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/ranking/query"
)

// Messages is everything that the catalogue says, in one language. A comment on a message names its placeholders in order.
type Messages struct {
	Locale

	Site    Site
	Form    Form
	Home    Home
	Results Results
	Reading Reading
	Filters Filters
	Record  Record
	Fields  Fields
	Why     Why
	Badge   Badge
	Errors  Errors
	Browse  Browse

	Availability Availability
	Curation     Curation

	Classes   map[query.Class]string
	Modes     map[query.Mode]string
	Facets    map[catalog.Facet]string
	Sorts     map[ranking.Sort]string
	Formats   map[ranking.Format]string
	Audiences map[string]string // by MARC code
	Reasons   map[ranking.Reason]string
	Measures  map[ranking.Parameter]Measure

	AudienceNotes map[catalog.AudienceNoteKind]string
}

// Measure is a popularity parameter in a patron's words.
type Measure struct {
	Most string // describes the titles that do best
	For  string // names what is counted
}

// Site is the text of the frame of every page.
type Site struct {
	Catalogue string
	Skip      string
	Menu      string
	Language  string
	Browse    string
	Staff     string
	Hours     string
	PoweredBy string
	Demo      string
	Apply     string
	Feed      string
}

// Form is the text of the search box and the advanced form.
type Form struct {
	Search      string
	Query       string
	Placeholder string
	Class       string
	Library     string
	Suggestions string
	Advanced    string
	Row         Text1 // number
	Mode        string
	Words       string
	Limits      string
	Any         string
	YearFrom    string
	YearTo      string
	Tips        string
	TipPhrase   string
	TipExclude  string
	TipEither   string
	TipPrefix   string
	TipField    string
}

// Home is the text of the home page and shelves.
type Home struct {
	Heading      string
	ShelvesFor   string
	SeeAll       string
	Newest       string
	Empty        string
	Titles       Plural
	Narrow       string
	Compare      string
	CompareLead  Text1 // query
	ByRelevance  string
	ByPopularity string
	ByAdjusted   Text1 // percentage
	NoBadge      string
	Rose         Plural
	Fell         Plural
	SeeResults   string
}

// Results is the text of the results page.
type Results struct {
	Heading      string
	For          Text1 // query
	Everything   string
	Count        Plural
	About        Plural
	Sort         string
	Pages        string
	Page         Text1 // number
	Previous     string
	Next         string
	DidYouMean   string
	OtherName    Text1 // name; a heading follows
	OtherSubject Text1 // subject; a heading follows
	None         string
	NoneFor      Text1 // query
	Try          string
	Widen        Text1 // library
	Drop         Text1 // filter
	AllFields    string
	Advice       string
	PastEnd      string
	FirstPage    string
	TooLong      Text1 // limit
	TooDeep      Text1 // limit
	TooNarrow    Text1 // limit
	Ignored      Text1 // parameter and value
}

// Reading is the text that says what a query was taken to mean.
type Reading struct {
	SearchedFor string // followed by the words
	Without     Text1  // the words left out
	AsTyped     string
	NoMatch     Text1 // query
	Closest     string
}

// Filters is the text of facets and their chips.
type Filters struct {
	Heading   string
	Skip      string
	Show      string
	Close     string
	More      string
	Active    string
	Remove    string
	Clear     string
	On        string
	Off       string
	Available string
	Group     string
	AtLeast   Text1  // popularity
	Since     Text1  // year
	Until     Text1  // year
	Sampled   string // no page shows it, since every count is exact
	Labelled  Text2  // label, value
}

// Record is the text of a record, in a list or on its own page.
type Record struct {
	Suppressed    string
	Untitled      string
	Popularity    Text2   // popularity, the highest possible
	Copies        Plural1 // available copies
	CopiesShort   Text2   // available, all
	Online        string
	OnlineShort   string
	NoCopies      string
	Editions      Plural
	Hold          string
	Open          string
	Back          string
	BackToRecord  string
	Badges        string
	Rating        Text1 // rating
	Holdings      string
	Elsewhere     string
	MoreCopies    Plural
	Location      string
	Barcode       string
	Status        string
	Available     string
	OnLoan        string
	Unavailable   string
	Details       string
	OtherEditions string
	AllEditions   string
	Similar       string
	BookOf        Text2 // number, series
	NumberOf      Text2 // number, series
	InSeries      string
	Previous      string
	Next          string
	Cite          string
	CiteAdvice    string
	Download      Text1 // file format
	Citation      string
	MARC          string
	Tag           string
	Indicators    string
	Content       string
}

// Fields is the text of the labels of a record's details.
type Fields struct {
	CallNumber     string
	Publisher      string
	Published      string
	Responsibility string
	Contributors   string
	OtherTitles    string
	Subjects       string
	Edition        string
	Extent         string
	Contents       string
	Awards         string
	RelatedLinks   string
	Notes          string
}

// Why is the text of the account of a result's place.
type Why struct {
	Heading        string
	Base           string
	WordOrder      string
	FirstWord      string
	FullMatch      string
	Relevance      string
	GroupRelevance string
	NoWords        string
	Weight         Text1 // weight
	Unweighted     string
	Popularity     string
	NoBadges       string
	Multiplier     string
	Score          string
	ByRelevance    string
	ByPopularity   string
	ByAdjusted     string
	ByOther        Text1 // sort
}

// Badge is the text of the parts of a badge's explanation.
type Badge struct {
	Top      Text3 // percentage, Measure.Most, library
	Best     Text2 // Measure.Most, library
	Earned   Text2 // Measure.For, library
	Chosen   Text1 // library
	Online   Text1 // library
	Listed   Text1 // list
	Years    Plural
	Months   Plural
	Days     Plural
	Filtered string
	Expected Text2 // library, one of Messages.Reasons
}

// Errors is the text of error pages.
type Errors struct {
	NotFound     string
	NotFoundText string
	Busy         string
	BusyText     string
	Broken       string
	BrokenText   string
	Refused      string
	Retry        string
	Home         string
}
