package ranking

// StarterBadges are the badges that a first import installs at the top library.
//
// Popularity is a mean, so a weak second badge lowers it. The weights bound that:
// New always rates 5, so it lowers nothing; it outweighs the others three to one,
// so they leave a new title at 4 or more; and loans outweigh holds three to one,
// so a few holds cost a much borrowed title a point at most.
func StarterBadges(scope string) []Badge {
	starter := func(name string, parameter Parameter, weight int, percentile float64, description string) Badge {
		badge := NewBadge()
		badge.Name, badge.Scope, badge.Parameter, badge.Description = name, scope, parameter, description
		badge.Weight, badge.Percentile = weight, percentile
		badge.RecalculationInterval, badge.Shelf = MustInterval("1 day"), true
		return badge
	}

	borrowed := starter("Most borrowed", Circulations, 3, 75,
		"The busiest of the titles lent in the last five years, with recent loans counting most.")
	borrowed.AgeHorizon, borrowed.ImportanceHorizon = MustInterval("5 years"), MustInterval("5 years")
	borrowed.ImportanceInterval = MustInterval("1 year")

	demand := starter("In demand", HoldsRequested, 1, 75, "The titles with the most holds placed in the last year.")
	demand.AgeHorizon = MustInterval("1 year")

	recent := starter("New", PublicationAge, 12, 100,
		"Titles from the latest year of publication. Its weight is high so that a few loans do not pull a new title down.")

	return []Badge{borrowed, demand, recent}
}
