package query

import (
	"strings"
	"testing"
)

// titled makes a document from "title: subtitle / author".
func titled(text string) *Document {
	text, author, _ := strings.Cut(text, " / ")
	title, subtitle, _ := strings.Cut(text, ": ")
	return &Document{Titles: TitleLine(title, subtitle, 0, ""), Authors: Fold(author)}
}

func TestBaseIsCoverDensity(t *testing.T) {
	texts := []string{"bar baz fee fo bar", "foo bar baz boo", "fee bar fie fo baz", "harry potter and the cowboy bar rowling j k"}
	for _, class := range []Class{Keyword, Title, Author, Subject, Series} {
		for _, field := range class.Fields() {
			previous := 1.0
			for _, text := range texts {
				var document Document
				document[field] = Fold(text)
				base := Parse("bar", class).Scorer().Score(&document).Base
				if base <= 0 || base >= previous {
					t.Errorf("%s, field %d: %q has base %v after %v", class, field, text, base, previous)
				}
				previous = base
			}
		}
	}
}

func TestBonuses(t *testing.T) {
	const order, first, full = wordOrderBonus, firstWordBonus, fullMatchBonus
	for _, c := range []struct {
		class        Class
		query, title string
		want         Bonuses
	}{
		{Title, "the hobbit", "The Hobbit", Bonuses{order, first, full}},
		{Title, "hobbit", "The Hobbit: there and back again", Bonuses{order, first, full}},
		{Title, "hobbit there and back again", "The Hobbit: there and back again", Bonuses{order, first, full}},
		{Title, "the hobbit", "Hobbit", Bonuses{0, first, full}},
		{Title, "a is for alibi", "A is for alibi", Bonuses{order, first, full}},
		{Title, "etranger", "L'Étranger", Bonuses{order, first, full}},
		{Title, "spiderman", "Spider-Man", Bonuses{order, first, full}},
		{Title, "die hard", "Die Hard Again", Bonuses{order, first, 0}},
		{Title, "secret garden", "Secret of the garden", Bonuses{order, first, 0}},
		{Title, "garden secret", "The Secret Garden", Bonuses{}},
		{Title, "garden", "The Secret Garden", Bonuses{WordOrder: order}},
		{Title, "gardens", "Gardening", Bonuses{}},
		{Title, "there there", "There", Bonuses{FirstWord: first}},
		{Keyword, "emma", "Emma", Bonuses{WordOrder: order}},
		{Keyword, "title:emma", "Emma", Bonuses{order, first, full}},
		{Author, "austen jane", "Emma / Austen, Jane", Bonuses{}},
	} {
		if got := Parse(c.query, c.class).Scorer().Score(titled(c.title)).Bonuses; got != c.want {
			t.Errorf("%s %q in %q: got %+v, want %+v", c.class, c.query, c.title, got, c.want)
		}
	}
	series := &Document{SeriesTitles: TitleLine("The Expanse", "", 0, ""), Subjects: "expanse"}
	if got := Parse("expanse", Series).Scorer().Score(series).Bonuses; got != (Bonuses{0, first, full}) {
		t.Errorf("series: got %+v", got)
	}
	if got := Parse("expanse", Subject).Scorer().Score(series).Bonuses; got != (Bonuses{}) {
		t.Errorf("subject: got %+v", got)
	}
}

func TestKeywordOrder(t *testing.T) {
	for text, documents := range map[string][]*Document{
		"london": {
			titled("London"), titled("London: a life"), titled("London fields"), titled("White Fang / London, Jack"),
			{Subjects: "london england"}, {Notes: "london penguin"},
		},
		"austen emma":   {titled("Emma / Austen, Jane"), titled("Austen Emma casebook / Lodge, David"), titled("Reading Emma / Austen, Henry")},
		"secret garden": {titled("Secret garden"), titled("The secret garden"), titled("Secret garden of my own"), titled("Secret of my own garden")},
		"gardens":       {titled("A history of the great walled gardens of northern Europe"), titled("Gardening")},
	} {
		previous := 2.0
		for _, document := range documents {
			relevance := Parse(text, Keyword).Scorer().Score(document).Value()
			if relevance >= previous {
				t.Errorf("%q: %q has relevance %v after %v", text, document, relevance, previous)
			}
			previous = relevance
		}
	}
}

func TestARecordTakesItsBestTitle(t *testing.T) {
	document := &Document{Titles: TitleLine("Orgueil et préjugés", "", 0, "fre") + "\n" + TitleLine("Pride and prejudice", "", 0, "")}
	scorer := Parse("pride and prejudice", Title).Scorer()
	if other, main := scorer.Score(document), scorer.Score(titled("Pride & Prejudice")); other.Bonuses != main.Bonuses || other.Base >= main.Base {
		t.Errorf("another title scores %+v, the main one %+v", other, main)
	}
}

func TestFiling(t *testing.T) {
	for _, c := range []struct {
		title, language string
		skip            int
		want            string
	}{
		{"The Hobbit", "", 0, "hobbit"}, {"L'Étranger", "fre", 0, "etranger"}, {"Die Verwandlung", "ger", 0, "verwandlung"},
		{"Die hard", "eng", 0, "die hard"}, {"Het huis", "dut", 4, "huis"}, {"A is for alibi", "eng", 0, "a is for alibi"},
		{"A.B.C. murders", "eng", 0, "a b c murders"}, {"The", "eng", 4, "the"}, {"Theory of war", "eng", 4, "theory of war"},
	} {
		if got := Filing(TitleLine(c.title, "", c.skip, c.language)); got != c.want {
			t.Errorf("%q files as %q, want %q", c.title, got, c.want)
		}
	}
}
