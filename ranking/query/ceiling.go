package query

// The ceilings let a search read the most promising records first, and stop when
// none that is unread could reach the page. They leave out titles matched in full,
// which are read before all others.

// Ceiling is the highest relevance that a line of the field can earn if it has all
// the query's words, one of them with at least the given Occurrence.Spread.
// leading says whether the line may begin with the query's first word.
func (q Query) Ceiling(field Field, spread float64, leading bool) float64 {
	ceiling := q.weight(field) * density(q.Length(), spread)
	if q.Class == Keyword || q.Class == Title {
		ceiling *= wordOrderBonus
	}
	if q.Class == Keyword && field == Titles {
		ceiling *= 1 + echo*mostEcho
	}
	if leading && q.RewardsFirstWord() {
		ceiling *= firstWordBonus
	}
	return ceiling
}

// ScatteredCeiling is about the highest relevance of a record that has the query's
// words in several lines, when the best of them is a line of the field with that spread.
func (q Query) ScatteredCeiling(field Field, spread float64) float64 {
	return scattered * q.weight(field) * density(1, spread)
}

// TitleAndAuthorCeiling is the relevance of a record whose title and author make up a keyword query.
func TitleAndAuthorCeiling() float64 { return titleAndAuthor * wordOrderBonus }

// RewardsFirstWord reports whether the first_word bonus applies.
func (q Query) RewardsFirstWord() bool { return q.Class == Title || q.Class == Series }

// FirstWords lists the words that could earn the first_word bonus.
func (q Query) FirstWords() []string {
	words := q.words()
	first := words[:min(len(words), len(q.FullForms()))]
	if len(q.wanted) > 0 && q.wanted[0].Joined != "" {
		first = append(first[:len(first):len(first)], q.wanted[0].Joined)
	}
	return first
}
