package indexer

import (
	"slices"
	"strings"

	"laurel/db/catalog"
	"laurel/ranking/query"
	"laurel/ranking/sortkey"
)

// The columns shelf_keys and volume_keys have a line for each call number or series: its sort key, a tab,
// and its line of the searchable text. A search can then order a record by the one that it matched.

// maxSortKeys bounds the lines of a record that has a call number for every issue.
const maxSortKeys = 50

// shelfKeys begins with the first of the copies' call numbers, which is the record's place in the stored order.
func shelfKeys(d *catalog.Description, callNumbers []string) string {
	lineOf := func(callNumber string) string {
		return cut(sortkey.CallNumber(callNumber), longestKey) + "\t" + cut(query.FoldCallNumber(callNumber), longestKey) + "\n"
	}
	var lines []string
	for _, callNumber := range callNumbers {
		lines = append(lines, lineOf(callNumber))
	}
	slices.Sort(lines)
	lines = append(lines[:min(len(lines), maxSortKeys)], lineOf(d.CallNumber))
	return strings.Join(slices.DeleteFunc(slices.Compact(lines), func(line string) bool { return line[0] == '\t' }), "")
}

func volumeKeys(d *catalog.Description) string {
	var lines strings.Builder
	for _, series := range d.Series[:min(len(d.Series), maxSortKeys)] {
		lines.WriteString(cut(sortkey.Volume(series.Volume), longestKey) + "\t" + query.TitleLine(series.Title, "", 0, languageOf(d)) + "\n")
	}
	return lines.String()
}
