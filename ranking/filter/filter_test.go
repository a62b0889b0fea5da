package filter

import (
	"testing"

	"laurel/ranking"
)

func TestConditions(t *testing.T) {
	record := &Record{
		Year: 1995, Subjects: []string{"Évora (Portugal) — Local history"}, Authors: []string{"Brontë, Anne"}, Series: []string{"The Discworld series"},
		CallNumbers: []string{"946.95 BRO", "QA76.73 .G63"},
		Subfields:   []Subfield{{"008", 0, "950101"}, {"526", 'a', "Accelerated Reader AR"}, {"650", 'v', "Guidebooks."}, {"655", 'a', "Detective fiction."}},
	}
	for name, cases := range map[ranking.AttributeName]map[string]bool{
		ranking.AttrSubject: {"local history": true, "evora": true, "history local": false, "hist": false},
		ranking.AttrAuthor:  {"Anne Bronte": true, "Bronte, Emily": false},
		ranking.AttrSeries:  {"discworld": true, "Disc": false},
		ranking.AttrGenre:   {"detective": true, "Guidebooks": true, "Reader": false},
		ranking.AttrYear:    {"1995": true, "1990-1999": true, "1990 to": true, "to 1994": false, "1996..2000": false, "-1995": true},
		ranking.AttrMARC:    {"526": true, "526$a": true, "526$b": false, "5XX accelerated reader": true, "526$a=Lexile": false, "008": true, "586": false},
		ranking.AttrCallNumber: {
			"940 to 949": true, "940-946": true, "946.9": true, "946": true, "94": false, "947 to": false, "to 946": true, "900 to 946.8": false,
			"QA": true, "Q": false, "QA1 to QA76": true, "QA7": false, "QA77-QA99": false,
		},
	} {
		for value, want := range cases {
			f := ranking.Filter{Attr: name, Value: value}
			if err := f.Validate(); err != nil || Compile(f)(record) != want {
				t.Errorf("%s: want %t; error %v", f, want, err)
			}
		}
	}
}

func TestUnmetNamesTheConditionThatFails(t *testing.T) {
	f := ranking.Filter{All: []ranking.Filter{{Attr: ranking.AttrFormat, Value: "book"}, {Not: &ranking.Filter{Attr: ranking.AttrYear, Value: "to 1999"}}}}
	if part := Unmet(f, &Record{Attributes: []string{"format:book"}, Year: 1995}); part == nil || part.String() != "Year is not “to 1999”" {
		t.Errorf("got %v", part)
	}
	if part := Unmet(f, &Record{Attributes: []string{"format:book"}}); part != nil {
		t.Errorf("got %v of a record that passes", part)
	}
}
