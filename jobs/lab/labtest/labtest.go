// Package labtest makes a small simulated library whose results in the ranking lab can be worked out by hand.
package labtest

import (
	"fmt"
	"strings"
	"time"

	"laurel/db/catalog"
)

// Topics is how many pairs of titles there are.
const Topics = 40

// Request rates the library at the start of 2025, and tests it on that year.
func Request() catalog.LabRequest {
	asOf := time.Date(2025, time.January, 1, 0, 0, 0, 0, time.UTC)
	return catalog.LabRequest{AsOf: asOf, Until: asOf.AddDate(1, 0, 0), Sample: catalog.DefaultLabSample, Seed: 1, Recommend: true}
}

// Topic is the longest word of both titles in a pair, and is in no other title.
func Topic(n int) string { return fmt.Sprintf("Zanzibar%c%cq", 'a'+n/26, 'a'+n%26) }

// Files is the library, for import. Each topic has two titles by one author: "short-N", and the older
// and wordier "long-N". A search for the topic puts the long one first only if it has the library's one
// badge and the multiplier is 1.5 or more. It is borrowed twice in each of 2023 and 2024, at the branch
// NORTH. In 2025, so are the titles with each of the given prefixes.
func Files(borrowedIn2025 ...string) map[string]string {
	var records, items, loans strings.Builder
	for n := range Topics {
		for _, title := range []struct{ prefix, words, year string }{{"short", "tales", "2020"}, {"long", "in my old days", "2010"}} {
			id := fmt.Sprintf("%s-%d", title.prefix, n)
			fmt.Fprintf(&records, "%s,%s %s,\"Writer%d, Ann\",%s,2021-01-01\n", id, Topic(n), title.words, n, title.year)
			fmt.Fprintf(&items, "%s,%[1]s,NORTH\n", id)
		}
		lend := func(prefix string, year int) {
			fmt.Fprintf(&loans, "%s-%d,NORTH,%d-03-01\n%[1]s-%[2]d,NORTH,%[3]d-09-01\n", prefix, n, year)
		}
		lend("long", 2023)
		lend("long", 2024)
		for _, prefix := range borrowedIn2025 {
			lend(prefix, 2025)
		}
	}
	return map[string]string{
		"libraries.csv": "code,name,parent\nTOWN,Town Libraries,\nNORTH,North Branch,TOWN\nSOUTH,South Branch,TOWN\n",
		"records.csv":   "id,title,author,year,created\n" + records.String(),
		"items.csv":     "barcode,record,owner\n" + items.String(),
		"loans.csv":     "record,library,checkout\n" + loans.String(),
		"badges.json":   `[{"name": "Borrowed", "scope": "TOWN", "parameter": "circulations", "age_horizon": "100 years"}]`,
	}
}
