package ranking

// Recipe is a ready-made badge for staff to start from. Its badge has no scope.
type Recipe struct {
	Key     string
	Summary string // a few words for the gallery
	Badge   Badge
}

// Recipes lists the ready-made badges. Those that measure what Expected Demand already
// weighs are for display. Those that add a judgement rate 5, which pulls no title down.
func Recipes() []Recipe {
	recipe := func(key, name, summary string, parameter Parameter, finish func(*Badge)) Recipe {
		badge := NewBadge()
		badge.Name, badge.Description, badge.Parameter = name, summary+".", parameter
		badge.Weight, badge.Shelf, badge.RecalculationInterval = 0, true, MustInterval("1 day")
		finish(&badge)
		return Recipe{key, summary, badge}
	}
	lift := func(b *Badge) { b.FixedRating, b.Weight = MaxRating, 1 }
	return []Recipe{
		recipe("expected", "Expected demand", "Ranks titles by how much they are likely to be borrowed next", ExpectedDemand, func(b *Badge) {
			b.Weight, b.Smooth, b.Shelf = 1, true, false
		}),
		recipe("borrowed", "Most borrowed", "Lent most often, with recent loans counting more", Circulations, func(b *Badge) {
			b.AgeHorizon, b.Percentile = MustInterval("2 years"), 75
			b.ImportanceHorizon, b.ImportanceInterval, b.ImportanceScale = MustInterval("1 year"), MustInterval("1 month"), 3
		}),
		recipe("demand", "In demand", "The most holds placed in the last three months", HoldsRequested, func(b *Badge) {
			b.AgeHorizon, b.Percentile = MustInterval("3 months"), 50
		}),
		recipe("always", "Always popular", "Copies that are hardly ever on the shelf", PercentTimeCirculating, func(b *Badge) {
			b.Percentile, b.Shelf, b.RecalculationInterval = 90, false, MustInterval("1 week")
		}),
		recipe("new", "New", "Added to the catalogue in the last six months", RecordAge, func(b *Badge) {
			b.Threshold = new(183.0)
		}),
		recipe("picks", "Staff picks", "Titles that your staff have chosen", ListValue, func(b *Badge) {
			lift(b)
			b.List = "Staff picks"
		}),
		recipe("stars", "Readers’ favourites", "Titles that patrons have given the most stars", StarRating, func(b *Badge) {
			b.Percentile = 75
		}),
		recipe("online", "Available online", "Marks the titles that have a link", HasLinks, func(b *Badge) {
			b.FixedRating, b.Shelf = MaxRating, false
		}),
		recipe("awards", "Award winners", "Titles whose record notes an award", HasCopiesOrLinks, func(b *Badge) {
			lift(b)
			b.AttributeFilter, b.RecalculationInterval = &Filter{Attr: AttrAward, Value: "yes"}, MustInterval("1 week")
		}),
		recipe("season", "Christmas", "Titles on a subject, lifted for a season each year", HasCopiesOrLinks, func(b *Badge) {
			lift(b)
			b.AttributeFilter, b.RecalculationInterval = &Filter{Attr: AttrSubject, Value: "Christmas"}, MustInterval("1 week")
			b.Season = Season{DayOfYear{11, 25}, DayOfYear{12, 31}}
		}),
	}
}
