package evergreen

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"laurel/ranking"
)

var errFilter = errors.New("its attribute filter cannot be read")

// convertFilter reads a badge's attr_filter. It is nil if there is none.
func convertFilter(text string) (*ranking.Filter, error) {
	switch strings.Join(strings.Fields(text), "") {
	case "", "null", "[]", "{}":
		return nil, nil // A badge need not have a filter.
	}
	filter, err := convertNode(json.RawMessage(text))
	return &filter, err
}

// convertNode reads an array as "any", and an object with numbered keys as "all".
func convertNode(text json.RawMessage) (filter ranking.Filter, err error) {
	var list []json.RawMessage
	if json.Unmarshal(text, &list) == nil {
		filter.Any, err = convertNodes(list)
		return filter, err
	}
	var object map[string]json.RawMessage
	if json.Unmarshal(text, &object) != nil {
		return filter, errFilter
	}
	switch {
	case object["_attr"] != nil:
		return convertLeaf(scalar(object["_attr"]), scalar(object["_val"]))
	case object["_not"] != nil:
		inner, err := convertNode(object["_not"])
		return ranking.Filter{Not: &inner}, err
	}
	for _, key := range slices.SortedFunc(maps.Keys(object), func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }) {
		list = append(list, object[key])
	}
	filter.All, err = convertNodes(list)
	return filter, err
}

func convertNodes(list []json.RawMessage) ([]ranking.Filter, error) {
	filters := make([]ranking.Filter, len(list))
	for i, node := range list {
		var err error
		if filters[i], err = convertNode(node); err != nil {
			return nil, err
		}
	}
	return filters, nil
}

// scalar is a JSON string or number as text, and anything else as nothing.
func scalar(text json.RawMessage) string {
	var word string
	var number json.Number
	if json.Unmarshal(text, &word) != nil && json.Unmarshal(text, &number) == nil {
		return number.String()
	}
	return word
}

func convertLeaf(attribute, value string) (ranking.Filter, error) {
	filter := is(ranking.AttributeName(attribute), value)
	switch attribute {
	case "item_lang":
		filter.Attr = ranking.AttrLanguage
	case "icon_format", "search_format", "mr_hold_format":
		if attribute == "search_format" && value == "book" { // "All Books"; only the icon leaves out large print
			return ranking.Filter{Any: []ranking.Filter{format(ranking.FormatBook), format(ranking.FormatLargePrint)}}, nil
		}
		if known, ok := formats[value]; ok {
			return known, nil
		}
		filter.Attr = ranking.AttrFormat
	}
	if filter.Validate() != nil || strings.TrimSpace(value) == "" {
		return filter, fmt.Errorf("its filter tests %s for %q, which Laurel does not derive", attribute, value)
	}
	return filter, nil
}

func is(name ranking.AttributeName, value string) ranking.Filter {
	return ranking.Filter{Attr: name, Value: value}
}

func format(f ranking.Format) ranking.Filter { return is(ranking.AttrFormat, string(f)) }

func both(a, b ranking.Filter) ranking.Filter { return ranking.Filter{All: []ranking.Filter{a, b}} }

func anyOf(name ranking.AttributeName, values ...string) (filter ranking.Filter) {
	for _, value := range values {
		filter.Any = append(filter.Any, is(name, value))
	}
	return filter
}

var (
	spoken     = is(ranking.AttrItemType, "i")
	phonograph = anyOf(ranking.AttrSRFormat, "a", "b", "c", "d", "e")
)

// formats has those of Evergreen's formats that Laurel names or divides differently.
var formats = map[string]ranking.Filter{
	"lpbook":         format(ranking.FormatLargePrint),
	"blu-ray":        format(ranking.FormatBluray),
	"vhs":            is(ranking.AttrVRFormat, "b"),
	"serial":         anyOf(ranking.AttrBibLevel, "b", "s"),
	"video":          is(ranking.AttrItemType, "g"),
	"picture":        is(ranking.AttrItemType, "k"),
	"equip":          is(ranking.AttrItemType, "r"),
	"electronic":     anyOf(ranking.AttrItemForm, "o", "s"),
	"cdaudiobook":    both(spoken, is(ranking.AttrSRFormat, "f")),
	"casaudiobook":   both(spoken, is(ranking.AttrSRFormat, "l")),
	"phonospoken":    both(spoken, phonograph),
	"preloadedaudio": both(spoken, is(ranking.AttrItemForm, "q")),
	"cdmusic":        both(format(ranking.FormatMusic), is(ranking.AttrSRFormat, "f")),
	"casmusic":       both(format(ranking.FormatMusic), is(ranking.AttrSRFormat, "l")),
	"phonomusic":     both(format(ranking.FormatMusic), phonograph),
}
