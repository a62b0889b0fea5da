package translate

import (
	"cmp"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/handlers/internal/sru/internal/cql"
	"laurel/handlers/internal/sru/internal/diagnostic"
	"laurel/ranking"
)

const maxSortKeys = 5

func sortBy(keys []cql.SortKey) (sorted []catalog.SortKey, err error) {
	if len(keys) > maxSortKeys {
		return nil, diagnostic.TooManySortKeys.With(strconv.Itoa(maxSortKeys))
	}
	for _, key := range keys {
		translated, err := sortKey(key)
		if err != nil {
			return nil, err
		}
		sorted = append(sorted, translated)
	}
	return sorted, nil
}

// sortKey puts a score in descending order unless it is told otherwise, and anything else in ascending order.
func sortKey(key cql.SortKey) (sorted catalog.SortKey, err error) {
	index, err := findIndex(key.Index)
	if err != nil || index.Sort == "" {
		return sorted, diagnostic.SortPath.With(key.Index.Text)
	}
	isScore := index.search == nil
	descending, missing := isScore, ""
	for _, modifier := range key.Modifiers {
		switch name := baseIn("sort", modifier.Name); name {
		case "ascending", "descending":
			descending = name == "descending"
		case "ignorecase", "ignoreaccents":
		case "missinghigh", "missinglow":
			missing = name
		case "respectcase":
			return sorted, diagnostic.SortCase.With(modifier.Name.Text)
		case "missingomit", "missingfail", "missingvalue":
			return sorted, diagnostic.SortMissingValue.With(modifier.Name.Text)
		default:
			return sorted, diagnostic.SortSequence.With(modifier.Name.Text)
		}
	}
	// Records without a value always come last.
	if missing != "" && !isScore && descending != (missing == "missinglow") {
		return sorted, diagnostic.SortMissingValue.With(missing)
	}
	if index.Sort == ranking.ByOldest && descending {
		return catalog.SortKey{Sort: ranking.ByNewest}, nil
	}
	return catalog.SortKey{Sort: index.Sort, Reverse: descending != isScore}, nil
}

// parseSortKeys reads the sortKeys parameter of SRU 1.1 and 2.0, in which each key is path,schema,ascending,caseSensitive,missingValue.
func parseSortKeys(text string) (keys []cql.SortKey, err error) {
	for spec := range strings.FieldsSeq(text) {
		parts := append(strings.Split(strings.ReplaceAll(spec, `"`, ""), ","), "", "", "", "")
		path, schema, ascending, caseSensitive, missing := parts[0], parts[1], parts[2], parts[3], parts[4]
		if schema != "" && !strings.Contains(schema, "dc") && schema != "laurel" {
			return nil, diagnostic.SortSchema.With(schema)
		}
		key := cql.SortKey{Index: cql.NameOf(strings.Replace(path[strings.LastIndex(path, "/")+1:], ":", ".", 1))}
		add := func(modifier string) { key.Modifiers = append(key.Modifiers, cql.Modifier{Name: cql.NameOf(modifier)}) }
		switch ascending {
		case "1", "true":
			add("ascending")
		case "0", "false":
			add("descending")
		case "":
		default:
			return nil, diagnostic.SortDirection.With(ascending)
		}
		if caseSensitive != "" && caseSensitive != "0" && caseSensitive != "false" {
			add("respectCase")
		}
		// Clients fill in the default, highValue, whichever the direction, so it is taken as no preference.
		if missing != "" && missing != "highValue" {
			add(cmp.Or(map[string]string{"lowValue": "missingLow"}[missing], "missingValue"))
		}
		keys = append(keys, key)
	}
	return keys, nil
}
