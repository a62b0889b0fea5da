package ranking

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
)

func TestParseBadgeFillsInDefaults(t *testing.T) {
	got, err := ParseBadge([]byte(`{"name": " Hot ", "scope": "CONS", "parameter": "circulations", "age_horizon": 86400, "percentile": null, "discard": 2.0, "weight": ""}`))
	want := Badge{
		Name: "Hot", Scope: "CONS", Parameter: Circulations, Weight: 1, Discard: 2, AgeHorizon: MustInterval("24 hours"),
		ImportanceInterval: MustInterval("1 day"), RecalculationInterval: MustInterval("1 month"),
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestParseBadgeNamesTheFaultyField(t *testing.T) {
	deep := strings.Repeat(`{"not":`, MaxFilterDepth) + `{"attr":"format","value":"dvd"}` + strings.Repeat("}", MaxFilterDepth)
	for fields, want := range map[string]string{
		`"weight": -1`:                "weight: must be from 0",
		`"weight": 1.5`:               "weight: cannot be a number 1.5",
		`"percentile": 49.9`:          "percentile: must be from 50 to 100",
		`"percentile": 0`:             "percentile: must be from 50 to 100",
		`"fixed_rating": 0`:           "fixed_rating: must be from 1 to 5",
		`"fixed_rating": -6`:          "fixed_rating: must be from 1 to 5",
		`"importance_scale": 0.5`:     "importance_scale: must be from 1",
		`"discard": -1`:               "discard: must be from 0",
		`"precentile": 90`:            `precentile: unknown field`,
		`"age_horizon": "a while"`:    `age_horizon: "a while" is not a length of time`,
		`"parameter": "circulations"`: "age_horizon: is required",
		`"parameter": "sales"`:        `parameter: "sales" is not`,
		`"parameter": "list_value"`:   "list: is required",
		`"name": "a\u0000b"`:          "name: holds characters",
		`"interest": ["search"]`:      `interest: "search" is not`,
		`"parameter": "has_links", "circ_modifier_filter": "x"`:   "circ_modifier_filter: does not apply",
		`"attribute_filter": {"any": []}`:                         "attribute_filter: a group of conditions is empty",
		`"attribute_filter": {"attr": "colour", "value": "red"}`:  `"colour" is not an attribute`,
		`"attribute_filter": {"attr": "format", "value": "DVDs"}`: `"DVDs" is not a value of format`,
		`"attribute_filter": ` + deep:                             "nested 10 deep at most",
	} {
		_, err := ParseBadge([]byte(`{"name": "n", "scope": "s", "parameter": "copy_count", ` + fields + `}`))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", fields, err, want)
		}
	}
}

func TestBadgesSurviveTheirFile(t *testing.T) {
	badges := StarterBadges("TOP")
	badges[0].AttributeFilter = &Filter{All: []Filter{{Not: &Filter{Attr: AttrFormat, Value: "dvd"}}}}
	file, err := FormatBadges(badges)
	if err != nil {
		t.Fatal(err)
	}
	var entries []json.RawMessage
	if err := json.Unmarshal(file, &entries); err != nil || len(entries) != len(badges) {
		t.Fatalf("%s: %v", file, err)
	}
	for i, entry := range entries {
		if got, err := ParseBadge(entry); err != nil || !reflect.DeepEqual(got, badges[i]) {
			t.Errorf("got %+v, %v; want %+v", got, err, badges[i])
		}
	}
}
