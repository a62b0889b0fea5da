package opac

import (
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking"
	"laurel/views/link"
)

// badgesInForce lists the badges that patrons can see at the page's library.
func (p *Page) badgesInForce() []catalog.Badge {
	return slices.DeleteFunc(catalog.InForce(p.Badges, p.Libraries, p.Library.ID), func(b catalog.Badge) bool { return b.Demotes() })
}

// badgeName adds the badge's library if another badge in force here has the same name.
func (p *Page) badgeName(badge catalog.Badge) string {
	namesake := func(other catalog.Badge) bool {
		return other.ID != badge.ID && strings.EqualFold(other.Name, badge.Name)
	}
	if slices.ContainsFunc(p.Badges, namesake) && slices.ContainsFunc(p.badgesInForce(), namesake) {
		return badge.Name + " (" + p.libraryName(badge.Library) + ")"
	}
	return badge.Name
}

// badgeNameByID names an active badge of any public library, since a patron can move a filtered search
// to another library. For any other badge it gives the number.
func (p *Page) badgeNameByID(id catalog.BadgeID) string {
	for _, badge := range p.Badges {
		if badge.ID != id || badge.Status != ranking.Active || badge.Demotes() {
			continue
		}
		if _, public := p.Libraries.Public().Get(badge.Library); public || p.Libraries.Covers(badge.Library, p.Library.ID) {
			return p.badgeName(badge)
		}
	}
	return strconv.Itoa(int(id))
}

// earnersOf is the address of a search for the titles that have earned a badge.
func (p *Page) earnersOf(badge catalog.Badge) string {
	return p.Search.Fresh().WithBadge(badge.ID).SortedBy(ranking.ByPopularity).URL()
}

// filterOf is the filter that a facet's value sets or lifts. A badge goes by its id, unless the address already names it.
func (p *Page) filterOf(facet catalog.Facet, value catalog.FacetValue) catalog.Filter {
	if value.Badge != 0 && !p.Search.Has(facet, value.Value) {
		return link.BadgeFilter(value.Badge)
	}
	return catalog.Filter{Facet: facet, Value: value.Value}
}

func (p *Page) isChosen(facet catalog.Facet, value catalog.FacetValue) bool {
	filter := p.filterOf(facet, value)
	return p.Search.Has(filter.Facet, filter.Value)
}

func (p *Page) facetValueLabel(facet catalog.Facet, value catalog.FacetValue) string {
	if value.Badge != 0 {
		return p.badgeNameByID(value.Badge)
	}
	return p.T.FacetValue(facet, value.Value)
}
