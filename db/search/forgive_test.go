package search_test

import (
	"fmt"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

var knownBooks = map[string]string{"records.csv": `id,title,author,series,subjects,summary,format,audience,language
it,It,"King, Stephen",,Clowns,,book,,
stand,The Stand,"King, Stephen",,Epidemics,It spreads by touch.,book,,
about,Haunted Heart,"Rogak, Lisa",,"King, Stephen",,book,,
byme,Stand by Me,"Reiner, Rob",,,,dvd,,
dune,Dune,"Herbert, Frank",Dune ; 1,,,book,,
dunedvd,Dune,"Villeneuve, Denis",,,,dvd,,
messiah,Dune Messiah,"Herbert, Frank",Dune ; 2,,,book,,
hp1,Harry Potter and the Philosopher's Stone,"Rowling, J. K.",Harry Potter ; bk. 1,Wizards,,book,j,
hp3,Harry Potter and the Prisoner of Azkaban,"Rowling, J. K.",Harry Potter ; bk. 3,Wizards,,book,j,
hp3cd,Harry Potter and the Prisoner of Azkaban,"Rowling, J. K.",Harry Potter ; bk. 3,Wizards,,audiobook,j,
wizard,A Wizard of Earthsea,"Le Guin, Ursula K.",,Wizards,,book,,
games,"The Hunger Games (The Hunger Games, #1)","Collins, Suzanne",,,,book,,
fire,"Catching Fire (The Hunger Games, #2)","Collins, Suzanne",,,,book,,
jungle,The Jungle,"Sinclair, Upton",,,,book,,
junglebook,The Jungle Book,"Kipling, Rudyard",,,,book,,
thief,The Book Thief,"Zusak, Markus",,,,book,,
grief,A Grief Observed,"Lewis, C. S.",,,,book,,
weston,Mr. Weston's Good Wine,"Powys, T. F.",,,,book,,
crime,Crime and Punishment,"Dostoevsky, Fyodor",,,,book,,
f451,Fahrenheit 451,"Bradbury, Ray",,,,book,,
odyssey,The Odyssey,Homer,,,,book,,
etranger,L'étranger,"Camus, Albert",,,,book,,fre
miserables,Les misérables,"Hugo, Victor",,,,book,,fre
dushi,Мёртвые души,"Гоголь, Николай",,,,book,,rus
patient,The English Patient,"Ondaatje, Michael",,,,book,,
boy,About a Boy,"Hornby, Nick",,Boys,,book,,
wild,Into the Wild,"Penn, Sean",,,An odyssey in Alaska.,dvd,,
spider,Spider-Man,"Lee, Stan",,,,book,,
`}

// describe gives a reading as its text, then its class, filters and the words left out, and "?" for a near miss.
func describe(r *catalog.Reading) string {
	if r == nil {
		return "as typed"
	}
	text := r.Text
	if r.Class != query.Keyword {
		text += " in " + string(r.Class)
	}
	for _, filter := range r.Filters {
		text += fmt.Sprintf(" %s=%s", filter.Facet, filter.Value)
	}
	if len(r.LeftOut) > 0 {
		text += " -" + strings.Join(r.LeftOut, " -")
	}
	if r.Near {
		text += " ?"
	}
	return strings.TrimSpace(text)
}

func TestReadings(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, knownBooks)
	for _, c := range []struct{ typed, reading, first string }{
		{"stand by me", "as typed", "byme"},
		{"the jungle book", "as typed", "junglebook"},
		{"book thief", "as typed", "thief"},
		{"fahrenheit 451", "as typed", "f451"},
		{"king stand", "as typed", "stand"},
		{"wizards rowling stone", "as typed", "hp1"},

		{"dune mesiah", "dune messiah", "messiah"},
		{"crime and punishment dostoyevski", "crime and punishment dostoevsky", "crime"},
		{"farenhite 451", "fahrenheit 451 -farenhite ?", "f451"},
		{"farenheit 451", "fahrenheit 451", "f451"},
		{"teh jungel book", "the jungle book", "junglebook"},
		{"stnad by me", "stand by me", "byme"},
		{"about a byo", "about a boy", "boy"},
		{"les miserabels", "les misérables", "miserables"},
		{"l'etrangr", "l'étranger", "etranger"},
		{"мертвые дущи", "мертвые души", "dushi"},
		{"spidr-man", "spider-man", "spider"},
		{"hungergames", "hunger games", "games"},
		{"crimeandpunishment", "crime and punishment", "crime"},
		{"fahrenheit451", "fahrenheit 451", "f451"},
		{"dune mes siah", "dune messiah", "messiah"},
		{"jkrowling azkaban book", "j k rowling azkaban format=book ?", "hp3"},

		{"a wizard from earthsea", "a wizard of earthsea -from ?", "wizard"},
		{"harry potter and the magic stone", "harry potter and the philosopher's stone -magic ?", "hp1"},
		{"harry potter and the half blood prince", "harry potter -and -the -half -blood -prince ?", "hp1"},
		{"the silent patient", "the english patient -silent ?", "patient"},
		{"the shining by stephen king", "stephen king -shining ?", "it"},
		{"prisoner by rowling", "prisoner rowling ?", "hp3"},

		{"it by stephen king", "it stephen king", "it"},
		{"l'étranger de camus", "l'étranger camus", "etranger"},
		{"books by ursula le guin", "ursula le guin in author", "wizard"},
		{"books about stephen king", "stephen king in subject", "about"},
		{"kids books about wizards", "wizards in subject audience=j", "hp1"},
		{"do you have the odyssey please", "the odyssey", "odyssey"},

		{"dune dvd", "dune format=dvd", "dunedvd"},
		{"dune the movie", "dune format=dvd", "dunedvd"},
		{"the book thief on dvd", "the book thief -on -dvd ?", "thief"},
		{"odyssey movie", "odyssey -movie ?", "odyssey"},
		{"prisoner of azkaban book on cd", "prisoner of azkaban format=audiobook", "hp3cd"},
		{"audiobooks for kids", "format=audiobook audience=j", "hp3cd"},

		{"dune 2", "dune messiah herbert", "messiah"},
		{"harry poter book three audiobook", "harry potter and the prisoner of azkaban rowling format=audiobook", "hp3cd"},
		{"book 1 of harry potter", "harry potter and the philosopher's stone rowling", "hp1"},
		{"first harry potter book", "harry potter and the philosopher's stone rowling format=book", "hp1"},
		{"harrypotter3", "harry potter and the prisoner of azkaban rowling", "hp3"},
		{"hunger games #2", "catching fire collins", "fire"},
		{"harry potter 9", "harry potter -9 ?", "hp1"},

		{"Lewis, C. S. A Grief Observed. Faber, 1961.", "lewis a grief observed", "grief"},
		{"Powys, T. F. (1927). Mr. Weston's good wine (2nd ed.). Chatto & Windus. https://doi.org/10.1000/1234567", "powys mr weston's good wine", "weston"},
		{"Homer. The Odyssey. Translated by Emily Wilson, Norton, 2018.", "homer the odyssey", "odyssey"},
		{"Herbert, Frank. 1969. Dune Messiah. New York: Putnam.", "herbert dune messiah", "messiah"},
		{"Ray Bradbury, Fahrenheit 451 (New York: Ballantine, 1953), 12.", "bradbury fahrenheit 451", "f451"},
		{`King, Stephen. "The Stand." Doubleday, 1978.`, "king the stand", "stand"},

		{"J.K. Rowling. Harry Potter and the Philosopher's Stone. Bloomsbury, 1997.", "rowling harry potter and the philosopher's stone", "hp1"},
		{"Bradbury R. Fahrenheit 451. New York: Ballantine; 1953.", "bradbury fahrenheit 451 -r ?", "f451"},
		{"The Odyssey: a new verse translation with notes", "the odyssey -a -new -verse -translation -with -notes ?", "odyssey"},

		{`"dune mesiah"`, "as typed", ""},
		{"mesiah OR odysey", "as typed", ""},
		{"mesia* dune", "as typed", ""},
		{"dune 9780441172719", "as typed", ""},
		{"the qwzx of vbnm", "as typed", ""},
	} {
		found, first := l.forgive(c.typed), ""
		if len(found.Hits) > 0 {
			first = found.Hits[0].Record.Code
		}
		if got := describe(found.Reading); got != c.reading || first != c.first {
			t.Errorf("%s\ngot  %s, finding %q\nwant %s, finding %q", c.typed, got, first, c.reading, c.first)
		}
	}
}

func TestAReadingKeepsToItsClass(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, knownBooks)
	for _, c := range []struct {
		class          query.Class
		typed, reading string
	}{
		{query.Author, "steven king", "stephen king in author"},
		{query.Author, "mesiah", "as typed"},
		{query.Title, "dune mesiah", "dune messiah in title"},
		{query.Title, "it by stephen king", "it stephen king"},
		{query.Subject, "wizzards", "wizards in subject"},
		{query.CallNumber, "mesiah", "as typed"},
	} {
		found, err := l.Forgive(t.Context(), catalog.Search{Text: c.typed, Class: c.class})
		if got := describe(found.Reading); err != nil || got != c.reading {
			t.Errorf("%s in %s: got %s (%v), want %s", c.typed, c.class, got, err, c.reading)
		}
	}
}
