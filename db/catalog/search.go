package catalog

import (
	"slices"
	"time"

	"laurel/ranking"
	"laurel/ranking/query"
)

// Limits on a search.
const (
	DefaultPerPage = 20
	MaxPerPage     = 100
	MaxDepth       = 10_000 // how many results paging reaches
	MaxFilters     = 20     // facet values and badges together
)

// Search is a request for one page of results. Its zero value browses the whole catalogue.
type Search struct {
	Text    string
	Class   query.Class  // empty for keyword
	Library LibraryID    // 0 for the top
	Sort    ranking.Sort // empty for the NaturalSort, or else the default_sort flag
	Page    int          // from 1; 0 for the first
	PerPage int          // 0 for DefaultPerPage
	Group   bool         // one result for each work

	// LocationGroup limits the search to a group's copies, and its owner takes the place of Library. It is 0 for none.
	LocationGroup LocationGroupID

	Available        bool      // only what has an available copy, or is online
	Filters          []Filter  // all must hold
	YearFrom, YearTo int       // 0 for no limit
	BadgeIDs         []BadgeID // badges in force, all of which must be earned
	Badges           []string  // the same by name; where several share a name, any one of them will do
	MinRating        int       // on each of those badges; 0 for any
	MinPopularity    float64

	MPIM float64 // tries a multiplier other than the flag's; 0 for the flag's

	WithoutHoldings bool // the hits need no copies or links, and so come sooner
	Brief           bool // nor more of a record than its id, title, author, year and format, and so come sooner still
}

// FilterCount is what MaxFilters limits.
func (s Search) FilterCount() int { return len(s.Filters) + len(s.BadgeIDs) + len(s.Badges) }

// HasBadgeFilter reports whether the search is limited to any badge.
func (s Search) HasBadgeFilter() bool { return len(s.BadgeIDs)+len(s.Badges) > 0 }

// NaturalSort is volume order for a search of series, shelf order for one of call numbers, and otherwise empty.
func (s Search) NaturalSort() ranking.Sort {
	class := query.ClassOf(s.Text, s.Class)
	switch {
	case class == query.CallNumber:
		return ranking.ByCallNumber
	case class == query.Series, slices.ContainsFunc(s.Filters, func(f Filter) bool { return f.Facet == FacetSeries }):
		return ranking.ByVolume
	}
	return ""
}

// Facet names a way of narrowing results. The name is also its URL parameter.
type Facet string

// The facets. A Filter takes those up to FacetYear; the rest are Search.Badges, BadgeIDs, MinRating and MinPopularity.
const (
	FacetFormat        Facet = "format"
	FacetAuthor        Facet = "author"  // a Name.Heading
	FacetSubject       Facet = "subject" // one subdivision of a subject heading
	FacetSeries        Facet = "series"  // a Series.Title
	FacetLanguage      Facet = "language"
	FacetAudience      Facet = "audience"
	FacetYear          Facet = "year" // "1999", or a range such as "1990-1999"
	FacetBadge         Facet = "badge"
	FacetBadgeID       Facet = "badge_id" // in addresses only: its values are counted under FacetBadge
	FacetMinRating     Facet = "min_rating"
	FacetMinPopularity Facet = "min_popularity"
)

// These filters take an entry of a list that patrons browse. Their values are not counted.
const (
	FacetSubjectHeading Facet = "subject_heading" // a whole heading, with all its subdivisions and no others
	FacetTitle          Facet = "title"           // a whole title, without its initial article or subtitle
	FacetCallNumber     Facet = "call_number"     // a whole call number at the search location
)

// RepeatableFacets lists the facets that a search may have several values of: all but the two minimums.
func RepeatableFacets() []Facet {
	return []Facet{FacetFormat, FacetAuthor, FacetSubject, FacetSeries, FacetLanguage, FacetAudience, FacetYear, FacetBadge}
}

// Filter limits results to one value of a facet. Case, accents and punctuation do not matter.
// A format, language or audience may be several codes joined by commas, of which a record must have one.
type Filter struct {
	Facet Facet
	Value string
}

// Results is one page of results.
type Results struct {
	Search Search // as it was run, with every default filled in
	Total  int    // of records, or of works in a grouped search
	Exact  bool   // Total is no estimate; always true
	Hits   []Hit
}

// Hit is one result. In a grouped search it is the work's best matching record,
// with the Relevance, Popularity, Badges and Score of the group.
type Hit struct {
	Edition
	Match      query.Relevance // the record's own base and bonuses
	Relevance  float64
	Popularity float64 // 0 if it earned no badge
	Multiplier float64 // what popularity multiplies relevance by under Popularity Adjusted Relevance
	Score      float64 // what the sort ordered by: relevance, popularity, their product or the year; relevance for title and author
	Badges     []Earned
	Reference  *Reference // the other form of a heading by which it was found; usually nil

	Members  []string  // grouped: the codes of all matching records, best first
	Editions []Edition // grouped: the best matching record of each format, with that format's holdings summed
}

// Edition is a record with what the search location has of it.
type Edition struct {
	Record   Record // with its links at the search location, but no MARC or attributes
	Holdings Holdings
}

// Detail is everything that a record's page shows.
type Detail struct {
	Edition           // with MARC
	Copies     []Copy // of every public library, those at or below the search location first
	Popularity float64
	Badges     []Earned
	Suppressed bool // every copy is kept from patrons, so only staff may see the record

	Holds         int       // that are waiting for it
	StatusChecked time.Time // when the library system last gave the status of all its copies; zero if unknown
}

// Facets are the counts of a search's matching records, by facet.
type Facets struct {
	Groups    []FacetGroup // only facets that have values
	Available int          // how many have an available copy, or are online

	// Deprecated: every count is exact, so this is always false.
	Sampled bool
}

// FacetGroup is one facet's commonest values; years and popularities are in descending order instead.
type FacetGroup struct {
	Facet  Facet
	Values []FacetValue
}

// FacetValue is a value to filter by. For format, language and audience it is a code.
type FacetValue struct {
	Value string
	Count int
	Badge BadgeID // under FacetBadge, the badge that Value names
}

// Suggestion completes what a patron has begun to type.
type Suggestion struct {
	Text   string
	Class  query.Class // Title or Author
	Author string      // of a title
}
