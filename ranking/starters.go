package ranking

// StarterBadges are the badges that a first import installs at the top library.
// Only the first has a weight, so earning the others cannot lower a title's popularity.
func StarterBadges(scope string) []Badge {
	starter := func(name string, parameter Parameter, description string) Badge {
		badge := NewBadge()
		badge.Name, badge.Scope, badge.Parameter, badge.Description = name, scope, parameter, description
		badge.Weight, badge.Shelf, badge.RecalculationInterval = 0, true, MustInterval("1 day")
		return badge
	}

	expected := starter("Expected demand", ExpectedDemand, "How much a title is likely to be borrowed next. This badge does the ranking.")
	expected.Weight, expected.Smooth, expected.Shelf = 1, true, false

	borrowed := starter("Most borrowed", Circulations, "The busiest of the titles lent in the last two years, with the last year counting most.")
	borrowed.AgeHorizon, borrowed.Percentile = MustInterval("2 years"), 75
	borrowed.ImportanceHorizon, borrowed.ImportanceInterval, borrowed.ImportanceScale = MustInterval("1 year"), MustInterval("1 year"), 3

	demand := starter("In demand", HoldsRequested, "The titles with the most holds placed in the last year.")
	demand.AgeHorizon, demand.Percentile = MustInterval("1 year"), 75

	recent := starter("New", PublicationAge, "Titles published this year or last.")
	recent.Threshold, recent.FixedRating = new(1.0), MaxRating

	return []Badge{expected, borrowed, demand, recent}
}
