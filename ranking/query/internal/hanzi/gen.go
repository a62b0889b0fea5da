//go:build ignore

// This program writes simplified.txt from the Unicode Han Database, which Debian's unicode-data package installs.
package main

import (
	"bufio"
	"compress/bzip2"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
)

func main() {
	variants, err := os.Open("/usr/share/unicode/Unihan_Variants.txt.bz2")
	if err != nil {
		log.Fatal(err)
	}
	simplified := map[rune]rune{}
	lines := bufio.NewScanner(bzip2.NewReader(variants))
	for lines.Scan() {
		// A character that is still in use beside its simplified form lists itself too.
		if fields := strings.Fields(lines.Text()); len(fields) > 2 && fields[1] == "kSimplifiedVariant" {
			if i := slices.IndexFunc(fields[2:], func(code string) bool { return code != fields[0] }); i >= 0 {
				simplified[character(fields[0])] = character(fields[2+i])
			}
		}
	}
	if err := lines.Err(); err != nil {
		log.Fatal(err)
	}
	var table strings.Builder
	for i, traditional := range slices.Sorted(maps.Keys(simplified)) {
		simple := simplified[traditional]
		if simpler, ok := simplified[simple]; ok {
			simple = simpler
		}
		separator := " "
		if i%25 == 24 || i == len(simplified)-1 {
			separator = "\n"
		}
		fmt.Fprintf(&table, "%c%c%s", traditional, simple, separator)
	}
	if err := os.WriteFile("simplified.txt", []byte(table.String()), 0o644); err != nil {
		log.Fatal(err)
	}
}

func character(code string) rune {
	n, err := strconv.ParseInt(strings.TrimPrefix(code, "U+"), 16, 32)
	if err != nil {
		log.Fatal(err)
	}
	return rune(n)
}
