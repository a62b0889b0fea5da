package words

import (
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"laurel/ranking"
	"laurel/ranking/query"
)

var placeholder = regexp.MustCompile(`\{[^}]*\}`)

// placeholders maps every message's key to the placeholders in it, and checks them against its type.
func placeholders(t *testing.T, key string, value reflect.Value, want string, found map[string]string) {
	t.Helper()
	byType := map[string]string{"Text1": "{1}", "Text2": "{1}{2}", "Text3": "{1}{2}{3}", "Plural": "{n}", "Plural1": "{1}{n}"}
	want += byType[value.Type().Name()]
	switch value.Kind() {
	case reflect.Struct:
		for field, inner := range value.Fields() {
			if field.IsExported() {
				placeholders(t, key+"."+field.Name, inner, want, found)
			}
		}
	case reflect.Map:
		for name, inner := range value.Seq2() {
			placeholders(t, fmt.Sprintf("%s[%s]", key, name), inner, want, found)
		}
	default:
		got := strings.Join(slices.Sorted(slices.Values(placeholder.FindAllString(value.String(), -1))), "")
		singularInWords := strings.HasSuffix(key, ".One") && got+"{n}" == want
		if value.String() == "" || (got != want && !singularInWords) {
			t.Errorf("%s is %q; want text with the placeholders %q", key, value, want)
		}
		found[key] = got
	}
}

func TestLanguagesHaveTheSameKeysAndPlaceholders(t *testing.T) {
	want := map[string]string{}
	placeholders(t, "", reflect.ValueOf(english), "", want)
	for _, messages := range All()[1:] {
		t.Run(messages.Code, func(t *testing.T) {
			got := map[string]string{}
			placeholders(t, "", reflect.ValueOf(*messages), "", got)
			if !maps.Equal(got, want) {
				t.Errorf("keys and placeholders differ from English:\n got %v\nwant %v", got, want)
			}
		})
	}
}

func TestEveryClassAndParameterHasWords(t *testing.T) {
	for _, class := range query.Classes() {
		if english.Classes[class] == "" {
			t.Errorf("class %s has no label", class)
		}
	}
	for _, info := range ranking.Parameters() {
		if _, ok := english.Measures[info.Name]; !ok && !info.Constant && info.Name != ranking.ListValue {
			t.Errorf("parameter %s has no Measure", info.Name)
		}
	}
}

func TestWording(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{english.Count(english.Record.Copies.With("3"), 5), "3 of 5 copies available"},
		{english.Count(english.Record.Copies.With("0"), 1), "0 of 1 copy available"},
		{english.Count(english.Results.Count, 0), "0 results"},
		{french.Count(french.Results.Count, 0), "0 résultat"},
		{english.Count(english.Results.Count, 1234567), "1,234,567 results"},
		{spanish.Number(1234567), "1.234.567"},
		{french.Number(1234567), "1\u00a0234\u00a0567"},
		{english.Percent(99.9), "99.9%"},
		{french.Percent(0.57), "0,57\u00a0%"},
		{spanish.Percent(10), "10\u00a0%"},
		{french.Figure(12345.6), "12350"},
		{english.Fixed(0, 2), "0.00"},
		{english.Fixed(4.25, 1), "4.3"},
		{french.Fixed(5, 1), "5,0"},
		{english.Figure(0.000123456), "0.0001235"},
		{english.Filters.Labelled.With("{2}", "{1} {"), "{2}: {1} {"},
		{english.LanguageName("fre"), "French"},
		{english.LanguageName("chi"), "Chinese"},
		{spanish.LanguageName("ger"), "Alemán"},
		{french.LanguageName("dut"), "Néerlandais"},
		{english.LanguageName("|||"), "|||"},
		{Preferred("de-DE, fr-CA;q=0.8, en;q=0.5").Code, "fr"},
		{Preferred("en;q=0.2, es-419").Code, "es"},
		{Preferred("de").Code, "en"},
		{Preferred(";;;").Code, "en"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestBadgesExplainThemselves(t *testing.T) {
	loans := func(horizon string, percentile float64, fixed int) ranking.Badge {
		return ranking.Badge{Parameter: ranking.Circulations, AgeHorizon: ranking.MustInterval(horizon), Percentile: percentile, FixedRating: fixed}
	}
	for want, badge := range map[string]ranking.Badge{
		"Among the 5% most borrowed at Elm Street in the last year":        loans("1 year", 95, 0),
		"Among the 0.1% most borrowed at Elm Street in the last 18 months": loans("18 months", 99.9, 0),
		"Among the most borrowed at Elm Street in the last 14 days":        loans("2 weeks", 100, 0),
		"Earned for loans at Elm Street in the last 5 years":               loans("5 years", 0, 0),
		"Earned for loans at Elm Street in the last day":                   loans("12:00:00", 90, 3),
		"On the list “Booker Prize”":                                       {Parameter: ranking.ListValue, List: "Booker Prize"},
		"Singled out by Elm Street":                                        {Parameter: ranking.HasCopies, FixedRating: 4},

		"Earned for its number of copies at Elm Street, for titles of its kind": {Parameter: ranking.CopyCount, CircModifierFilter: "dvd"},
	} {
		if got := english.Explain(badge, "Elm Street"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestARatingNarrowsABroadBadge(t *testing.T) {
	for _, c := range []struct {
		percentile float64
		rating     int
		want       string
	}{{50, 5, "Among the 10%"}, {50, 1, "Among the 50%"}, {0, 4, "Among the 40%"}, {0, 3, "Earned for"}, {95, 5, "Among the 5%"}} {
		got := english.ExplainRating(ranking.Badge{Parameter: ranking.CopyCount, Percentile: c.percentile}, c.rating, "Elm Street")
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("percentile %v, rating %d: got %q, want %q…", c.percentile, c.rating, got, c.want)
		}
	}
}
