package ranking

// StarterBadges are the badges that a first import installs at the top library.
func StarterBadges(scope string) []Badge {
	starter := func(name string, parameter Parameter, description string) Badge {
		badge := NewBadge()
		badge.Name, badge.Scope, badge.Parameter, badge.Description = name, scope, parameter, description
		badge.RecalculationInterval, badge.Shelf = MustInterval("1 day"), true
		return badge
	}

	borrowed := starter("Most borrowed", Circulations, "The busier half of the titles lent in the last five years, with recent loans counting most.")
	borrowed.Weight, borrowed.Percentile = 3, 50
	borrowed.AgeHorizon, borrowed.ImportanceHorizon = MustInterval("5 years"), MustInterval("5 years")
	borrowed.ImportanceInterval = MustInterval("1 year")

	demand := starter("In demand", HoldsRequested, "The titles with the most holds placed in the last year.")
	demand.Percentile, demand.AgeHorizon = 50, MustInterval("1 year")

	recent := starter("New", PublicationAge, "The most recently published titles.")
	recent.Weight, recent.Percentile = 2, 90

	return []Badge{borrowed, demand, recent}
}
