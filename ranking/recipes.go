package ranking

// Recipe is a ready-made badge for staff to start from. Its badge has no scope.
type Recipe struct {
	Key     string
	Summary string // a few words for the gallery
	Badge   Badge
}

// Recipes lists the ready-made badges.
func Recipes() []Recipe {
	recipe := func(key, name, summary string, parameter Parameter, finish func(*Badge)) Recipe {
		badge := NewBadge()
		badge.Name, badge.Description, badge.Parameter = name, summary+".", parameter
		badge.RecalculationInterval = MustInterval("1 day")
		finish(&badge)
		return Recipe{key, summary, badge}
	}
	return []Recipe{
		recipe("borrowed", "Most borrowed", "Lent most often, with recent loans counting more", Circulations, func(b *Badge) {
			b.AgeHorizon, b.Percentile, b.Weight, b.Shelf = MustInterval("2 years"), 75, 3, true
			b.ImportanceHorizon, b.ImportanceInterval, b.ImportanceScale = MustInterval("1 year"), MustInterval("1 month"), 3
		}),
		recipe("demand", "In demand", "The most holds placed in the last three months", HoldsRequested, func(b *Badge) {
			b.AgeHorizon, b.Percentile, b.Weight, b.Shelf = MustInterval("3 months"), 50, 2, true
		}),
		recipe("always", "Always popular", "Copies that are hardly ever on the shelf", PercentTimeCirculating, func(b *Badge) {
			b.Percentile, b.RecalculationInterval = 90, MustInterval("1 week")
		}),
		recipe("new", "New", "The latest additions to the catalogue", RecordAge, func(b *Badge) {
			b.Percentile, b.Weight, b.Shelf = 95, 2, true
		}),
		recipe("picks", "Staff picks", "Titles that your staff have chosen", ListValue, func(b *Badge) {
			b.List, b.FixedRating, b.Weight, b.Shelf = "Staff picks", 5, 2, true
		}),
		recipe("online", "Available online", "A modest lift for titles with a link", HasLinks, func(b *Badge) {
			b.FixedRating = 3
		}),
		recipe("awards", "Award winners", "Titles whose record notes an award", HasCopiesOrLinks, func(b *Badge) {
			b.AttributeFilter, b.FixedRating, b.Shelf = &Filter{Attr: AttrAward, Value: "yes"}, 5, true
			b.RecalculationInterval = MustInterval("1 week")
		}),
	}
}
