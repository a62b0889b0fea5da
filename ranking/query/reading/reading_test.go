package reading_test

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"

	"laurel/ranking/query"
	"laurel/ranking/query/reading"
)

// What queries are read as is tested in db/search, against real searches.

var records = []reading.Record{
	{ID: "1", Titles: []reading.Title{{Proper: "Dune messiah", Subtitle: "a novel"}}, Names: []string{"Herbert, F."}, Series: []reading.Series{{Title: "Dune", Volume: "2"}}},
	{ID: "2", Titles: []reading.Title{{Proper: "L'étranger (Dune, #3)"}, {Proper: "三國"}}, Series: []reading.Series{{Title: "Dune", Volume: "3"}}, Subjects: []string{"C++"}},
	{ID: "3", Titles: []reading.Title{{Proper: "?"}}, Names: []string{""}, Notes: []string{"The garden"}},
}

// counter finds nothing as typed, and then anything or nothing by chance, so that every rule gets its turn.
type counter struct {
	random            *rand.Rand
	searches, lookUps int
}

func (c *counter) Uses(_ context.Context, words []string) (map[string]int, error) {
	c.lookUps++
	uses := map[string]int{}
	for _, word := range words {
		if c.random.IntN(1+len(words)/8) == 0 {
			uses[word] = 1
		}
	}
	return uses, nil
}

func (c *counter) Similar(ctx context.Context, word string) (map[string]int, error) {
	return c.Uses(ctx, []string{word + "es"})
}

func (c *counter) Search(context.Context, reading.Search) (reading.Matches, error) {
	c.searches++
	if c.searches == 1 || c.random.IntN(3) > 0 {
		return reading.Matches{}, nil
	}
	return reading.Matches{Total: len(records), Records: records}, nil
}

func TestAnyQueryIsReadWithinTheLimitsAndWithoutSyntax(t *testing.T) {
	pieces := strings.Split(`dune|mesiah|dunemessiah|herbert|by|books about|dvd|for kids|book|2|#3|third|the|l'|étranger|三國|c++|garden|`+
		`Herbert, F.|(1969).|, 1969.|.|:|(|)|"|-|'|&|İ|or|OR|`+"\xff", "|")
	random, read := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		var text string
		for range 1 + random.IntN(8) {
			text += pieces[random.IntN(len(pieces))] + []string{" ", " ", " ", ""}[random.IntN(4)]
		}
		c := &counter{random: random}
		got, err := reading.Read(t.Context(), c, text, query.Classes()[random.IntN(2)*random.IntN(5)])
		if err != nil || c.searches > 10 || c.lookUps > 4 {
			t.Fatalf("%q took %d searches and %d look-ups: %v", text, c.searches, c.lookUps, err)
		}
		if got == nil {
			continue
		}
		read++
		if query.HasSyntax(got.Text) || got.Text == "" && got.Formats == nil && got.Audiences == nil && len(got.LeftOut) > 0 {
			t.Errorf("%q is read as %+v", text, got)
		}
	}
	if read < 300 {
		t.Errorf("only %d queries had a reading", read)
	}
}
