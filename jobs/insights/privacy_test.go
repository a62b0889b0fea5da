package insights

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestWhatCouldIdentifySomeoneIsDropped(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		// Cards
		"21234000567890", "2 1234 00056 7890", "2-1234-00056-7890", "A21234000567890B", "D012345", "p 123456", "123456", "B1234567X", "ab-12345",
		"4111 1111 1111 1111", "1984 2001 1999 2010", "renew 21234000567890 please", "card 12345", "Card no. 123 456", "PIN 1984", "my pin is 4321",
		"２１２３４０００５６７８９０", "٢١٢٣٤٠٠٠٥٦٧٨٩٠", "21234\u200b00056\u200b7890", "identifier:21234000567890",
		// Phones
		"555-0142", "555 0142", "5550142", "(202) 555-0142", "202.555.0142", "+1 202 555 0142", "+44 (0)20 7946 0958", "07700 900123", "06 39 98 12 34",
		"06.39.98.12.34", "612 34 56 78", "030/1234567", "202–555–0142", "call 2 0 2 5 5 5 0 1 4 2", "202x555x0142", "555-0142 ext 12", "tel: 12 34 56",
		"five five five oh one four two", "seis uno dos tres cuatro cinco seis siete ocho", "2025550142",
		// E-mail
		"jo@example.org", "JO.BLOGGS+library@Example.co.uk", "jo @ example.org", "jo＠example.org", "jo@gmail", "@jobloggs", "jo%40example.org",
		"jo at example.org", "jo at example dot org", "jo AT example DOT co DOT uk", "jo(at)example.org", "jo [at] example [dot] org", "jo_at_example.org",
		"jo arroba ejemplo punto es", "jo arobase exemple point fr", "jo at gmail", "jo2gmail.com", "jobloggs gmail com", "jo at example. com", "jo at example com",
		// What only looks like an ISBN, or may be a phone number
		"9780141439519", "0141439513", "9780141439518 555 0142",
		// Nothing, or too much
		"", " ?! ", strings.Repeat("dear library ", 9),
	} {
		if normal, countable := Normalise(text); countable {
			t.Errorf("%q would be counted as %q", text, normal)
		}
	}
}

func TestTitlesAndYearsAreKept(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		"1984", "orwell 1984", "2001: a space odyssey", "2001 a space odyssey 1968", "world war 1939-1945", "1914 1918", "1066 and all that", "1q84", "2666",
		"fahrenheit 451", "fahrenheit451", "catch-22", "catch 22 1961", "11/22/63", "4 3 2 1", "20,000 leagues under the sea", "20000 leagues", "100000 whys",
		"1,000,000 years b.c.", "1001 nights", "the 39 steps", "4.50 from paddington", "beverly hills 90210", "covid-19", "windows 11 for dummies", "823.914",
		"one flew over the cuckoo's nest", "one two buckle my shoe", "the three musketeers", "house of cards 2013", "orson scott card 1985", "library card",
		"murder at the vicarage", "christmas at st. mary's", "the cat in the hat", "at home", "gmail for dummies", "outlook 2019", "the dot", "amazon.com",
		"breakfast at tiffany's", "tea at the tipping point", "node.js", "c++", "三体", "война и мир", "cats OR dogs",
	} {
		if normal, countable := Normalise(text); !countable || normal != text {
			t.Errorf("%q: got %q, %v", text, normal, countable)
		}
	}
}

func TestSpellingsOfOneQueryAreCountedTogether(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"  Harry\u00a0 POTTER ": "harry potter", "WAR AND PEACE": "war and peace", "Cafe\u0301": "café", "１９８４": "1984",
		"9780141439518": "9780141439518", "978-0-14-143951-8": "9780141439518", "ISBN-13: 978 0 14 143951 8": "9780141439518", "isbn 0-14-143951-3": "9780141439518",
	} {
		if got, _ := Normalise(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestAPhoneNumberIsDroppedHoweverItIsGrouped(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		var text strings.Builder
		text.WriteString(rapid.SampledFrom([]string{"", "call ", "1984 ", "(", "+"}).Draw(t, "before"))
		for _, digit := range fmt.Sprint(rapid.Int64Range(1e9, 1e12).Draw(t, "number")) {
			text.WriteString(string(digit) + rapid.SampledFrom([]string{"", "", "", " ", "-", ".", ") ", " / ", "\u2011"}).Draw(t, "separator"))
		}
		if normal, countable := Normalise(text.String()); countable {
			t.Fatalf("%q would be counted", normal)
		}
	})
}
