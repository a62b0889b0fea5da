package counter

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// The types here read JSON as platforms write it, which is not always as the
// standard has it.

// text is a string, number, boolean or null; or a list of them, joined by "|".
type text string

func (t *text) UnmarshalJSON(raw []byte) error {
	switch raw[0] {
	case '"':
		return json.Unmarshal(raw, (*string)(t))
	case '[':
		var parts []string
		if json.Unmarshal(raw, &parts) == nil {
			*t = text(strings.Join(parts, "|"))
			return nil
		}
	case 'n':
		return nil
	}
	*t = text(strings.ToValidUTF8(string(raw), ""))
	return nil
}

// oneOrMany is a list, or a lone value in its place.
type oneOrMany[T any] []T

func (o *oneOrMany[T]) UnmarshalJSON(raw []byte) error {
	switch {
	case raw[0] == '[':
		return json.Unmarshal(raw, (*[]T)(o))
	case raw[0] == 'n' || string(raw) == `""`:
		return nil
	}
	*o = make([]T, 1)
	return json.Unmarshal(raw, &(*o)[0])
}

// pairs are named values: in Release 5 a list of objects with a Type or Name
// and a Value, and in 5.1 one object.
type pairs []pair

type pair struct{ name, value string }

func (p *pairs) UnmarshalJSON(raw []byte) error {
	var objects oneOrMany[map[string]text]
	if err := json.Unmarshal(raw, &objects); err != nil {
		return err
	}
	for _, object := range objects {
		if name := cmp.Or(object["Type"], object["Name"], object["type"], object["name"]); name != "" {
			*p = append(*p, pair{string(name), string(cmp.Or(object["Value"], object["value"]))})
			continue
		}
		for _, name := range slices.Sorted(maps.Keys(object)) {
			*p = append(*p, pair{name, string(object[name])})
		}
	}
	return nil
}
